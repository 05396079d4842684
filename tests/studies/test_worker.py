"""Studies in the planning process."""

import os
from functools import partial

import pytest

from lsdesk.studies.catalogue import run_study
from lsdesk.studies.time_budget import OutOfTimeError
from lsdesk.studies.worker import run_in_worker
from tests.model.shops import problem_with
from tests.studies.runners import runner


def process_id(_):
    return os.getpid()


def test_a_study_answers_from_another_process_as_it_does_here():
    work, seen = partial(run_study, "splitting", problem_with()), []
    there, here = run_in_worker(work, runner(20, on_interim=seen.append)), work(runner(20))
    assert there.report == here.report
    assert [each.result.shop.problem for each in there.points] == [each.result.shop.problem for each in here.points]
    assert seen[-1].report.rows == here.report.rows
    assert run_in_worker(process_id, runner()) != os.getpid()


def out_of_time(_):
    raise OutOfTimeError


def test_a_study_that_ends_without_a_plan_says_so():
    with pytest.raises(OutOfTimeError, match="before it had a plan"):
        run_in_worker(out_of_time, runner())
