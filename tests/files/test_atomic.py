import errno
import os
from pathlib import Path

import pytest

from lsdesk.files.atomic import check_writable, replacing
from lsdesk.model.errors import FileError


@pytest.fixture
def existing(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_text("old")
    return path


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
