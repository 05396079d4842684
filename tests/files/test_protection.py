import os

import pytest

from lsdesk.files.protection import Inputs
from lsdesk.model.errors import FileError

with_links = pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")


def folder_of(parent, *names):
    folder = parent / "data"
    folder.mkdir()
    for name in names:
        (folder / name).write_text("theirs")
    return folder


def verdict(inputs, path):
    try:
        inputs.check_output(path)
    except FileError as error:
        return "replaces" if "it is the input" in str(error) else "joins"
    return "fine"


@pytest.mark.parametrize(
    ("present", "output", "expected"),
    [
        ("orders.csv", "orders.csv", "replaces"),
        ("orders.csv", "../data/./orders.csv", "replaces"),
        ("orders.csv", "plan.csv", "joins"),
        ("orders.csv", "plan.xlsx", "fine"),
        ("orders.csv plan.xlsx", "plan.xlsx", "fine"),
        ("orders.csv", "../orders.csv", "fine"),
        ("orders.xlsx", "orders.xlsx", "replaces"),
        ("orders.xlsx", "plan.xlsx", "joins"),
        ("orders.xlsx", "plan.CSV", "joins"),  # which would hide the workbooks
        ("orders.xlsx", "plan.json", "fine"),
    ],
)
def test_an_output_neither_replaces_nor_joins_the_tables_of_a_folder(tmp_path, present, output, expected):
    folder = folder_of(tmp_path, *present.split())
    assert verdict(Inputs().adding([folder]), folder / output) == expected


def test_beside_single_files_anything_else_may_be_written(tmp_path):
    folder = folder_of(tmp_path, "orders.csv", "routings.csv")
    inputs = Inputs().adding(folder.iterdir())
    assert [verdict(inputs, folder / name) for name in ("routings.csv", "plan.csv")] == ["replaces", "fine"]


@with_links
def test_links_are_followed_in_both_directions(tmp_path):
    folder = folder_of(tmp_path, "orders.csv")
    (tmp_path / "master.csv").write_text("theirs")
    (folder / "routings.csv").symlink_to(tmp_path / "master.csv")
    (folder / "latest.csv").symlink_to(tmp_path / "plan.csv")
    (tmp_path / "soft.csv").symlink_to(folder / "orders.csv")
    (tmp_path / "hard.csv").hardlink_to(folder / "orders.csv")
    (tmp_path / "alias").symlink_to(folder)
    inputs = Inputs().adding([tmp_path / "alias"])
    for name in ("master.csv", "soft.csv", "hard.csv", "data/orders.csv", "alias/routings.csv"):
        assert verdict(inputs, tmp_path / name) == "replaces"
    assert verdict(inputs, folder / "latest.csv") == verdict(inputs, tmp_path / "alias" / "new.csv") == "joins"


@with_links
def test_the_open_project_may_be_replaced_only_by_a_project(tmp_path):
    project = folder_of(tmp_path, "shop.lsdesk") / "shop.lsdesk"
    (tmp_path / "plan.xlsx").symlink_to(project)
    inputs = Inputs().adding([project]).with_project(project)
    assert (verdict(inputs, project), verdict(inputs, tmp_path / "plan.xlsx")) == ("fine", "replaces")
