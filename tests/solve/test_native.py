"""Machine code trusts what it is given, so all that reaches it is checked first."""

import os
import tempfile
from concurrent.futures import Future

import numpy as np
import pytest

import lsdesk
from benchmarks.shops import job_shop
from lsdesk.cli import main
from lsdesk.solve.native import engine, loading, store
from lsdesk.solve.native.kernel import Ints
from lsdesk.solve.native.words import packer
from lsdesk.solve.schedule.objective import Score


@pytest.fixture
def compilations(tmp_path, monkeypatch):
    """Has a quick compiler stand in for the process, and lists the code that it makes."""
    made = []

    def compiled(_):
        made.append(b"code %d" % len(made))
        return made[-1]

    monkeypatch.setattr(store, "code_file", lambda: tmp_path / "search-1.code")
    monkeypatch.setattr(store, "_compiled", compiled)
    monkeypatch.setattr(store, "_await_compiler", lambda path: store._store(path, []))
    return made


def test_code_is_compiled_once(compilations, tmp_path):
    assert [store.fetch([]), store.fetch([])] == [b"code 0", b"code 0"]
    assert [path.name for path in tmp_path.iterdir()] == ["search-1.code"]


def test_damaged_code_is_compiled_again(compilations):
    store.fetch([])
    store.code_file().write_bytes(store.code_file().read_bytes()[:-1])
    assert store.fetch([]) == b"code 1"


def test_code_for_another_processor_is_compiled_again(compilations, monkeypatch):
    store.fetch([])
    monkeypatch.setattr(loading, "processor", lambda: ("another", ""))
    assert store.fetch([]) == b"code 1"


def test_without_a_folder_to_write_to_the_program_compiles_for_itself(compilations, monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(store, "_await_compiler", refuse)
    assert store.fetch([]) == b"code 0"
    assert not store.code_file().exists()


def test_only_old_code_is_cleared_out_of_the_folder(compilations, tmp_path):
    kept = ["search-2019.code", "search-results.xlsx"]
    for name in (*kept, "search-0123456789abcdef.code"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    store.fetch([])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["search-1.code", *kept]


def test_another_list_of_entries_has_another_key(monkeypatch):
    key, entries = store._key(), store.entries()
    monkeypatch.setattr(store, "entries", lambda: entries[1:])
    assert store._key() != key


@pytest.fixture
def unwritable_cache(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("LSDESK_CACHE", str(tmp_path / "a file" / "cache"))
    monkeypatch.setattr(tempfile, "gettempdir", lambda: str(tmp_path))
    return store.code_file.__wrapped__


def test_a_temporary_folder_stands_in_for_a_cache_that_cannot_be_written(unwritable_cache, tmp_path):
    folder = unwritable_cache().parent
    assert (folder.parent, folder.is_dir()) == (tmp_path, True)


@pytest.mark.skipif(os.name == "nt", reason="each user has their own temporary folder")
def test_no_code_is_kept_where_others_can_write(unwritable_cache):
    (folder := unwritable_cache().parent).chmod(0o777)
    assert unwritable_cache().parent != folder


def test_a_failure_to_compile_is_named(compilations, monkeypatch, tmp_path, capsys):
    def fail(_):
        raise ImportError("No module named numba")

    engine.compiled_engine()
    monkeypatch.setattr(store, "_compiled", fail)
    monkeypatch.setattr(engine, "_compiled", Future())
    monkeypatch.setattr(engine, "_failures", [])
    with pytest.raises(ImportError):
        store.fetch([])
    assert "No module named numba" in engine.failure()  # by the next program, while it tries again
    engine._load()
    reports = []
    lsdesk.solve(job_shop(1, 2, 2), iterations=1, on_progress=reports.append)
    assert "No module named numba" in reports[0].failure
    lsdesk.save(job_shop(1, 2, 2), tmp_path / "shop.json")
    assert main(["solve", str(tmp_path / "shop.json"), "--time", "0.2", "--method", "heuristic"]) == 0
    said = capsys.readouterr()
    assert ("No module named numba" in said.err, "Later runs" in said.out) == (True, False)


def test_a_named_tuple_becomes_one_word_for_each_number():
    assert np.frombuffer(packer(Score)(Score(0, 1.5, *range(2, 7)))).tolist() == [0, 1.5, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("array", [np.zeros(4, np.int32), np.zeros(4, np.int64)[::2], np.zeros((2, 2), np.int64)])
def test_an_array_of_another_type_or_shape_is_refused(array):
    with pytest.raises(TypeError):
        packer(Ints)(array)
