"""`lsdesk convert`: any readable input to a file in lsdesk's own layout."""

import argparse
from pathlib import Path

from lsdesk.cli.inputs import AddParser, add_input_options, check_outputs, inputs_of, read_valid
from lsdesk.cli.terminal import say
from lsdesk.files.project import is_project, write_project
from lsdesk.outputs import FOR_PROBLEMS, save_problem


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "convert",
        help="write any readable input as JSON or as a workbook",
        description="Reads IN and writes its data to OUT, in lsdesk's own layout.",
    )
    command.add_argument("files", nargs="+", type=Path, metavar="IN", help="a workbook, JSON or project file, or CSV")
    command.add_argument("output", type=Path, metavar="OUT", help=f"by its ending: {', '.join(FOR_PROBLEMS)}")
    add_input_options(command)
    return command


def run(args: argparse.Namespace) -> int:
    check_outputs([args.output], FOR_PROBLEMS, inputs_of(args))
    project = read_valid(args, args.files)
    if is_project(args.output):
        write_project(project, args.output)
    else:
        save_problem(project.problem, args.output)
    say(f"Wrote {args.output}")
    return 0
