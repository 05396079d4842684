"""`lsdesk refresh`: read a project's files again, replan from now, write the files."""

import argparse
from pathlib import Path

from lsdesk.cli.inputs import AddParser, add_input_options
from lsdesk.cli.solve import add_plan_options
from lsdesk.files.project import ENDING
from lsdesk.model.settings import SETTINGS
from lsdesk.model.values import read_value


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "refresh",
        help="read a project's files again, replan from now, and write files",
        description="Takes into PROJECT what has changed in its files, keeps what was changed by hand, and replans "
        "from now. To keep the outcome, name PROJECT itself with -o.",
    )
    option = command.add_argument
    option("project", type=Path, metavar="PROJECT", help=f"a {ENDING} file")
    option("files", nargs="*", type=Path, metavar="FILE", help="a newer order list, bookings or workbook")
    option("--now", type=_moment, metavar="WHEN", help="such as 2027-03-02T06:00; default: the clock")
    option("--as-planned", action="store_true", help="work before Now that is not recorded went as planned")
    option("--prefer-files", action="store_true", help="also take the changes that collide with those made by hand")
    option("--leave-out", action="store_true", help="leave faulty orders out, and plan the others")
    option("--skip-missing", action="store_true", help="go on without a remembered file that is not there")
    add_plan_options(command)
    add_input_options(command)
    return command


def run(args: argparse.Namespace) -> int:
    from lsdesk.cli.refreshing import refresh  # with the timing core, which `lsdesk --help` should not wait for

    return refresh(args)


def _moment(text: str) -> object:
    try:
        return read_value(SETTINGS.by_key["now"], text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
