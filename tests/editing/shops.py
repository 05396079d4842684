"""A small shop that uses the tables of format 1, a works, and a plan for it that was worked out without the engine."""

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


def small_works():
    """It uses every table of format 2. Pumps take a rotor, which takes blades."""
    return Problem.from_dict(
        {
            "settings": {"start": "2027-03-01T06:00", "split_penalty": 30},
            "machines": rows("machine calendar kind", ("Mill", "Days"), ("Bench", "Days"), ("Oven", None, "batch")),
            "products": rows("product on_hand lead_time", ("Rotor", 5), ("Seal", 10, 120)),
            "routings": rows(
                "product step machine unit_time setup_time scrap sublot_time load_size",
                ("Pump", "10", "Bench", 6, 10),
                ("Rotor", "10", "Mill", 2, 20, 0.2),
                ("Blade", "10", "Mill", 1),
                ("Blade", "20", "Oven", 0, None, None, 60, 50),
            ),
            "components": rows(
                "product component quantity", ("Pump", "Rotor"), ("Pump", "Seal", 2), ("Rotor", "Blade", 2)
            ),
            "orders": rows("order product quantity due", ("P1", "Pump", 20, "2027-03-02")),
            "resources": rows("resource count calendar kind", ("Setter", 2, "Days"), ("Jig", 1, None, "tool")),
            "needs": rows("resource machine product during", ("Setter", "Mill", None, "setup"), ("Jig", None, "Rotor")),
            "shifts": rows(
                "calendar day from to", ("Days", "Mon", "06:00", "14:00"), ("Days", "Tue", "06:00", "14:00")
            ),
            "downtime": rows("resource count from to", ("Setter", 1, 0, 240)),
            "overtime": rows("resource from to", ("Setter", 3000, 3060)),
            "deliveries": rows("product quantity at", ("Seal", 30, 90)),
            "reported": rows("order step done", ("P1", "10", 0)),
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
