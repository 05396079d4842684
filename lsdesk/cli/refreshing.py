"""The work of `lsdesk refresh`, and what it prints for the log of a nightly job."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from lsdesk.adjust.changes import compare
from lsdesk.adjust.progress import overdue
from lsdesk.adjust.replanning import News
from lsdesk.cli.import_options import choices_of
from lsdesk.cli.inputs import inputs_of
from lsdesk.cli.solve import check_plan_outputs, plan_and_write
from lsdesk.cli.terminal import complain, finding_lines, say, shortened
from lsdesk.editing.merge import Author, Change
from lsdesk.editing.units import clock_of
from lsdesk.files.importing.importer import unmatched
from lsdesk.files.importing.report import quoted
from lsdesk.files.project import ENDING, Project, fingerprint, is_project, read_project, write_project
from lsdesk.files.protection import Inputs
from lsdesk.model.bookings import last_booked
from lsdesk.model.errors import FileError, LsdeskError
from lsdesk.model.left_out import left_out, without_faulty_orders
from lsdesk.model.problem import Problem
from lsdesk.model.validation import validate
from lsdesk.model.wording import format_count, format_moment, format_some
from lsdesk.refresh.reading import Reading, Request
from lsdesk.refresh.replanning import replanned, search_start, suggested_now
from lsdesk.refresh.review import Review
from lsdesk.refresh.wording import line, summary, supplied

_MOST_LINES = 200
_UNRECORDED = "no work is recorded, so all that was due before Now is planned again. If it was done, add --as-planned."


def refresh(args: argparse.Namespace) -> int:
    if not is_project(args.project):
        raise FileError(f"{args.project} is not a project. Make one with `lsdesk solve FILE -o NAME{ENDING}`.")
    seen, before = fingerprint(args.project), read_project(args.project)
    for note in before.notes:
        complain(f"Warning: {note}")
    if not (args.files or before.source_paths):
        raise LsdeskError(f"{args.project.name} remembers no files. Name the newer ones after it.")
    if any(map(Inputs().with_project(args.project).is_project, args.files)):
        raise FileError(f"{args.project.name} cannot be refreshed from itself. Name it once.")
    if args.save_mapping:
        raise LsdeskError("A project keeps its files' mappings itself. `lsdesk check FILE --save-mapping` writes one.")
    check_plan_outputs(args, inputs_of(args).adding([*before.source_paths, args.project]).with_project(args.project))
    review = Review.of(before, Request(before.sources, tuple(args.files), choices_of(args)))
    _check_flags(review.readings, args)
    _check_readings(review.readings, args)
    project = _with_changes(review, args)
    project = replace(project, problem=_plannable(project.problem.with_settings(**dict(args.set)), args))
    now = _now(project.problem, args.now)
    if not (args.as_planned or review.keeps_records) and before.result and overdue(project.problem, before.result, now):
        complain(f"Warning: {_UNRECORDED}")
    project, note = replanned(project, News(now, args.as_planned))
    say(f"\nReplanning from {format_moment(clock_of(project.problem), now)}. {note}".rstrip() + "\n")

    def save(planned: Project, path: Path) -> None:
        if Inputs().with_project(args.project).is_project(path) and fingerprint(path) not in (seen, None):
            raise FileError(f"Cannot write {path}: someone has saved it meanwhile. Refresh it again.")
        write_project(planned, path)

    result, status = plan_and_write(project, search_start(before, project), args, save)
    if before.result and before.result.shop.clock == result.shop.clock:
        say(f"Against the last plan: {compare(before.result, result).summary}")
    if not any(map(is_project, args.output)):
        say(f"{args.project.name} is as it was. To keep this refresh, add -o {args.project}.")
    return status


def _check_flags(readings: Sequence[Reading], args: argparse.Namespace) -> None:
    """A mapping file may speak of other sheets too. A flag that fits no file is a slip."""
    loaded = (each.loaded for each in readings if each.loaded and (each.is_given or not args.files))
    unknown = [set(unmatched(choices_of(args), each.report)) for each in loaded if each.report and not args.mapping]
    if unknown and (everywhere := set.intersection(*unknown)):
        raise FileError(f"No file has a sheet or title {quoted(sorted(everywhere))}.")


def _check_readings(readings: Sequence[Reading], args: argparse.Namespace) -> None:
    """A plan from some of the files would pass for one from all."""
    faults = []
    for reading in (each for each in readings if each.source.paths):
        errors = [each for each in reading.loaded.findings if each.is_error] if reading.loaded else []
        if lines := finding_lines([*errors, *reading.warnings]):
            complain(shortened(lines))
        if reading.missing and args.skip_missing:
            complain(f"Warning: {reading.missing[0]} is missing. Its rows stay as they are.")
        elif reading.missing:
            advice = "Name it, or the file that takes its place, after the project; or go on with --skip-missing."
            faults.append(f"{reading.missing[0]} is missing. {advice}")
        elif reading.is_unread:
            faults.append(reading.error or f"{reading.source.name} cannot be read until the errors above are settled.")
        else:
            say(f"Read {reading.source.name}: {supplied(reading) or 'no rows'}.")
    if faults:
        raise FileError("\n".join([*faults, "Nothing was done."]))


def _with_changes(review: Review, args: argparse.Namespace) -> Project:
    overruling = [each for each in review.held_back if args.prefer_files and each.author is Author.BOTH]
    taken, held = [*review.proposed, *overruling], [each for each in review.held_back if each not in overruling]
    project, notes = review.applied(taken)
    say(f"\n{summary(taken) or 'Nothing was taken from the files.'}")
    _list([each for each in taken if each.table != "bookings" or each.kind != "new"])
    if held:
        collide = any(each.author is Author.BOTH for each in held)
        advice = " --prefer-files overrules what was changed by hand." if collide else ""
        say(f"Held back: {format_count(len(held), 'change')}.{advice}")
        _list(held)
    for note in notes:
        say(note)
    return project


def _list(changes: Sequence[Change]) -> None:
    for change in changes[:_MOST_LINES]:
        say(f"  {line(change)}")
    if more := len(changes[_MOST_LINES:]):
        say(f"  And {more} more.")


def _plannable(problem: Problem, args: argparse.Namespace) -> Problem:
    """After printing its warnings. Raises LsdeskError if it has errors."""
    if args.leave_out:
        problem, _ = without_faulty_orders(problem)
    if findings := [each for each in validate(problem) if each.table != "pins"]:  # replanning lets go of unfit pins
        complain(shortened(finding_lines(findings)))
    if errors := sum(finding.is_error for finding in findings):
        helps = not args.leave_out and not any(each.is_error for each in validate(without_faulty_orders(problem)[0]))
        advice = " --leave-out plans all but the faulty orders." if helps else ""
        raise LsdeskError(f"The data has {format_count(errors, 'error')}, so nothing was done.{advice}")
    if names := left_out(problem):
        say(f"Left out, and not planned: {format_some(names, 20)}.")
    return problem


def _now(problem: Problem, given: float | date | None) -> float:
    clock = clock_of(problem)
    if given is None:
        return suggested_now(problem)
    if isinstance(given, date) and clock.start is None:
        raise LsdeskError(f"The project has no Start, so --now should be a number of {clock.unit} from its beginning.")
    if (now := clock.moment(given)) < 0:
        raise LsdeskError(f"--now lies before the plan begins, {format_moment(clock, 0)}.")
    if (booked := last_booked(problem, clock)) > now:
        complain(f"Warning: --now lies before the last booking, {format_moment(clock, booked)}.")
    return now
