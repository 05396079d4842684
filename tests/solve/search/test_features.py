"""Every shortcut of the search stands aside for a rule that it has never heard of."""

import pytest

from benchmarks.shops import flow_line, job_shop, plant
from lsdesk import LsdeskError, solve
from lsdesk.model.shop import Shop
from lsdesk.solve.schedule import encoding
from lsdesk.solve.schedule.decoder import Decoder
from lsdesk.solve.search.annealing import INCREMENTALLY, WITH_BEST_SIZES
from lsdesk.solve.search.sizing.program import SizingProgram

UNKNOWN = "a rule of tomorrow"
SHOPS = [
    job_shop(1, 8, 5),
    job_shop(1, 2, 3, whole_units=False),
    job_shop(1, 3, 3, no_wait=True),
    job_shop(1, 2, 2, objective="cost", wip_cost=1),
    flow_line(1, 20, 6),
    plant(1, 80, overload=1.3, sublots="variable"),
]
SHORTCUTS = {
    "dispatch",
    "tabu_search",
    "iterate",
    "fill_gaps",
    "program",
    "blocks",
    "consistent",
    "cuts",
    "incremental",
}


def add_unknown_feature(monkeypatch):
    features = Shop.features.func
    monkeypatch.setattr(Shop, "features", property(lambda shop: features(shop) | {UNKNOWN}))


def shortcuts_taken(monkeypatch):
    taken, run, program = set(), Decoder.run, SizingProgram.__init__

    def recording(decoder, kernel, *arguments):
        timing, restriction = getattr(arguments[0], "timing", None), decoder.encoding.restriction
        flags = {"cuts": timing == WITH_BEST_SIZES, "incremental": timing == INCREMENTALLY}
        flags |= {"blocks": restriction.in_blocks, "consistent": restriction.is_consistent, kernel.__name__: True}
        taken.update(name for name, is_set in flags.items() if is_set)
        return run(decoder, kernel, *arguments)

    monkeypatch.setattr(Decoder, "run", recording)
    monkeypatch.setattr(SizingProgram, "__init__", lambda *a, **k: taken.add("program") or program(*a, **k))
    for problem in SHOPS:
        solve(problem, method="heuristic", iterations=2000, seconds=600, threads=1)
    return taken & SHORTCUTS


def test_these_shops_take_every_shortcut(monkeypatch):
    assert shortcuts_taken(monkeypatch) == SHORTCUTS


def test_a_rule_that_only_the_core_knows_switches_them_all_off(monkeypatch):
    add_unknown_feature(monkeypatch)
    monkeypatch.setattr(encoding, "SUPPORTED", encoding.SUPPORTED | {UNKNOWN})
    assert shortcuts_taken(monkeypatch) == set()


def test_a_rule_that_the_core_does_not_know_is_refused_by_name(monkeypatch):
    add_unknown_feature(monkeypatch)
    with pytest.raises(LsdeskError, match=UNKNOWN):
        solve(job_shop(1, 2, 2))
