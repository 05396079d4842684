"""Making a study's or a scenario's plan the live one."""

from functools import partial

from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.solve.just_in_time import just_in_time


def adopt(document: Document, text: str, problem: Problem, result: Result | None) -> None:
    """Studies start all work early, so that their figures compare. The live plan keeps to its own timing."""
    if result and result.shop.settings.timing == "just_in_time":
        result = awaited(partial(just_in_time, result, document.result.plan if document.result else None), document)
    document.change(text, problem=problem, result=result)
