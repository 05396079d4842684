"""The text formats in which job shop and flexible job shop instances are published."""

import re
from collections.abc import Callable, Iterator

from lsdesk.model.errors import FileError
from lsdesk.model.problem import Problem

MOST_MACHINES = 10_000

_NUMBERS = re.compile(r"\s*\d+(\.\d+)?(\s+\d+(\.\d+)?)+\s*", re.ASCII)

Job = list[list[tuple[float, float]]]  # for each step, its alternatives: a machine's number and a time


def is_instance(text: str) -> bool:
    """Whether `text` has a line of two or three numbers, and more numbers after it."""
    lines = _lines_of_numbers(text[:20_000])
    return len(lines) > 1 and len(lines[0][1].split()) <= 3


def read_instance(name: str, text: str, *, flexible: bool = False) -> Problem:
    """Each job becomes an order for one piece, so that the makespan compares with published values."""
    if not is_instance(text):
        raise FileError(f'"{name}" is not a job shop instance. Begin it with the numbers of jobs and machines.')
    (_, head), *lines = _lines_of_numbers(text)
    job_count, machine_count, *flexibility = (int(float(word)) for word in head.split())
    if len(lines) != job_count:
        raise FileError(f'"{name}" announces {job_count} jobs but has {len(lines)} lines for them. Give each one.')
    if machine_count > MOST_MACHINES:
        raise FileError(f'"{name}" announces {machine_count} machines, and the limit is {MOST_MACHINES}.')
    jobs = _jobs(name, lines, machine_count, [_flexible_job] if flexible or flexibility else [_job, _flexible_job])
    first = 0 if any(machine == 0 for job in jobs for step in job for machine, _ in step) else 1
    routings = [
        {"product": f"J{number}", "step": place, "machine": f"M{machine:g}", "unit_time": time}
        for number, job in enumerate(jobs, 1)
        for place, step in enumerate(job, 1)
        for machine, time in step
    ]
    return Problem.from_dict(
        {
            "settings": {"name": name.rpartition(".")[0]},
            "machines": [{"machine": f"M{first + number}"} for number in range(machine_count)],
            "routings": routings,
            "orders": [{"order": f"J{n}", "product": f"J{n}", "quantity": 1} for n in range(1, job_count + 1)],
        }
    )


def _lines_of_numbers(text: str) -> list[tuple[int, str]]:
    """Collections put a description before the numbers and comments among them."""
    return [(number, line) for number, line in enumerate(text.splitlines(), 1) if _NUMBERS.fullmatch(line)]


def _jobs(
    name: str, lines: list[tuple[int, str]], machine_count: int, formats: list[Callable[[Iterator[float]], Job]]
) -> list[Job]:
    """The jobs in the first of `formats` that fits every line."""
    fitting, numberings = 0, [set(range(first, first + machine_count)) for first in (0, 1)]
    for read in formats:
        jobs: list[Job] = []
        used: set[float] = set()
        for _, line in lines:
            try:
                job = read(map(float, line.split()))
            except (ValueError, StopIteration):
                break
            used |= {machine for step in job for machine, _ in step}
            if not any(used <= numbering for numbering in numberings):
                break
            jobs.append(job)
        else:
            return jobs
        fitting = max(fitting, len(jobs))
    raise FileError(
        f'Line {lines[fitting][0]} of "{name}" is not a job on {machine_count} machines. '
        "Check it for a missing or extra number."
    )


def _job(numbers: Iterator[float]) -> Job:
    return [[pair] for pair in zip(numbers, numbers, strict=True)]


def _flexible_job(numbers: Iterator[float]) -> Job:
    job = [[(next(numbers), next(numbers)) for _ in range(int(next(numbers)))] for _ in range(int(next(numbers)))]
    if next(numbers, None) is not None or not all(job):
        raise ValueError
    return job
