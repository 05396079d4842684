"""Plans production by splitting orders into sublots so that their steps overlap.

    problem = lsdesk.load("shop.xlsx")
    result = lsdesk.solve(problem, seconds=10)
    lsdesk.save(result, "plan.xlsx")

The names in `__all__` are the public API. Everything in the subpackages may change from release to release.
"""

from lsdesk import startup  # noqa: F401 (first, as it guards the other imports)

# isort: split

import warnings
from collections.abc import Sequence
from pathlib import Path

from lsdesk.model.errors import DataError, FileError, LsdeskError, NoPlanError
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.solve import solve
from lsdesk.version import __version__

__all__ = [
    "DataError",
    "FileError",
    "LsdeskError",
    "NoPlanError",
    "Problem",
    "Result",
    "__version__",
    "load",
    "save",
    "solve",
]

# Readers and writers are imported when called: every module of the package pays for what this one imports.


def load(
    source: str | Path | Sequence[str | Path],
    *,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    mapping: str | Path | None = None,
) -> Problem:
    """The problem in a workbook, a JSON or project file, or CSV files. What was assumed or skipped is a warning.

    `decimal` ("point" or "comma"), `dates` ("dmy" or "mdy") and `encoding` settle what a file leaves open.
    They overrule `mapping`, a file of saved choices, which can answer any other question too.
    Raises FileError if it cannot be read, and DataError with all that is wrong in it.
    """
    from lsdesk.files.importing.choices import DAY_ORDERS, DECIMALS, Choices, read_mapping
    from lsdesk.files.reading import read_problem

    for name, value, allowed in (("decimal", decimal, DECIMALS), ("dates", dates, DAY_ORDERS)):
        if value is not None and value not in allowed:
            raise ValueError(f"{name} should be one of {', '.join(allowed)}, not {value!r}")
    saved = Choices() if mapping is None else read_mapping(Path(mapping))
    loaded = read_problem(source, saved.choosing(Choices(decimal, dates, encoding)))
    if any(finding.is_error for finding in loaded.findings):
        raise DataError(loaded.findings)
    for finding in loaded.findings:
        warnings.warn(str(finding), stacklevel=2)
    return loaded.problem


def save(what: Problem | Result, path: str | Path) -> None:
    """Writes a problem or a result as the kind of file that `path` ends in. Raises FileError."""
    from lsdesk.outputs import save_problem, save_result

    if isinstance(what, Problem):
        save_problem(what, path)
    else:
        for warning in save_result(what, path):
            warnings.warn(warning, stacklevel=2)
