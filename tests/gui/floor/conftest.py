import pytest

from lsdesk.files.project import Project
from tests.adjust.plans import workshop


@pytest.fixture
def monday(window):
    """The plan begins at 08:00 on a day that is long past, so that the wall clock plays no part."""
    result = workshop({"start": "2021-03-01T08:00", "max_sublots": 1})
    window.document.load(Project(result.shop.problem, result))
    return window
