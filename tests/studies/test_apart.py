"""Studies in the planning process."""

import os
from functools import partial

import pytest

from lsdesk.studies.allowance import OutOfTimeError
from lsdesk.studies.apart import work_apart
from lsdesk.studies.catalogue import run_study
from tests.model.shops import problem_with
from tests.studies.labs import lab


def process_id(_):
    return os.getpid()


def test_a_study_answers_from_another_process_as_it_does_here():
    work, seen = partial(run_study, "splitting", problem_with()), []
    there, here = work_apart(work, lab(20, on_interim=seen.append)), work(lab(20))
    assert there.report == here.report
    assert [each.result.shop.problem for each in there.points] == [each.result.shop.problem for each in here.points]
    assert seen[-1].report.rows == here.report.rows
    assert work_apart(process_id, lab()) != os.getpid()


def out_of_time(_):
    raise OutOfTimeError


def test_a_study_that_ends_without_a_plan_says_so():
    with pytest.raises(OutOfTimeError, match="before it had a plan"):
        work_apart(out_of_time, lab())
