"""Machine code trusts what it is given, so all that reaches it is checked first."""

import numpy as np
import pytest

from lsdesk.solve.native import loading, store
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


def test_a_named_tuple_becomes_one_word_for_each_number():
    assert np.frombuffer(packer(Score)(Score(0, 1.5, *range(2, 7)))).tolist() == [0, 1.5, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("array", [np.zeros(4, np.int32), np.zeros(4, np.int64)[::2], np.zeros((2, 2), np.int64)])
def test_an_array_of_another_type_or_shape_is_refused(array):
    with pytest.raises(TypeError):
        packer(Ints)(array)
