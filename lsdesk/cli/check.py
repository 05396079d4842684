"""`lsdesk check`: list what is wrong with the data, or with a plan against it."""

import argparse
from pathlib import Path

from lsdesk.cli.import_options import loaded_lines
from lsdesk.cli.inputs import AddParser, add_input_options, read
from lsdesk.cli.terminal import BAD_INPUT, say
from lsdesk.files.importing.choices import Choices
from lsdesk.files.plans import read_plan
from lsdesk.model.figures import measure
from lsdesk.model.headline import format_objective, objective_name
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_count


def add_command(add_parser: AddParser) -> argparse.ArgumentParser:
    command = add_parser(
        "check",
        help="list what is wrong with the data, or with a plan",
        description="Lists what is wrong with FILE, or with PLAN against it. Warnings alone leave the exit status 0.",
    )
    command.add_argument("file", type=Path, metavar="FILE", help="a workbook, JSON or project file, or a folder of CSV")
    command.add_argument(
        "plan", type=Path, nargs="?", metavar="PLAN", help="a .json plan, or an exported schedule, edited or not"
    )
    command.add_argument("--all", action="store_true", help="list each error, also where many are of one kind")
    add_input_options(command)
    return command


def run(args: argparse.Namespace) -> int:
    loaded = read(args, [args.file])
    if loaded.workload and loaded.workload.longest and not args.plan:
        say(loaded.workload)
    for line in loaded_lines(loaded, dict(args.set), in_full=args.all):
        say(line)
    if errors := sum(finding.is_error for finding in loaded.findings):
        say(f"The data has {format_count(errors, 'error')}.")
        return BAD_INPUT
    shop = checked_shop(loaded.problem)
    counts = (format_count(len(rows), noun) for rows, noun in ((shop.orders, "order"), (shop.products, "product")))
    say(f"The data has no errors: {', '.join(counts)}, {format_count(len(shop.machines), 'machine')}.")
    return _check_plan(shop, args.plan, loaded.choices) if args.plan else 0


def _check_plan(shop: Shop, path: Path, choices: Choices) -> int:
    plan = read_plan(path, shop, choices)
    if violations := verify(shop, plan):
        for violation in violations:
            say(violation)
        say(f"The plan has {format_count(len(violations), 'violation')}.")
        return BAD_INPUT
    figures = measure(shop, plan)
    say(
        f"The plan keeps every rule: {objective_name(shop)} {format_objective(shop, figures.objective)} "
        f"(objective {figures.objective:.10g}), {format_count(len(figures.late_orders), 'order')} late."
    )
    return 0
