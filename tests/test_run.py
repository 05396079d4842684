"""run.py, with its commands taken down instead of run."""

import os
import sys

import pytest

import run


@pytest.fixture
def commands(tmp_path, monkeypatch):
    taken = []

    def take_down(*command):
        taken.append(" ".join(map(str, command)))
        if "venv" in command:
            run.PYTHON.parent.mkdir(parents=True)
            run.PYTHON.touch()
        return True

    (tmp_path / "pyproject.toml").write_text("first")
    for name, path in (("ROOT", ""), ("VENV", ".venv"), ("PYTHON", ".venv/bin/python")):
        monkeypatch.setattr(run, name, tmp_path / path)
    monkeypatch.setattr(run, "succeeds", take_down)
    return taken


def test_it_installs_again_only_when_more_is_needed(commands, tmp_path):
    def installs(extras):
        commands.clear()
        run.set_up_venv(extras)
        return any("pip install" in command for command in commands)

    assert [installs(extras) for extras in ("", "", "[dev]", "[dev]", "")] == [True, False, True, False, False]
    (tmp_path / "pyproject.toml").write_text("second")
    assert installs("")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt brings all that it needs")
def test_a_missing_library_is_installed_or_else_named(commands, monkeypatch, capsys):
    monkeypatch.setattr(run, "QT_LIBRARIES", {"libabsent1": "libabsent.so.1", "libm": "libm.so.6"})
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    monkeypatch.setattr(run.shutil, "which", lambda _: "/usr/bin/apt-get")
    run.install_system_packages(run.missing_qt_packages())
    assert commands[-1].endswith("install --no-install-recommends libabsent1")

    monkeypatch.setattr(run.shutil, "which", lambda _: None)
    run.install_system_packages(["libabsent1"])
    assert capsys.readouterr().err.endswith("or their equivalents: libabsent1\n")
