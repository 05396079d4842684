"""`lsdesk study`: answer a what-if question, write it to files, and print it."""

import argparse
import re
import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from lsdesk.cli.inputs import AddParser, add_input_options, check_outputs, inputs_of, read_valid
from lsdesk.cli.searching import above_zero, add_search_options, stop_on_interrupt, try_writing, whole
from lsdesk.cli.terminal import BAD_INPUT, complain, progress_bar, say
from lsdesk.model.errors import LsdeskError
from lsdesk.model.settings import MOST_SUBLOTS
from lsdesk.outputs import FOR_REPORTS, save_report
from lsdesk.studies import DEFAULT_SECONDS
from lsdesk.studies.capable_to_promise import Enquiry
from lsdesk.studies.catalogue import STUDIES, Options, run_study
from lsdesk.studies.centres import Change
from lsdesk.studies.points import Answer
from lsdesk.studies.runner import StudyRunner
from lsdesk.studies.searches import Interim
from lsdesk.studies.sublots import USUAL_LIMIT

_CHANGE = re.compile(r"\s*(.+?)\s*(\+shift|[+-][1-9])\s*(?:,|$)")
_OWNERS = {"up_to": "sublots", "combine": "machines", "product": "quote", "quantity": "quote"}
_WIDTH = 110


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "study",
        help="answer a what-if question, such as how many sublots pay",
        description="Plans variants of FILE side by side. Without --time, a large shop takes longer, and the study\n"
        "says so first. Ctrl+C ends it early and keeps what it has.",
        epilog="studies:\n" + "\n".join(f"  {name:11}{study.question}" for name, study in STUDIES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    option = command.add_argument
    option("study", choices=STUDIES, metavar="STUDY", help="one of those below")
    option("files", nargs="+", type=Path, metavar="FILE", help="a workbook, JSON or project file, or CSV files")
    writes = f"a file to write, by its ending: {', '.join(FOR_REPORTS)}; may be repeated"
    option("-o", "--output", action="append", default=[], type=Path, metavar="OUT", help=writes)
    add_search_options(command, DEFAULT_SECONDS)
    option("--up-to", type=partial(whole, 2), metavar="N", help=f"sublots: the highest limit; default: {USUAL_LIMIT}")
    combines = 'machines: also try these together, such as "Sawing+1,Paint+shift,Setter on Late+1"; may be repeated'
    option("--combine", action="append", type=_combination, metavar="CHANGES", help=combines)
    option("--product", help="quote: what the new order makes")
    option("--quantity", type=partial(above_zero, "a number above 0"), metavar="N", help="quote: how many units")
    add_input_options(command)
    return command


def run(args: argparse.Namespace) -> int:
    options = _options(args)
    check_outputs(args.output, FOR_REPORTS, inputs_of(args))
    project = read_valid(args, args.files)
    plan = project.result.plan if project.result else None
    runner = StudyRunner(args.time, args.iterations, seed=args.seed, start_from=plan)
    with stop_on_interrupt() as stop, progress_bar(_doing) as show:
        runner = replace(runner, threads=args.threads or runner.threads, stop=stop, on_interim=_warning_once(show))
        answer = run_study(args.study, project.problem, runner, options)
    files = [path for path in args.output if try_writing(path, partial(save_report, answer.report))]
    say("\n".join([*_lines(answer), *(f"Wrote {path}" for path in files)]))
    return 0 if files == args.output else BAD_INPUT


def _options(args: argparse.Namespace) -> Options:
    for key, owner in _OWNERS.items():
        if getattr(args, key) is not None and args.study != owner:
            raise LsdeskError(f"--{key.replace('_', '-')} belongs to the study {owner}, not to {args.study}.")
    if args.study == "quote" and None in (args.product, args.quantity):
        raise LsdeskError("Give the new order with --product and --quantity.")
    if (args.up_to or 0) > MOST_SUBLOTS:
        raise LsdeskError(f"--up-to should be at most {MOST_SUBLOTS}.")
    enquiry = Enquiry(args.product, args.quantity) if args.study == "quote" else None
    return Options(args.up_to or USUAL_LIMIT, args.combine or (), enquiry)


def _lines(answer: Answer) -> list[str]:
    report = answer.report
    table = [[heading.title for heading in report.headings], *([cell.text for cell in row] for row in report.rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    pads = [str.ljust if heading.unit is None else str.rjust for heading in report.headings]
    rows = ["  ".join(pad(text, width) for pad, text, width in zip(pads, row, widths, strict=True)) for row in table]
    excuses = [f"{point.label}: {point.excuse}" for point in answer.points if point.reason]
    sentence, notes = textwrap.wrap(report.sentence, _WIDTH), [*report.notes, *excuses]
    return [report.question, "", *sentence, "", *(f"  {row}".rstrip() for row in rows), "", *notes]


def _warning_once(show: Callable[[Interim], None] | None) -> Callable[[Interim], None]:
    warn = cache(complain)

    def on_interim(interim: Interim) -> None:
        if interim.warning:
            warn(f"{interim.warning} --time sets its limit.")
        if show:
            show(interim)

    return on_interim


def _doing(interim: Interim) -> str:
    return "Preparing the search, once" if interim.preparing else "Planning. Ctrl+C keeps the answer so far"


def _combination(text: str) -> list[Change]:
    parts = _CHANGE.findall(text)
    if not parts or _CHANGE.sub("", text):
        raise argparse.ArgumentTypeError(f'"{text}" should be work centres with +N, -N or +shift: "Sawing+1,Paint-1".')
    return [Change(centre, shift=True) if what == "+shift" else Change(centre, int(what)) for centre, what in parts]
