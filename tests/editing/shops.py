"""A small shop that uses every table, and a plan for it that was worked out without the engine."""

from lsdesk.model.figures import measure
from lsdesk.model.plan import Operation, Plan
from lsdesk.model.problem import Problem
from lsdesk.model.result import Ending, Result
from lsdesk.model.validation import checked_shop


def rows(keys, *lines):
    return [{key: value for key, value in zip(keys.split(), line, strict=False) if value is not None} for line in lines]


def small_shop():
    return Problem.from_dict(
        {
            "settings": {"start": "2027-03-01T06:00"},
            "machines": rows(
                "machine group calendar", ("Saw", None, "Days"), ("Mill 1", "Milling"), ("Mill 2", "Milling")
            ),
            "products": rows("product family", ("Axle", "Steel"), ("Bush", "Brass")),
            "routings": rows(
                "product step machine unit_time setup_time",
                ("Axle", "10", "Saw", 1, 10),
                ("Axle", "20", "Milling", 2),
                ("Bush", "10", "Saw", 0.5),
                ("Bush", "20", "Mill 1", 1.5),
            ),
            "orders": rows("order product quantity due", ("A10", "Axle", 60, "2027-03-02"), ("A9", "Bush", 40)),
            "changeovers": rows("machine from to time", ("Saw", "Steel", "Brass", 20)),
            "shifts": rows(
                "calendar day from to", ("Days", "Mon", "06:00", "14:00"), ("Days", "Tue", "06:00", "14:00")
            ),
            "downtime": rows("machine from to", ("Saw", 2000, 2100)),
            "pins": rows("order step sublot machine quantity", ("A10", "20", 1, "Mill 2", 60)),
        }
    )


def small_result(problem=None):
    shop = checked_shop(problem or small_shop())
    plan = Plan(
        (
            Operation("A10", "10", 1, "Saw", 60, 0, 10, 70),
            Operation("A10", "20", 1, "Mill 2", 60, 70, 70, 190),
            Operation("A9", "10", 1, "Saw", 40, 70, 90, 110),
            Operation("A9", "20", 1, "Mill 1", 40, 110, 110, 170),
        )
    )
    figures = measure(shop, plan)
    return Result(shop, plan, figures, bound=150, unsplit=figures, ending=Ending.TIME_LIMIT, seconds=2.5)


def column(problem, table, key):
    return [row.get(key) for row in problem.rows(table)]
