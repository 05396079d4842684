"""Every kind of file that a result can be written as, chosen by the file's ending."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from lsdesk.files.atomic import replacing
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.files.project import ENDING, Project, write_project
from lsdesk.files.writing import PROBLEM_ENDINGS, RESULT_ENDINGS, checked_ending, write_problem, write_result
from lsdesk.model.errors import FileError
from lsdesk.model.problem import Problem
from lsdesk.model.report import Report
from lsdesk.model.result import Result
from lsdesk.model.shop import Shop

if TYPE_CHECKING:
    from lsdesk.charts.printing.job import PrintJob

FOR_PROBLEMS = (*PROBLEM_ENDINGS, ENDING)
FOR_RESULTS = (*RESULT_ENDINGS, ".pdf", ".png", ENDING)
FOR_REPORTS = (".xlsx", ".png")
FOR_MODELS = (".lp", ".mps")
PAPER_TITLES = {"gantt": "Gantt chart", "dispatch": "Dispatch lists", "tickets": "Travel tickets"}
PAPERS = tuple(PAPER_TITLES)  # what a PDF can hold


def save_problem(problem: Problem, path: Path | str, on_progress: OnProgress = unheard) -> None:
    if checked_ending(path, FOR_PROBLEMS) == ENDING:
        write_project(Project(problem), path)
    else:
        write_problem(problem, path, on_progress)


def save_result(
    result: Result, path: Path | str, papers: Sequence[str] = PAPERS[:1], on_progress: OnProgress = unheard
) -> list[str]:
    """Gives warnings for the user, if there are any."""
    ending = checked_ending(path, FOR_RESULTS)
    if ending == ENDING:
        write_project(Project(result.shop.problem, result), path)
    elif ending in RESULT_ENDINGS:
        write_result(result, path, on_progress)
    else:
        return _draw(result, path, papers, on_progress)
    return []


def save_papers(job: "PrintJob", path: Path | str, papers: Sequence[str], on_progress: OnProgress = unheard) -> None:
    from lsdesk.charts.printing import save_pdf

    with replacing(path, on_progress) as draft:
        save_pdf(job, draft, papers, lambda done, pages: on_progress(done / pages))


def save_model(shop: Shop, path: Path | str, on_progress: OnProgress = unheard) -> None:
    """The exact model, for another solver."""
    from lsdesk.solve.milp import export_model

    checked_ending(path, FOR_MODELS)
    with replacing(path, on_progress) as draft:
        export_model(shop, draft)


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


def _draw(result: Result, path: Path | str, papers: Sequence[str], on_progress: OnProgress) -> list[str]:
    with _loading_qt(path):
        from lsdesk.charts.export import save_gantt
        from lsdesk.charts.printing import paper_warnings
        from lsdesk.charts.printing.job import PrintJob
    job = PrintJob(result)
    if Path(path).suffix.lower() == ".pdf":
        save_papers(job, path, papers, on_progress)
        return paper_warnings(job, papers)
    with replacing(path, on_progress) as draft:
        save_gantt(result, draft)
    return paper_warnings(job, ["gantt"])
