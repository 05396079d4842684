"""Keeps every test off the screen and out of the user's folders, and fails one that leaves a thread or a fault."""

import logging
import os
import tempfile
import threading
import time
from pathlib import Path

import pytest
from hypothesis import settings

# Set before Qt and numba are imported. The cache outlives the run, so that the search is compiled only once.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # off screen, Qt finds no fonts there by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
os.environ.setdefault("LSDESK_CACHE", str(Path(tempfile.gettempdir()) / f"lsdesk-tests-{Path.home().name}"))

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

SECONDS_TO_WIND_DOWN = 10


@pytest.fixture(autouse=True)
def settings_folder(tmp_path_factory, monkeypatch):
    """Each test starts as a new user."""
    folder = tmp_path_factory.mktemp("settings")
    monkeypatch.setenv("LSDESK_SETTINGS", str(folder))
    monkeypatch.setenv("LSDESK_DATA", str(tmp_path_factory.mktemp("data")))
    return folder


@pytest.fixture(scope="session")
def _fault_log():
    """Lasts the whole run, so that it also hears what a module's fixtures plan."""
    records, handler = [], logging.Handler(logging.ERROR)
    handler.emit = lambda record: records.append(record.getMessage())
    for name in ("lsdesk.solve.context", "lsdesk.model.result"):
        logging.getLogger(name).addHandler(handler)
    return records


@pytest.fixture(autouse=True)
def solver_faults(_fault_log):
    """Disproved bounds and invalid plans, which the product only logs. A test that expects some clears this list."""
    yield _fault_log
    faults = _fault_log.copy()
    _fault_log.clear()
    assert not faults


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    deadline = time.monotonic() + SECONDS_TO_WIND_DOWN
    started = [thread for thread in set(threading.enumerate()) - before if not _may_outlive_a_test(thread)]
    for thread in started:
        thread.join(max(0, deadline - time.monotonic()))
    leaked = [thread.name for thread in started if thread.is_alive()]
    assert not leaked, f"threads left running: {leaked}"


def _may_outlive_a_test(thread):
    """Compiling the search cannot be interrupted, and Python cannot join a thread that Qt started."""
    return thread.name == "lsdesk-prepare" or isinstance(thread, threading._DummyThread)
