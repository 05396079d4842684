"""What the commands share: reading the problem, `--set`, and guarding the files that they write."""

import argparse
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from lsdesk.cli.import_options import add_import_options, loaded_lines, read_input
from lsdesk.cli.terminal import complain, shortened
from lsdesk.files.atomic import check_writable
from lsdesk.files.project import Project
from lsdesk.files.protection import Inputs, protect
from lsdesk.files.reading import Loaded
from lsdesk.files.writing import checked_ending
from lsdesk.model.errors import LsdeskError, suggestion
from lsdesk.model.settings import SETTINGS
from lsdesk.model.values import is_empty, read_value
from lsdesk.model.wording import format_count
from lsdesk.refresh.reading import first_source

AddParser = Callable[..., argparse.ArgumentParser]


def add_input_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="KEY=VALUE",
        help="change a setting, such as max_sublots=6; nothing after the = restores its default",
    )
    add_import_options(command)


def read(args: argparse.Namespace, paths: Sequence[Path]) -> Loaded:
    loaded = read_input(paths, args)
    return loaded.with_settings(**dict(args.set)) if args.set else loaded


def read_valid(args: argparse.Namespace, paths: Sequence[Path]) -> Project:
    """Any input as a project, after printing its warnings. Raises LsdeskError if it has errors."""
    loaded = read(args, paths)
    if lines := loaded_lines(loaded, dict(args.set)):
        complain(shortened(lines))
    if errors := sum(finding.is_error for finding in loaded.findings):
        raise LsdeskError(f"The data has {format_count(errors, 'error')}, so nothing was done.")
    if loaded.project:
        return replace(loaded.project, problem=loaded.problem)
    return Project(loaded.problem, sources=(first_source(loaded),))


def inputs_of(args: argparse.Namespace) -> Inputs:
    return Inputs().adding(filter(None, [*args.files, args.mapping]))


def check_outputs(outputs: Iterable[Path], endings: Collection[str], inputs: Inputs) -> None:
    """Refuses before the work what could not be written after it, such as a file in place of one of `inputs`."""
    protect(inputs)
    for path in outputs:
        checked_ending(path, endings)
        check_writable(path)


def _setting(text: str) -> tuple[str, object]:
    key, equals, value = text.partition("=")
    key = key.strip()
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" should be KEY=VALUE, such as max_sublots=6.')
    if key not in SETTINGS.by_key:
        titled = {column.title.casefold(): column.key for column in SETTINGS.columns}
        meant = titled.get(key.casefold(), key)
        advice = suggestion(meant, SETTINGS.by_key) or f"The settings are: {', '.join(SETTINGS.by_key)}."
        raise argparse.ArgumentTypeError(f'there is no setting "{key}". {advice}')
    try:
        return key, None if is_empty(value) else read_value(SETTINGS.by_key[key], value)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{key}: {error}") from error
