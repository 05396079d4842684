"""Draws the pictures of docs/rules.md: `python scripts/rule_pictures.py`.

Each shows the best plan of a tiny shop under two or three settings, on one time scale.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from lsdesk import Problem, Result, solve
from lsdesk.charts.gantt import AXIS_HEIGHT, Arrangement, Gantt, View, paint_gantt
from lsdesk.charts.offscreen import ensure_application
from lsdesk.charts.style import Style, font
from lsdesk.model.tables import TABLES
from lsdesk.model.validation import checked_shop
from lsdesk.model.wording import format_moment
from lsdesk.solve import milp
from lsdesk.solve.context import SolveContext

FOLDER = Path(__file__).parents[1] / "docs" / "images"
WIDTH, MARGIN, LABELS, LANE = 680, 14, 110, 26

Cells = dict[str, Any]


def step(machines: str, unit_time: float, **cells: Any) -> list[Cells]:
    return [{"machine": machine, "unit_time": unit_time, **cells} for machine in machines.split(", ")]


def shop(orders: Mapping[str, tuple[int, list[list[Cells]]]], **more: Any) -> Problem:
    """Each order has a product of its own, a quantity and steps. `more` holds tables and settings."""
    routings = [
        {"product": name, "step": str(10 * number), **row}
        for name, (_, steps) in orders.items()
        for number, rows in enumerate(steps, 1)
        for row in rows
    ]
    return Problem.from_dict(
        {
            "settings": {"max_sublots": 2} | {key: value for key, value in more.items() if key not in TABLES},
            "machines": [{"machine": name} for name in dict.fromkeys(row["machine"] for row in routings)],
            "routings": routings,
            "orders": [{"order": name, "product": name, "quantity": each} for name, (each, _) in orders.items()],
        }
        | {key: value for key, value in more.items() if key in TABLES}
    )


def setters(count: int) -> Problem:
    return shop(TWO_SETUPS, resources=[{"resource": "Setter", "count": count}], needs=SETTING, max_sublots=1)


def fired(*recipes: str) -> Problem:
    routes = ([step("Saw", 1), step("Oven", 0, sublot_time=30, load_size=20, recipe=each)] for each in recipes)
    return shop({name: (8, steps) for name, steps in zip("AB", routes, strict=True)}, machines=FIRED, max_sublots=1)


SAW_AND_MILL = {"A": (18, [step("Saw", 1), step("Mill", 2)])}
WITH_OVEN = {"A": (18, [step("Saw", 2), step("Mill", 1, sublot_time=2), step("Oven", 0, sublot_time=20)])}
WITH_SETUP = {"A": (18, [step("Saw", 1), step("Mill", 1, setup_time=8)])}
FAST_MIDDLE = {"A": (18, [step("Saw", 2), step("Mill", 1), step("Drill", 2)])}
SLOW_MIDDLE = {"A": (18, [step("Saw", 1), step("Mill", 2), step("Drill", 1)])}
OPPOSITES = {
    "A": (8, [step("Saw", 1), step("Mill", 3), step("Drill", 2)]),
    "B": (8, [step("Saw", 3), step("Mill", 1), step("Drill", 2)]),
}
CROSSING = {
    "A": (5, [step("Saw", 1), step("Mill", 4), step("Drill", 4), step("Wash", 1)]),
    "B": (5, [step("Saw", 4), step("Mill", 1), step("Drill", 1), step("Wash", 4)]),
}
PAINTS = {name: (10, [step("Booth", 1, setup_time=3)]) for name in ("Black", "Grey", "White")}
CLEANING = [{"from": dark, "to": light, "time": 15} for dark, light in (("Black", "Grey"), ("Black", "White"))]
CLEANING += [{"from": "Grey", "to": "White", "time": 15}]
PARTS = [step("Press", 1), step("Lathe", 2, after=[], transfer_time=4), step("Bench", 2, after=["10", "20"])]
SHIFT = {
    "start": "2027-03-01T08:00",
    "machines": [{"machine": "Saw"}, {"machine": "Mill", "calendar": "Day"}],
    "shifts": [
        {"calendar": "Day", "day": "Mon", "from": a, "to": b} for a, b in (("8:00", "12:00"), ("13:00", "18:00"))
    ],
}
TWO_SETUPS = {"A": (12, [step("Lathe", 1, setup_time=8)]), "B": (12, [step("Mill", 1, setup_time=8)])}
SETTING = [{"resource": "Setter", "during": "setup"}]
FIRED = [{"machine": "Saw"}, {"machine": "Oven", "kind": "batch"}]
GEARBOX = {"Shaft": (12, [step("Lathe", 2)]), "Gearbox": (6, [step("Bench", 3)])}
BILL = [{"product": "Gearbox", "component": "Shaft", "quantity": 2}]
THIRDS = {"sublots": "equal", "min_sublots": 3, "max_sublots": 3}

PICTURES = {
    "sizes": {
        "Unsplit": shop(SAW_AND_MILL, max_sublots=1),
        "Two equal sublots": shop(SAW_AND_MILL, sublots="equal"),
        "Two consistent sublots": shop(SAW_AND_MILL),
    },
    "variable": {"Consistent": shop(WITH_OVEN), "Variable": shop(WITH_OVEN, sublots="variable")},
    "packs": {"Any size": shop(SAW_AND_MILL), "Packs of 5": shop(SAW_AND_MILL, pack_size=5)},
    "alternatives": {"Either mill": shop({"A": (18, [step("Saw", 1), step("Mill 1, Mill 2", 3)])}, max_sublots=3)},
    "loads": {"Two recipes": fired("Harden", "Anneal"), "One recipe": fired("Harden", "Harden")},
    "crews": {"Two setters": setters(2), "One setter": setters(1)},
    "parts": {"Each gearbox takes two shafts": shop(GEARBOX, components=BILL, sublots="equal")},
    "assembly": {"The bench waits for both parts": shop({"A": (12, PARTS)}, sublots="identical")},
    "setups": {
        "Attached": shop(WITH_SETUP, sublots="equal"),
        "Detached": shop(WITH_SETUP, sublots="equal", setups="detached"),
    },
    "changeovers": {"Dark to light takes 15 min, all else 3": shop(PAINTS, changeovers=CLEANING, max_sublots=1)},
    "intermingling": {
        "Allowed": shop(OPPOSITES, sublots="equal", same_sequence=True),
        "Forbidden": shop(OPPOSITES, sublots="equal", same_sequence=True, intermingling=False),
    },
    "same-sequence": {
        "Each machine has its own sequence": shop(CROSSING, max_sublots=1),
        "Same sequence": shop(CROSSING, max_sublots=1, same_sequence=True),
    },
    "no-wait": {"Sublots may wait": shop(SLOW_MIDDLE, **THIRDS), "No wait": shop(SLOW_MIDDLE, **THIRDS, no_wait=True)},
    "no-idle": {"Gaps allowed": shop(FAST_MIDDLE, **THIRDS), "No idle": shop(FAST_MIDDLE, **THIRDS, no_idle="order")},
    "shifts": {"The mill stops from 12 to 13": shop({"A": (150, [step("Saw", 1), step("Mill", 2)])}, **SHIFT)},
    "pins": {
        "Sublot 2 is pinned to start on the saw at 20 min": shop(
            SAW_AND_MILL, pins=[{"order": "A", "step": "10", "sublot": 2, "start": 20}]
        )
    },
}


def best_plan(problem: Problem) -> Result:
    """By the exact method alone where it can, as that draws the same picture every time."""
    context = SolveContext(checked_shop(problem), 60)
    if not milp.refusal(context.shop):
        milp.run(context)
    return context.result() or solve(problem, seconds=3)


def caption_height(gantt: Gantt) -> int:
    return 22 if gantt.shop.clock.start else 2  # without dates, the upper half of the axis is free


def draw(results: Mapping[str, Result], path: Path) -> None:
    style = Style.for_paper()
    charts = {caption: Gantt(result, Arrangement(lane_height=LANE)) for caption, result in results.items()}
    end = 1.02 * max(result.figures.makespan for result in results.values())
    height = sum(caption_height(gantt) + AXIS_HEIGHT + gantt.height + MARGIN for gantt in charts.values())
    image = QImage(WIDTH, round(height + MARGIN), QImage.Format.Format_RGB32)
    image.fill(style.paper)
    with QPainter(image) as painter:
        top: float = MARGIN
        for caption, gantt in charts.items():
            line = QRectF(MARGIN, top, WIDTH - 2 * MARGIN, 20)
            frame = QRectF(MARGIN, top + caption_height(gantt), line.width(), AXIS_HEIGHT + gantt.height)
            paint_gantt(painter, gantt, View(frame, 0, end, LABELS), style)
            painter.setPen(style.ink)
            painter.setFont(font(13, bold=True))
            painter.drawText(line, Qt.AlignmentFlag.AlignLeft, caption)
            painter.setFont(font(12))
            finish = format_moment(gantt.shop.clock, gantt.result.figures.makespan)
            painter.drawText(line, Qt.AlignmentFlag.AlignRight, f"Finishes: {finish}")
            top = frame.bottom() + MARGIN
    image.save(str(path))


def main() -> None:
    ensure_application()
    for name, problems in PICTURES.items():
        draw({caption: best_plan(problem) for caption, problem in problems.items()}, FOLDER / f"rule-{name}.png")


if __name__ == "__main__":
    main()
