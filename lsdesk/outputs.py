"""Every kind of file that a result can be written as, chosen by the file's ending."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lsdesk.files.atomic import replacing
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.project import ENDING, Project, write_project
from lsdesk.files.writing import PROBLEM_ENDINGS, RESULT_ENDINGS, checked_ending, write_problem, write_result
from lsdesk.model.errors import FileError
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import Result

FOR_PROBLEMS = (*PROBLEM_ENDINGS, ENDING)
FOR_RESULTS = (*RESULT_ENDINGS, ".pdf", ".png", ENDING)
FOR_REPORTS = (".xlsx", ".png")
PAPERS = ("gantt", "dispatch", "tickets")  # what a PDF can hold


def save_problem(problem: Problem, path: Path | str, on_progress: OnProgress = unheard) -> None:
    if checked_ending(path, FOR_PROBLEMS) == ENDING:
        write_project(Project(problem), path)
    else:
        write_problem(problem, path, on_progress)


def save_result(
    result: Result, path: Path | str, papers: Sequence[str] = PAPERS[:1], on_progress: OnProgress = unheard
) -> None:
    ending = checked_ending(path, FOR_RESULTS)
    if ending == ENDING:
        write_project(Project(result.shop.problem, result), path)
    elif ending in RESULT_ENDINGS:
        write_result(result, path, on_progress)
    else:
        _draw(result, path, papers, on_progress)


def save_report(report: Report, path: Path | str) -> None:
    if checked_ending(path, FOR_REPORTS) == ".xlsx":
        from lsdesk.files.writing.study import report_workbook

        with replacing(path) as draft:
            report_workbook(report).save(draft)
        return
    with _loading_qt(path):
        from lsdesk.charts.report import save_picture
    with replacing(path) as draft:
        save_picture(report, draft)


@contextmanager
def _loading_qt(path: Path | str) -> Iterator[None]:
    """It is loaded only to draw, so that all other files can be written where it cannot load."""
    try:
        yield
    except ImportError as error:
        raise FileError(f"Cannot write {path}: drawing needs Qt, which does not load ({error}).") from error


def _draw(result: Result, path: Path | str, papers: Sequence[str], on_progress: OnProgress) -> None:
    with _loading_qt(path):
        from lsdesk.charts.export import save_gantt
        from lsdesk.charts.printing import save_pdf
    with replacing(path, on_progress) as draft:
        if Path(path).suffix.lower() == ".pdf":
            save_pdf(result, draft, papers, lambda done, pages: on_progress(done / pages))
        else:
            save_gantt(result, draft)
