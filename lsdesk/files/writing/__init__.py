"""Writing problems, results and the template. A file is replaced whole or not at all."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path

from lsdesk.files.atomic import replacing
from lsdesk.files.progress import OnProgress, unheard
from lsdesk.model.errors import FileError
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result

PROBLEM_ENDINGS = (".xlsx", ".json")
RESULT_ENDINGS = (".xlsx", ".json", ".csv")
SEND_AHEAD_ENDINGS = (".xlsx", ".csv")

# The workbook and CSV writers are imported when needed: they take longer to load than a small plan to find.


def write_problem(problem: Problem, path: Path | str, on_progress: OnProgress = unheard) -> None:
    ending = checked_ending(path, PROBLEM_ENDINGS)
    with replacing(path, on_progress) as draft:
        if ending == ".json":
            _write_json(problem.to_dict(), draft)
        else:
            from lsdesk.files.writing.workbooks import problem_workbook

            problem_workbook(problem, on_progress).save(draft)


def write_template(path: Path | str) -> None:
    checked_ending(path, [".xlsx"])
    write_problem(Problem(), path)


def write_result(result: Result, path: Path | str, on_progress: OnProgress = unheard) -> None:
    """The plan as .json, the schedule as .csv, or every report and the data as .xlsx."""
    ending = checked_ending(path, RESULT_ENDINGS)
    with replacing(path, on_progress) as draft:
        if ending == ".json":
            _write_json(result.to_dict(), draft)
        elif ending == ".csv":
            from lsdesk.files.writing.listing import write_csv
            from lsdesk.files.writing.reports import schedule

            write_csv(schedule(result), draft, on_progress)
        else:
            from lsdesk.files.writing.workbooks import result_workbook

            result_workbook(result, on_progress).save(draft)


def write_send_ahead(best: Result, simple: Result, path: Path | str, on_progress: OnProgress = unheard) -> None:
    """The send-ahead quantities of `simple`, beside the plan `best` that they simplify."""
    from lsdesk.files.writing.listing import write_csv
    from lsdesk.files.writing.send_ahead import send_ahead_listing, send_ahead_workbook

    ending = checked_ending(path, SEND_AHEAD_ENDINGS)
    with replacing(path, on_progress) as draft:
        if ending == ".csv":
            write_csv(send_ahead_listing(best, simple), draft)
        else:
            send_ahead_workbook(best, simple).save(draft)


def checked_ending(path: Path | str, allowed: Collection[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in allowed:
        raise FileError(f"Cannot write {path}: its ending says what to write. Use one of: {', '.join(allowed)}.")
    return ending


def _write_json(data: Mapping[str, object], path: Path) -> None:
    """With one row to a line, so that the file can be read and compared."""
    encoder = json.JSONEncoder(ensure_ascii=False, check_circular=False, allow_nan=False, default=str)

    def line(value: object) -> str:
        try:
            return encoder.encode(value)
        except ValueError:  # a wrong cell holds NaN or infinity, which JSON does not have: it stays wrong, as text
            return line(json.loads(json.dumps(value, default=str), parse_constant=str))

    def entry(key: str, value: object) -> str:
        if isinstance(value, list) and value:
            rows = ",\n  ".join(map(line, value))
            return f" {line(key)}: [\n  {rows}\n ]"
        return f" {line(key)}: {line(value)}"

    entries = ",\n".join(entry(key, value) for key, value in data.items())
    path.write_text(f"{{\n{entries}\n}}\n", encoding="utf-8", errors="backslashreplace")
