"""run.py, with its commands taken down instead of run."""

import os
import signal
import subprocess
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


def test_the_search_is_compiled_once_for_each_state_of_its_source(commands, tmp_path):
    run.VENV.mkdir()
    (source := tmp_path / "lsdesk" / "solve" / "kernel.py").parent.mkdir(parents=True)
    for text in ("first", "first", "second"):
        source.write_text(text)
        run.compile_search()
    assert [command.endswith("-m lsdesk.solve.native") for command in commands] == [True, True]


def test_ctrl_c_is_left_to_lsdesk(monkeypatch):
    def interrupted(command, check):
        signal.raise_signal(signal.SIGINT)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", interrupted)
    usual = signal.getsignal(signal.SIGINT)
    try:
        assert run.wait_for([]) == 0
    except KeyboardInterrupt:
        pytest.fail("run.py would have ended lsdesk with it")
    finally:
        signal.signal(signal.SIGINT, usual)
