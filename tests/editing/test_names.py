import pytest

from lsdesk.editing.bill import with_part_orders
from lsdesk.editing.names import follow_rename, home_of, is_taken, renamed, uses_of_lost_names
from lsdesk.model.validation import validate
from tests.editing.shops import column, small_shop, small_works


def retyped(problem, table, number, key, name):
    rows = list(problem.rows(table))
    old, rows[number] = rows[number][key], {**rows[number], key: name}
    return follow_rename(problem, problem.with_rows(table, rows), (table, key), old, name)


IN_A_SHOP = [
    (("routings", "machine"), "Saw"),
    (("pins", "machine"), "Mill 2"),
    (("routings", "machine"), "Milling"),
    (("orders", "product"), "Axle"),
    (("changeovers", "from"), "Steel"),
    (("machines", "calendar"), "Days"),
    (("orders", "order"), "A10"),
]
IN_A_WORKS = [
    (("needs", "resource"), "Setter"),
    (("needs", "machine"), "Mill"),
    (("resources", "calendar"), "Days"),
    (("components", "component"), "Rotor"),
    (("deliveries", "product"), "Rotor"),
    (("deliveries", "product"), "Seal"),
    (("orders", "feeds"), "P1"),
]


@pytest.mark.parametrize(("place", "old"), IN_A_SHOP + IN_A_WORKS)
def test_a_name_changes_everywhere(place, old):
    before = small_shop() if (place, old) in IN_A_SHOP else with_part_orders(small_works())
    problem = renamed(before, home_of(before, place, old), old, "New")
    assert f"'{old}'" not in str(problem.to_dict())
    assert validate(problem) == []


def test_retyping_a_product_in_its_own_row_renames_it():
    problem = retyped(small_shop(), "products", 0, "product", "Shaft")
    assert column(problem, "orders", "product") == ["Shaft", "Bush"]
    assert validate(problem) == []


def test_retyping_a_reference_renames_nothing():
    assert column(retyped(small_shop(), "orders", 0, "product", "Shaft"), "products", "product") == ["Axle", "Bush"]


def test_moving_one_machine_to_a_new_work_centre_leaves_the_old_one():
    assert "Milling" in column(retyped(small_shop(), "machines", 1, "group", "Boring"), "routings", "machine")


def test_two_names_are_never_merged():
    assert is_taken(small_shop(), ("machines", "machine"), "Milling")
    assert column(retyped(small_shop(), "machines", 0, "machine", "Mill 1"), "routings", "machine").count("Saw") == 2


def test_what_uses_a_deleted_machine():
    before = small_shop()
    after = before.with_rows("machines", before.rows("machines")[1:])
    uses = {(use.table, use.row) for use in uses_of_lost_names(before, after, "machines")}
    assert uses == {("routings", 0), ("routings", 2), ("changeovers", 0), ("downtime", 0)}


@pytest.mark.parametrize("number", [0, 1])
def test_retyping_a_component_swaps_the_part_and_renames_nothing(number):
    assert column(retyped(small_works(), "components", number, "component", "Other"), "products", "product") == [
        "Rotor",
        "Seal",
    ]


def test_a_part_that_leaves_the_bill_is_lost_only_if_it_is_not_made_here():
    uses = uses_of_lost_names(small_works(), small_works().with_rows("components", []), "components")
    assert {(use.name, use.table) for use in uses} == {("Seal", "products"), ("Seal", "deliveries")}
