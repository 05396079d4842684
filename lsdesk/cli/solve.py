"""`lsdesk solve`: plan, write the files, print a summary."""

import argparse
import math
from functools import partial
from pathlib import Path

from lsdesk.cli.inputs import AddParser, add_input_options, check_outputs, read_valid
from lsdesk.cli.searching import add_search_options, saved_plan, stop_on_interrupt, try_writing
from lsdesk.cli.terminal import BAD_INPUT, best_so_far, progress_bar, say, summary
from lsdesk.files.atomic import replacing
from lsdesk.files.writing import SEND_AHEAD_ENDINGS, write_send_ahead
from lsdesk.model.errors import FileError
from lsdesk.model.headline import send_ahead_cost
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.validation import checked_shop
from lsdesk.outputs import FOR_RESULTS, PAPERS, save_result
from lsdesk.solve import DEFAULT_SECONDS, METHODS, solve

_MODELS = (".lp", ".mps")
_PREPARING = "The search was still being prepared, as it is once after installing. Later runs find better plans."


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "solve",
        help="plan, print a summary, and write files",
        description="Plans FILE and prints a summary. Ctrl+C ends the search early and keeps the best plan so far.",
    )
    option = command.add_argument
    option("files", nargs="+", type=Path, metavar="FILE", help="a workbook, JSON or project file, or CSV files")
    option(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="OUT",
        help=f"a file to write, by its ending: {', '.join((*FOR_RESULTS, *_MODELS))}; may be repeated",
    )
    option(
        "--method",
        choices=METHODS,
        default="auto",
        help="the search alone, or with the mixed-integer model or column generation; default: auto, which chooses",
    )
    add_search_options(command, DEFAULT_SECONDS)
    option(
        "--papers",
        type=_papers,
        default=PAPERS[:1],
        metavar="LIST",
        help=f"what a .pdf holds: any of {','.join(PAPERS)}; default: {PAPERS[0]}",
    )
    option(
        "--send-ahead",
        type=Path,
        metavar="OUT",
        help="also find one send-ahead quantity for each order, which takes as long again, and write .xlsx or .csv",
    )
    add_input_options(command)
    return command


def run(args: argparse.Namespace) -> int:
    check_outputs(args.output, (*FOR_RESULTS, *_MODELS), args.files)
    if args.send_ahead:
        check_outputs([args.send_ahead], SEND_AHEAD_ENDINGS, args.files)
        if args.send_ahead.resolve() in map(Path.resolve, args.output):
            raise FileError(f"Cannot write {args.send_ahead} twice. Give -o and --send-ahead different names.")
    problem = read_valid(args, args.files)
    models = [path for path in args.output if path.suffix.lower() in _MODELS]
    for path in models:  # first, since the model is of most use when no plan is found
        _write_model(problem, path)
    remarks = [_PREPARING] if _is_preparing() else []
    result = _plan(problem, args)
    write = partial(save_result, result, papers=args.papers)
    written = [path for path in args.output if path in models or try_writing(path, write)]
    report = [summary(result), *remarks, *(f"Wrote {path}" for path in written)]
    try:
        if args.send_ahead:
            report += [_send_ahead(result, args), f"Wrote {args.send_ahead}"]
    finally:
        say("\n".join(report))
    return 0 if written == args.output else BAD_INPUT


def _is_preparing() -> bool:
    from lsdesk.solve.native.engine import is_compiling

    return is_compiling()


def _plan(problem: Problem, args: argparse.Namespace) -> Result:
    with stop_on_interrupt() as stop, progress_bar(best_so_far) as on_progress:
        return solve(
            problem,
            seconds=args.time or (math.inf if args.iterations else DEFAULT_SECONDS),
            method=args.method,
            threads=args.threads,
            seed=args.seed,
            iterations=args.iterations,
            stop=stop,
            start_from=saved_plan(args.files[0]),
            on_progress=on_progress,
        )


def _send_ahead(best: Result, args: argparse.Namespace) -> str:
    """Writes the quantities, and says what they cost."""
    from lsdesk.studies.send_ahead import plan_with_send_ahead

    with stop_on_interrupt() as stop:
        seconds = args.time or DEFAULT_SECONDS
        simple = plan_with_send_ahead(best, seconds, threads=args.threads, seed=args.seed, stop=stop)
    write_send_ahead(best, simple, args.send_ahead)
    return send_ahead_cost(best, simple)


def _write_model(problem: Problem, path: Path) -> None:
    from lsdesk.solve.milp import export_model

    with replacing(path) as draft:
        export_model(checked_shop(problem), draft)


def _papers(text: str) -> tuple[str, ...]:
    papers = tuple(dict.fromkeys(word.strip() for word in text.split(",")))
    if not set(papers) <= set(PAPERS):
        raise argparse.ArgumentTypeError(f'"{text}" should be any of {", ".join(PAPERS)}, with commas between them.')
    return papers
