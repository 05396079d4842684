"""Studies that repeat exactly, and the shops of two papers."""

from lsdesk.model.verify import verify
from lsdesk.studies.catalogue import Options, run_study
from lsdesk.studies.runner import StudyRunner
from tests.model.shops import order, problem_with, route


def runner(iterations=100, **more):
    return StudyRunner(iterations=iterations, **{"threads": 2, **more})


def study(name, problem, on=None, **options):
    answer = run_study(name, problem, on or runner(), Options(**options))
    assert len(answer.points) == len(answer.report.rows)
    assert all(len(row) == len(answer.report.headings) for row in answer.report.rows)
    assert not any(verify(point.result.shop, point.result.plan) for point in answer.points if point.result)
    return answer


def values(answer):
    return {point.label: point.value for point in answer.points if point.result}


def column(answer, title):
    index = [heading.title for heading in answer.report.headings].index(title)
    return [row[index].text for row in answer.report.rows]


def _line(machines, times, quantities, settings, **tables):
    return problem_with(
        {"whole_units": False, "same_sequence": True, **settings},
        machines=[{"machine": machine} for machine in machines],
        routings=[
            route(f"P{number}", str(step), machine, unit_time, sublot_time=sublot_time)
            for number, row in enumerate(times, 1)
            for step, (machine, (unit_time, sublot_time)) in enumerate(zip(machines, row, strict=True))
        ],
        orders=[order(f"P{number}", f"P{number}", quantity) for number, quantity in enumerate(quantities, 1)],
        **tables,
    )


def flow_shop_3_4_10():
    times = [[(time, 0) for time in row] for row in ((3, 10, 12, 7), (10, 1, 6, 10), (6, 3, 12, 11))]
    return _line(("M1", "M2", "M3", "M4"), times, (32, 38, 18), {})


def four_stages_with_one_machine_each():
    times = (
        ((1, 2), (2, 3), (3, 4), (0.5, 1)),
        ((2, 1), (2, 1), (4, 2), (1, 0.5)),
        ((2, 2), (1, 2), (2, 3), (1, 1)),
    )
    limits = [{"product": f"P{number}", "max_sublots": most} for number, most in enumerate((2, 4, 3), 1)]
    stages = [f"Stage {number}" for number in (1, 2, 3, 4)]
    return _line(stages, times, (2000, 2500, 1800), {"intermingling": False}, products=limits)
