"""Each of the special methods has an example that reaches it."""

import threading

from lsdesk import load, solve
from lsdesk.files.examples import examples
from lsdesk.model.result import Method
from lsdesk.solve.search.driver import Driver


def example(name):
    return load(next(each.path for each in examples() if each.path.stem == name))


def test_the_closed_form_plans_and_proves_the_juice_bottling():
    result = solve(example("one-feeds-many"), seconds=60)
    assert (result.method, result.bound_method, result.status) == (Method.CLOSED_FORM, Method.CLOSED_FORM, "optimal")


def test_column_generation_finds_plans_for_the_lamp_assembly_with_no_method_asked_for(monkeypatch):
    monkeypatch.setattr(Driver, "run", lambda driver, **_: found.wait(60))  # so that no race decides
    found = threading.Event()

    def watch(progress):
        if progress.best and progress.best.method == Method.COLUMNS:
            found.set()

    result = solve(example("two-stage-assembly"), seconds=60, on_progress=watch, stop=found.is_set)
    assert result.method == Method.COLUMNS
