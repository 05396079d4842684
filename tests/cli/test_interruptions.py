import errno
import os
import subprocess
import sys

import pytest

import lsdesk
from lsdesk.cli import main
from tests.model.shops import order, problem_with

CTRL_C_WHILE_IMPORTING = """
import sys

class Keyboard:
    def find_spec(self, name, *_):
        if name == "lsdesk.model.problem":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Keyboard())
sys.argv[0] = {program!r}
import lsdesk.cli
"""


@pytest.mark.parametrize(("program", "is_quiet"), [("bin/lsdesk", True), ("mine.py", False)])
def test_ctrl_c_at_start_up_is_quiet_in_the_command_alone(program, is_quiet):
    code = CTRL_C_WHILE_IMPORTING.format(program=program)
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert ((ended.returncode, ended.stderr) == (130, "")) == is_quiet


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_is_quiet_and_leaves_the_exit_status(number, tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(number, os.strerror(number))

    lsdesk.save(problem_with(orders=[order(quantity=-1)]), tmp_path / "shop.json")
    with (tmp_path / "pipe").open("w") as pipe:
        monkeypatch.setattr(pipe, "write", refuse)
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["check", str(tmp_path / "shop.json")]) == 2
        monkeypatch.undo()
