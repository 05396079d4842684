"""Releasing an order locks its sizes."""

import pytest

from lsdesk import solve
from lsdesk.adjust.pins import lock_sizes, locked_orders, pin, unlock_sizes, unpin
from lsdesk.adjust.retime import RefusalError
from tests.adjust.plans import pinned, sizes, workshop


def test_planning_keeps_locked_sizes_and_splits_the_rest():
    locked = lock_sizes(workshop(), ["A"]).result
    assert locked_orders(locked) == {"A"}
    again = solve(locked.shop.problem, iterations=2000, method="heuristic")
    assert sizes(again, "A") == sizes(again, "A", "20") == [60]
    assert len(again.plan.operations) > 6


def test_unlocking_restores_the_data():
    before = workshop()
    unlocked = unlock_sizes(lock_sizes(before, ["A", "B"]).result, ["A", "B"]).result
    assert unlocked.shop.problem == before.shop.problem
    with pytest.raises(RefusalError, match="not locked"):
        unlock_sizes(unlocked, ["A"])


def test_pins_and_locks_leave_each_other_alone():
    key = ("A", "20", 1)
    both = lock_sizes(pin(workshop(), [key]).result, ["A"]).result
    assert pinned(both) == {key: 60, ("A", "10", 1): None}
    assert pinned(unlock_sizes(both, ["A"]).result) == {key: 60}
    unpinned = unpin(both, list(pinned(both))).result
    assert pinned(unpinned) == {key: None, ("A", "10", 1): None}
    assert locked_orders(unpinned) == {"A"}
