"""The choice that scrap leaves: a smaller order, or making the units again. Until it is made, they are made again."""

from lsdesk.model.columns import Row
from lsdesk.model.problem import Problem
from lsdesk.model.shop import Shop


def open_scrap(shop: Shop) -> dict[str, float]:
    """The units that await that choice, by order."""
    return {order.name: order.open_scrap for order in shop.orders.values() if order.open_scrap}


def make_again(problem: Problem, shop: Shop, order: str) -> Problem:
    return _settled(problem, shop, order, 0)


def shrink_order(problem: Problem, shop: Shop, order: str) -> Problem:
    """The order becomes smaller by its open scrap."""
    known = shop.orders[order]

    def with_its_count(report: Row) -> Row:
        """A complete step has made what the order needed before it shrank."""
        step = known.product.steps.get(report.get("step", ""))
        if report.get("order") != order or not step or not report.get("complete") or "opening" in report:
            return report
        passed_on = max((known.product.steps[name].started for name in step.feeds), default=1)
        return {**report, "opening": (known.quantity - known.from_stock) * passed_on}

    problem = problem.with_rows("reported", map(with_its_count, problem.rows("reported")))
    return _settled(problem, shop, order, known.open_scrap)


def _settled(problem: Problem, shop: Shop, order: str, fewer: float) -> Problem:
    known = shop.orders[order]
    scrap = max(known.record.scrap.values(), default=0) if known.record else 0
    cells = {"scrap_settled": scrap} | ({"quantity": round(known.quantity - fewer, 9)} if fewer else {})
    rows = ({**row, **cells} if row.get("order") == order else row for row in problem.rows("orders"))
    return problem.with_rows("orders", rows)
