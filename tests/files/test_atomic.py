import errno
import os
import shutil
import time
from pathlib import Path

import pytest

from lsdesk.files.atomic import check_writable, replacing
from lsdesk.model.errors import FileError


@pytest.fixture
def existing(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_text("old")
    return path


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


def windows_error(code, number=errno.EACCES):
    error = OSError(number, "As Windows says it")
    error.winerror = code
    return error


def fail(monkeypatch, method, error, times=1000):
    """Makes a method of Path raise `error` so many times."""
    usual, left = getattr(Path, method), iter(range(times))

    def failing(*args, **options):
        if next(left, None) is not None:
            raise error
        return usual(*args, **options)

    monkeypatch.setattr(Path, method, failing)


def write(path, error=None):
    with replacing(path) as draft:
        draft.write_text("new")
        if error:
            raise error


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_the_file_is_replaced_and_keeps_its_permissions(existing):
    existing.chmod(0o640)
    mode = existing.stat().st_mode
    write(existing)
    assert (contents(existing.parent), existing.stat().st_mode) == ({"plan.xlsx": "new"}, mode)


def test_a_full_disk_leaves_the_old_file_and_no_draft(existing):
    with pytest.raises(FileError, match=r"plan\.xlsx: the disk is full"):
        write(existing, OSError(errno.ENOSPC, "No space left on device"))
    assert contents(existing.parent) == {"plan.xlsx": "old"}


def test_an_interruption_leaves_the_old_file_and_no_draft(existing):
    with pytest.raises(KeyboardInterrupt):
        write(existing, KeyboardInterrupt())
    assert contents(existing.parent) == {"plan.xlsx": "old"}


def test_a_file_that_excel_holds_open_is_left_alone(existing, monkeypatch):
    def refuse_as_windows_does(path, *args, **options):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse_as_windows_does)
        with pytest.raises(FileError, match="it is open in another program"):
            write(existing)
    assert contents(existing.parent) == {"plan.xlsx": "old"}


@pytest.mark.parametrize(
    ("name", "reason"),
    [("no/plan.xlsx", "folder does not exist"), (".", "it is a folder"), ("x" * 300, "name is too long")],
)
@pytest.mark.parametrize("attempt", [write, check_writable])
def test_an_impossible_name_is_explained(tmp_path, attempt, name, reason):
    with pytest.raises(FileError, match=reason):
        attempt(tmp_path / name)


def test_checking_leaves_nothing_behind(existing):
    check_writable(existing)
    check_writable(existing.with_name("new.xlsx"))
    assert contents(existing.parent) == {"plan.xlsx": "old"}


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_a_link_stays_a_link(existing):
    link = existing.with_name("link.xlsx")
    link.symlink_to(existing)
    write(link)
    assert link.is_symlink()
    assert existing.read_text() == "new"


@pytest.mark.parametrize(
    ("method", "error"),
    [("replace", windows_error(5)), ("replace", windows_error(32)), ("open", OSError(errno.EACCES, "Denied"))],
)
def test_saving_waits_for_a_scanner(existing, monkeypatch, pauses, method, error):
    fail(monkeypatch, method, error, times=4)
    write(existing)
    assert (contents(existing.parent), len(pauses)) == ({"plan.xlsx": "new"}, 4)


@pytest.mark.parametrize(
    ("errors", "reason"),
    [
        ({"replace": windows_error(32)}, "open in another program"),
        ({"replace": windows_error(5), "rename": windows_error(32)}, "open in another program"),
        ({"replace": windows_error(5), "rename": windows_error(5)}, "do not have the right"),
        ({"open": OSError(errno.EACCES, "Denied"), "rename": windows_error(5)}, "do not have the right"),
        ({"touch": OSError(errno.EACCES, "Denied")}, "do not have the right"),
        ({"replace": OSError(errno.EPERM, "Not permitted")}, "do not have the right"),
        ({"replace": windows_error(64, errno.EINVAL)}, "cannot be reached"),
        ({"touch": windows_error(53, errno.ENOENT)}, "cannot be reached"),
        ({"touch": OSError(errno.ESTALE, "Stale file handle")}, "cannot be reached"),
    ],
)
def test_a_lasting_refusal_is_told_by_its_cause(existing, monkeypatch, pauses, errors, reason):
    with monkeypatch.context() as patch:
        for method, error in errors.items():
            fail(patch, method, error)
        with pytest.raises(FileError, match=rf"plan\.xlsx: .*{reason}"):
            write(existing)
    assert contents(existing.parent) == {"plan.xlsx": "old"}
    assert sum(pauses) < 3


@pytest.mark.parametrize("number", [errno.ENOENT, errno.EINVAL])
def test_a_share_that_is_lost_meanwhile_is_not_taken_for_a_bad_name(tmp_path, number):
    def lose_the_share():
        with replacing(share / "plan.xlsx"):
            shutil.rmtree(share)
            raise OSError(number, "As open() says it")

    (share := tmp_path / "share").mkdir()
    with pytest.raises(FileError, match="cannot be reached"):
        lose_the_share()


def test_a_share_that_is_lost_before_is_named_too(existing, monkeypatch):
    def realpath(*_, **__):
        raise windows_error(64, errno.EINVAL)

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", realpath)
        with pytest.raises(FileError, match="cannot be reached"):
            write(existing)
