"""A small works and its plan, made by hand, with one of everything that format 2 adds."""

from tests.model.shops import MONDAY, order, plan_of, result_of, route, shifts, shop_with


def works(**tables):
    """In hours from Monday 00:00. One Operator, who is away from 10 to 11, runs the Lathe with the Chuck.

    Shafts (S) and pins (T) share the Oven, gears (G) take a shaft each, and both sublots are at the Plater at once.
    """
    usual = {
        "machines": [
            {"machine": "Lathe", "calendar": "Days"},
            {"machine": "Oven", "kind": "batch"},
            {"machine": "Plater", "kind": "unlimited"},
        ],
        "shifts": shifts("Days", "Mon Tue Wed Thu Fri", "08:00", "16:00"),
        "routings": [
            route("Shaft", "10", "Lathe", 0.16, setup_time=1, scrap=0.2),
            route("Shaft", "20", "Oven", 0, sublot_time=2, load_size=40, recipe="Hot"),
            route("Pin", "10", "Oven", 0, sublot_time=2, load_size=40, recipe="Hot"),
            route("Gear", "10", "Plater", 0, sublot_time=4),
        ],
        "orders": [order("S", "Shaft", 20), order("T", "Pin", 10), order("G", "Gear", 20, due=19)],
        "resources": [
            {"resource": "Operator", "count": 1, "calendar": "Days"},
            {"resource": "Chuck", "count": 2, "kind": "tool"},
        ],
        "needs": [{"resource": name, "machine": "Lathe"} for name in ("Operator", "Chuck")],
        "downtime": [{"resource": "Operator", "from": 10, "to": 11}],
        "products": [{"product": "Bar", "on_hand": 15, "lead_time": 6}],
        "components": [{"product": "Gear", "component": "Shaft"}, {"product": "Shaft", "component": "Bar"}],
    }
    return shop_with({"start": MONDAY, "time_unit": "h"}, **usual | tables)


def planned_works():
    lines = ("S 10 1 Lathe 20 8 9 14", "S 20 1 Oven 20 14 16", "T 10 1 Oven 10 14 16")
    plating = ("G 10 1 Plater 10 16 20", "G 10 2 Plater 10 17 21")
    shop = works()
    plan = plan_of(*lines, *plating, pauses={0: [(10, 11)]})
    return result_of(shop, plan, unsplit=plan)
