from itertools import combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsdesk.model.settings import Settings
from lsdesk.model.sizing import Sizing


def sizing(need, **rules):
    return Sizing.of(need, Settings(**rules))


@pytest.mark.parametrize(
    ("need", "rules", "counts"),
    [
        (100, {}, [1, 2, 3, 4]),
        (3, {}, [1, 2, 3]),
        (3, {"whole_units": False}, [1, 2, 3, 4]),
        (100, {"min_sublots": 3, "max_sublots": 3}, [3]),
        (2, {"min_sublots": 3}, [2]),
        (100, {"min_sublots": 6}, [6]),
        (100, {"max_sublot_size": 10}, [10]),
        (100, {"max_sublot_size": 25, "pack_size": 10}, [5]),
        (100, {"min_sublot_size": 40}, [1, 2]),
        (7, {"min_sublot_size": 40}, [1]),
        (100, {"max_sublots": 2, "max_sublot_size": 30}, []),
    ],
)
def test_the_counts_that_the_limits_allow(need, rules, counts):
    assert list(sizing(need, **rules).counts) == counts


@pytest.mark.parametrize(
    ("need", "rules", "sizes"),
    [
        (100, {}, [34, 33, 33]),
        (100, {"sublots": "identical"}, [34, 34, 34]),
        (1.5, {"whole_units": False}, [0.5, 0.5, 0.5]),
        (105, {"pack_size": 10}, [40, 35, 30]),
    ],
)
def test_the_most_even_split(need, rules, sizes):
    assert sizing(need, **rules).even_sizes(3) == sizes


@pytest.mark.parametrize(
    ("rules", "sizes", "words"),
    [
        ({}, [20] * 5, "5 sublots"),
        ({}, [50, 49], "makes 99"),
        ({"min_sublot_size": 30}, [80, 20], "below the minimum"),
        ({"max_sublot_size": 70}, [80, 20], "above the maximum"),
        ({}, [50.5, 49.5], "whole number"),
        ({"pack_size": 10}, [55, 45], "full packs"),
        ({"sublots": "equal"}, [51, 49], "not equal"),
        ({"sublots": "identical"}, [51, 49], "not identical"),
    ],
)
def test_each_limit_is_named_when_broken(rules, sizes, words):
    (violation,) = sizing(100, **rules).violations(sizes)
    assert words in violation


@settings(max_examples=300)
@given(
    need=st.integers(1, 14),
    sublots=st.sampled_from(["consistent", "equal"]),
    least=st.none() | st.integers(1, 6),
    most=st.none() | st.integers(2, 12),
    pack=st.none() | st.integers(2, 5),
)
def test_a_count_is_allowed_exactly_when_some_sizes_fit(need, sublots, least, most, pack):
    limits = sizing(need, sublots=sublots, max_sublots=4, min_sublot_size=least, max_sublot_size=most, pack_size=pack)
    possible = [
        count
        for count in range(1, 5)
        for splits in [combinations_with_replacement(range(1, need + 1), count)]
        if any(sum(sizes) == need and not any(limits.violations(sizes)) for sizes in splits)
    ]
    assert list(limits.counts) == possible
    assert not [violation for count in possible for violation in limits.violations(limits.even_sizes(count))]
