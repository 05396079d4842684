"""`lsdesk doctor`: check the installation, and print what a bug report needs."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib import metadata
from pathlib import Path

from lsdesk import paths
from lsdesk.cli.inputs import AddParser
from lsdesk.cli.terminal import say
from lsdesk.cli.window import has_screen
from lsdesk.files.examples import examples
from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_result
from lsdesk.model.errors import LsdeskError
from lsdesk.model.problem import Problem
from lsdesk.model.wording import format_count
from lsdesk.solve import solve
from lsdesk.version import __version__

FAULTY = 1

_QT_SECONDS = 120
_QT_PROBE = """
import sys
from PySide6.QtCore import qVersion
from PySide6.QtGui import QFontDatabase, QImageReader
from PySide6.QtWidgets import QApplication

QApplication.setDesktopSettingsAware(False)  # as the Windows launcher does under Wine
app = QApplication(sys.argv)
import lsdesk.gui.app, pyqtgraph
if not QFontDatabase.families():
    sys.exit("there are no fonts")
if b"svg" not in QImageReader.supportedImageFormats():
    sys.exit("the SVG plugin does not load")
print(qVersion(), "on", app.platformName())
"""


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    return add_parser(
        "doctor",
        help="check the installation, and print its versions",
        description="Checks the installation, and prints what a bug report needs. The exit status is 1 on a fault.",
    )


def run(_: argparse.Namespace) -> int:
    say(f"lsdesk {__version__} in {Path(paths.__file__).parent}")
    say(f"Python {platform.python_version()} on {platform.platform()}, {format_count(os.cpu_count() or 1, 'core')}\n")
    checks: dict[str, Callable[[], str]] = {
        "Libraries": _check_libraries,
        "Settings folder": partial(_check_folder, paths.settings_folder()),
        "Recovery folder": partial(_check_folder, paths.data_folder()),
        "Log folder": partial(_check_folder, paths.log_folder()),
        "Cache folder": partial(_check_folder, paths.cache_folder()),
        "Qt": _check_qt,
        "Exact solver": _check_solver,
        "Search": _check_search,
        "Second process": _check_process,
        "Planning": _check_planning,
    }
    faults = sum(not _passes(title, check) for title, check in checks.items())
    say(f"\nFound {format_count(faults, 'fault')}." if faults else "\nAll is well.")
    return FAULTY if faults else 0


def _passes(title: str, check: Callable[[], str]) -> bool:
    try:
        has_passed, detail = True, check()
    except Exception as error:  # a broken installation may raise anything, and the other checks still tell something
        has_passed, detail = False, str(error) or repr(error)
    say(f"{'ok' if has_passed else 'FAULT':5}  {title:15}  {detail}")
    return has_passed


def _check_libraries() -> str:
    names = (re.split(r"[^\w-]", line)[0] for line in metadata.requires("lsdesk") or () if "extra" not in line)
    return ", ".join(f"{name} {metadata.version(name)}" for name in names)


def _check_folder(folder: Path) -> str:
    probe = folder / f"doctor-{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise LsdeskError(f"{folder} cannot be written ({error.strerror})") from error
    return str(folder)


def _check_qt() -> str:
    """In a process of its own, because Qt aborts when it cannot start."""
    command = [sys.executable, "-c", _QT_PROBE, *([] if has_screen() else ["-platform", "offscreen"])]
    with tempfile.TemporaryFile("w+", errors="replace") as output:  # Wine's desktop would hold a pipe open
        try:
            status = subprocess.call(command, stdout=output, stderr=output, timeout=_QT_SECONDS)
        except subprocess.TimeoutExpired:
            raise LsdeskError(f"it did not start within {_QT_SECONDS} s") from None
        output.seek(0)
        lines = [line for line in output.read().splitlines() if line]
    if status:
        reason = " ".join(lines[-1:] if any(line.startswith("Traceback") for line in lines) else lines)
        raise LsdeskError(reason or f"it ended with status {status}")
    return lines[-1] + ("" if has_screen() else ", as there is no screen")


def _check_solver() -> str:
    import pulp

    model = pulp.LpProblem("doctor", pulp.LpMaximize)
    packs = model.add_variable("packs", cat=pulp.LpInteger)
    model += packs
    model += 2 * packs <= 7
    model.solve(pulp.HiGHS(msg=False, threads=1))  # HiGHS refuses a later solve with another number of threads
    if packs.value() != 3:
        raise LsdeskError("HiGHS gives a wrong answer")
    return f"HiGHS {model.solverModel.version()}"


def _check_search() -> str:
    from lsdesk.solve.native import engine

    if engine.is_compiling():
        say("       The search compiles itself, once. This may take a minute or two.")
    if engine.compiled_engine() is engine.INTERPRETED:
        raise LsdeskError(engine.failure() or "it does not compile, so plans will be poor")
    return "compiled"


def _check_process() -> str:
    from lsdesk.solve.worker import call_in_worker

    if call_in_worker(_process_id, read_problem(examples()[0].path).problem, stop=lambda: False) == os.getpid():
        raise LsdeskError(f"{sys.executable} does not start, so the window will lag while it plans")
    return "starts and answers"


def _process_id(problem: Problem, stop: Callable[[], bool]) -> int:
    return os.getpid()


def _check_planning() -> str:
    example = examples()[0]
    problem = read_problem(example.path).problem
    result = solve(problem, method="heuristic", iterations=100)
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder) / "plan.xlsx"
        write_result(result, workbook)
        if read_problem(workbook).problem.tables != problem.tables:
            raise LsdeskError("an exported workbook reads back as other data")
    return f'planned "{example.title}", exported it and read it back'
