"""Making a study's or a scenario's plan the live one."""

from functools import partial

from lsdesk.files.project import Scenario
from lsdesk.gui.document import Document
from lsdesk.gui.jobs import awaited
from lsdesk.solve.just_in_time import just_in_time


def adopt(document: Document, text: str, scenario: Scenario) -> None:
    """Studies start all work early, so that their figures compare. The live plan keeps to its own timing."""
    result = scenario.result
    if result and result.shop.settings.timing == "just_in_time":
        result = awaited(partial(just_in_time, result, document.result.plan if document.result else None), document)
    document.change(text, problem=scenario.problem, result=result, sources=scenario.sources)
