"""`lsdesk solve`: plan, write the files, print a summary."""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lsdesk.cli.inputs import AddParser, add_input_options, check_outputs, inputs_of, read_valid
from lsdesk.cli.searching import add_search_options, stop_on_interrupt, try_writing
from lsdesk.cli.terminal import BAD_INPUT, best_so_far, complain, progress_bar, say, summary
from lsdesk.files.project import Project, is_project, write_project
from lsdesk.files.protection import Inputs
from lsdesk.files.writing import SEND_AHEAD_ENDINGS, write_send_ahead
from lsdesk.model.errors import FileError
from lsdesk.model.headline import send_ahead_cost
from lsdesk.model.plan import Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result
from lsdesk.model.validation import checked_shop
from lsdesk.outputs import FOR_MODELS, FOR_RESULTS, PAPERS, save_model, save_result
from lsdesk.solve import DEFAULT_SECONDS, METHODS, solve

_PREPARING = "The search was still being prepared, as it is once after installing. Later runs find better plans."


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "solve",
        help="plan, print a summary, and write files",
        description="Plans FILE and prints a summary. Ctrl+C ends the search early and keeps the best plan so far.",
    )
    files = "a workbook, JSON or project file, or CSV files"
    command.add_argument("files", nargs="+", type=Path, metavar="FILE", help=files)
    add_plan_options(command)
    add_input_options(command)
    return command


def add_plan_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    option(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="OUT",
        help=f"a file to write, by its ending: {', '.join((*FOR_RESULTS, *FOR_MODELS))}; may be repeated",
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


def run(args: argparse.Namespace) -> int:
    check_plan_outputs(args, inputs_of(args))
    project = read_valid(args, args.files)
    return plan_and_write(project, project.result.plan if project.result else None, args)[1]


def check_plan_outputs(args: argparse.Namespace, inputs: Inputs) -> None:
    check_outputs(args.output, (*FOR_RESULTS, *FOR_MODELS), inputs)
    if args.send_ahead:
        check_outputs([args.send_ahead], SEND_AHEAD_ENDINGS, inputs)
        if args.send_ahead.resolve() in map(Path.resolve, args.output):
            raise FileError(f"Cannot write {args.send_ahead} twice. Give -o and --send-ahead different names.")


def plan_and_write(
    project: Project,
    start_from: Plan | None,
    args: argparse.Namespace,
    save: Callable[[Project, Path], None] = write_project,
) -> tuple[Result, int]:
    """Prints the summary too. Gives the result and the exit status."""
    from lsdesk.solve.native import engine

    models = [path for path in args.output if path.suffix.lower() in FOR_MODELS]
    for path in models:  # first, since the model is of most use when no plan is found
        save_model(checked_shop(project.problem), path)
    was_preparing = engine.is_compiling()
    result = _plan(project.problem, start_from, args)
    if failure := engine.failure():
        complain(f"Warning: {failure}")
    remarks = [_PREPARING] if was_preparing and not failure else []

    def write(path: Path) -> None:
        if is_project(path):
            save(replace(project, result=result), path)
        else:
            for warning in save_result(result, path, papers=args.papers):
                complain(f"Warning: {warning}")

    written = [path for path in args.output if path in models or try_writing(path, write)]
    report = [summary(result), *remarks, *(f"Wrote {path}" for path in written)]
    try:
        if args.send_ahead:
            report += [_send_ahead(result, args), f"Wrote {args.send_ahead}"]
    finally:
        say("\n".join(report))
    return result, 0 if written == args.output else BAD_INPUT


def _plan(problem: Problem, start_from: Plan | None, args: argparse.Namespace) -> Result:
    with stop_on_interrupt() as stop, progress_bar(best_so_far) as on_progress:
        return solve(
            problem,
            seconds=args.time or (math.inf if args.iterations else DEFAULT_SECONDS),
            method=args.method,
            threads=args.threads,
            seed=args.seed,
            iterations=args.iterations,
            stop=stop,
            start_from=start_from,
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


def _papers(text: str) -> tuple[str, ...]:
    papers = tuple(dict.fromkeys(word.strip() for word in text.split(",")))
    if not set(papers) <= set(PAPERS):
        raise argparse.ArgumentTypeError(f'"{text}" should be any of {", ".join(PAPERS)}, with commas between them.')
    return papers
