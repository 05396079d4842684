"""The planning process. The functions here are called in it."""

import os
import sys
import time

import pytest

from lsdesk.model.errors import DataError, LsdeskError, NoPlanError
from lsdesk.model.verify import verify
from lsdesk.solve import solve, worker
from lsdesk.solve.unsplit import search_unsplit
from lsdesk.solve.worker import call_in_worker
from tests.model.shops import shop_with

PROBLEM = shop_with().problem


def never():
    return False


def process_id(problem, stop):
    return os.getpid()


def wait_for_stop(problem, stop):
    while not stop():
        time.sleep(0.01)
    return "stopped"


def hang(problem, stop):
    time.sleep(60)


def die(problem, stop):
    os._exit(1)


def fail(problem, stop):
    return 1 / 0


def test_a_result_and_its_progress_come_back_for_the_same_problem():
    reports = []
    result = call_in_worker(solve, PROBLEM, seconds=20, stop=never, on_progress=reports.append)
    assert result.objective == solve(PROBLEM, seconds=20).objective
    assert (result.shop.problem, result.status) == (PROBLEM, "optimal")
    assert verify(result.shop, result.plan) == verify(result.shop, reports[0].best.plan) == []


def test_the_process_is_another_and_serves_call_after_call():
    first = call_in_worker(process_id, PROBLEM, stop=never)
    assert call_in_worker(wait_for_stop, PROBLEM, stop=lambda: True) == "stopped"
    assert os.getpid() != first == call_in_worker(process_id, PROBLEM, stop=never)


def test_errors_keep_their_kind():
    with pytest.raises(DataError):
        call_in_worker(solve, PROBLEM.with_rows("machines", []), stop=never)
    too_small = PROBLEM.with_rows("machines", [{**row, "capacity": 1} for row in PROBLEM.rows("machines")])
    with pytest.raises(NoPlanError, match="No plan exists"):
        call_in_worker(solve, too_small, stop=never)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        call_in_worker(fail, PROBLEM, stop=never)


@pytest.mark.parametrize(("function", "stop"), [(die, never), (hang, lambda: True)])
def test_a_process_that_dies_or_hangs_is_reported_and_replaced(function, stop, monkeypatch):
    monkeypatch.setattr(worker, "_SECONDS_TO_STOP", 0.1)
    first = call_in_worker(process_id, PROBLEM, stop=never)
    with pytest.raises(LsdeskError, match="broke off"):
        call_in_worker(function, PROBLEM, stop=stop)
    assert call_in_worker(process_id, PROBLEM, stop=never) not in (first, os.getpid())


def test_where_no_process_starts_the_call_is_made_here(monkeypatch, tmp_path):
    worker.take().end()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    assert call_in_worker(process_id, PROBLEM, stop=never) == os.getpid()


def test_the_unsplit_search_alone_finds_what_a_whole_run_does():
    assert search_unsplit(PROBLEM, seconds=20, stop=never).objective == solve(PROBLEM).unsplit.objective == 30
