import sys
from importlib.metadata import version

import pytest

import lsdesk
from lsdesk.cli import main
from lsdesk.solve import worker
from lsdesk.solve.native import engine


def test_a_sound_installation_passes_and_shows_its_versions(capsys, monkeypatch, settings_folder):
    monkeypatch.delenv("QT_QPA_PLATFORM")  # as a user has it
    assert main(["doctor"]) == 0
    printed = capsys.readouterr().out
    assert all(part in printed for part in (lsdesk.__version__, f"numba {version('numba')}", str(settings_folder)))
    assert printed.endswith("All is well.\n")
    assert not list(settings_folder.iterdir())


def refuse():
    raise PermissionError


@pytest.mark.skipif(sys.platform == "win32", reason="there Qt may tell of a missing plugin in a box, and wait")
def test_each_fault_is_named_and_the_other_checks_still_run(capsys, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("LSDESK_SETTINGS", str(tmp_path / "file" / "folder"))
    monkeypatch.setenv("QT_QPA_PLATFORM", "missing")
    monkeypatch.setattr(engine, "compiled_engine", lambda timeout=None: engine.INTERPRETED)
    monkeypatch.setattr(worker, "take", refuse)
    assert main(["doctor"]) == 1
    lines = capsys.readouterr().out.splitlines()
    settings, qt, search, process = (line for line in lines if line.startswith("FAULT"))
    assert "folder cannot be written" in settings
    assert "plugin" in qt
    assert "does not compile" in search
    assert "the window will lag" in process
    assert any(line.startswith("ok     Planning") for line in lines)
    assert lines[-1] == "Found 4 faults."
