"""The exact method: a mixed-integer model, written with PuLP and solved by HiGHS."""

from pathlib import Path

from lsdesk.model.errors import LsdeskError
from lsdesk.model.shop import Shop
from lsdesk.solve.context import SolveContext
from lsdesk.solve.milp.background import run_in_background
from lsdesk.solve.milp.scope import binaries, refusal

__all__ = ["binaries", "export_model", "refusal", "run"]

# PuLP and HiGHS are imported only on use, so that asking for a refusal costs nothing.


def run(context: SolveContext, *, is_cold: bool = False) -> None:
    """Runs HiGHS and reports its incumbents and bound until the context is over. The shop must have no `refusal`.

    Once a plan is optimal, it briefly looks for one that is as good with fewer sublots or less setup time.
    A cold run takes no warm starts. It then branches differently, and may be much quicker or much slower.
    """
    from lsdesk.solve.milp.solving import Exchange

    run_in_background(
        lambda: Exchange(context, is_cold=is_cold).run(), lambda: context.is_over if is_cold else context.is_ended
    )


def export_model(shop: Shop, path: Path | str) -> None:
    """Writes the model for another solver: in MPS format if `path` ends in .mps, else in LP format."""
    if reason := refusal(shop, way_out="Plan without an .lp or .mps file"):
        raise LsdeskError(reason)
    from lsdesk.solve.milp.building import build

    build(shop).write(Path(path))
