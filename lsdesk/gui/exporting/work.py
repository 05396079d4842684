"""What the Export commands do on a background thread. Nothing here touches the window."""

from pathlib import Path

from lsdesk.files.progress import OnProgress, cancellable
from lsdesk.files.writing import write_send_ahead
from lsdesk.gui.jobs import Channel
from lsdesk.model.errors import FileError, LsdeskError
from lsdesk.model.figures import measure
from lsdesk.model.headline import send_ahead_cost
from lsdesk.model.problem import Problem
from lsdesk.model.result import Result, checked_bound
from lsdesk.model.shop import Shop
from lsdesk.model.validation import checked_shop
from lsdesk.model.verify import verify
from lsdesk.model.wording import format_count


def reporter(channel: Channel) -> OnProgress:
    return cancellable(channel.report, channel.stopping.is_set)


def modelled_shop(problem: Problem) -> Shop:
    from lsdesk.solve.milp import refusal

    shop = checked_shop(problem)
    if reason := refusal(shop, way_out="Export the data instead"):
        raise LsdeskError(reason)
    return shop


def export_send_ahead(best: Result, path: Path, seconds: float, channel: Channel) -> str:
    from lsdesk.studies.send_ahead import plan_with_send_ahead

    simple = plan_with_send_ahead(best, seconds, stop=channel.stopping.is_set)
    write_send_ahead(best, simple, path, reporter(channel))
    return send_ahead_cost(best, simple)


def checked_schedule(path: Path, problem: Problem, known: Result | None, channel: Channel) -> Result:
    """`known` is a result for the same problem, whose bound and unsplit plan still hold."""
    from lsdesk.files.plans import read_plan

    shop = checked_shop(problem)
    plan = read_plan(path, shop)
    if violations := verify(shop, plan):
        verdict = f"{path.name} has {format_count(len(violations), 'violation')}, so the plan stays as it was."
        raise FileError("\n".join([verdict, *violations]))
    figures = measure(shop, plan)
    reporter(channel)(1)  # if cancelled meanwhile, the plan stays
    if known is None:
        return Result(shop, plan, figures, bound=0.0)
    return Result(shop, plan, figures, checked_bound(known.bound, figures.objective), known.unsplit)
