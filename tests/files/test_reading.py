import json
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsdesk.files.examples import examples
from lsdesk.files.project import Project, write_project
from lsdesk.files.reading import read_problem
from lsdesk.files.writing import write_problem
from lsdesk.model.errors import FileError
from lsdesk.model.problem import Problem


def shop(machines=("M",), products=("A",), /, **more):
    return Problem.from_dict(
        {
            "machines": [{"machine": name} for name in machines],
            "routings": [
                {"product": product, "step": step, "machine": step, "unit_time": 0.001}
                for product in products
                for step in machines
            ],
            "orders": [{"order": name, "product": name, "quantity": 1250} for name in products],
            **more,
        }
    )


def read_text(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return read_problem(folder / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_json(tmp_path, encoding):
    problem = shop(["Säge"])
    (tmp_path / "a.JSON").write_text(json.dumps(problem.to_dict(), ensure_ascii=False), encoding=encoding)
    loaded = read_problem(tmp_path / "a.JSON")
    assert (loaded.problem, loaded.findings) == (problem, ())


def test_a_project(tmp_path):
    write_project(Project(shop()), tmp_path / "a.lsdesk")
    assert read_problem(tmp_path / "a.lsdesk").problem == shop()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"orders": [\n', "line 2, column 1"),
        ("a.json", "[]", "not a problem"),
        ("a.json", "[" * 100_000, "cannot be read"),
        ("a.json", '{"orders": [], "orders": []}', '"orders" twice'),
        ("a.xlsx", "hello", "not a workbook"),
        ("a.xlsx", "", "is empty"),
        ("a.csv", "a\x00\x00\x00\x00b", "neither a workbook nor text"),
        ("a.pdf", "%PDF", "does not read .pdf"),
        ("a.txt", "2 2\n0 1 1 2\n", "2 jobs but has 1"),
        ("a.txt", "2 2\n0 1 1 2\n0 1 1\n", "Line 3"),
        ("a.txt", "2 2\n0 1 1 2\n0 1 2 5\n", "Line 3"),
        ("a.fjs", "1 2 1\n2 1 1 5 1 2\n", "Line 2"),
    ],
    ids=lambda value: value[:20],
)
def test_an_unreadable_file_is_refused_by_name(tmp_path, name, text, message):
    with pytest.raises(FileError, match=message) as refusal:
        read_text(tmp_path, name, text)
    assert name in str(refusal.value)


def test_a_missing_file_and_an_empty_folder(tmp_path):
    with pytest.raises(FileError, match="There is no file"):
        read_problem(tmp_path / "a.xlsx")
    with pytest.raises(FileError, match="holds no CSV"):
        read_problem(tmp_path)


@pytest.mark.parametrize(
    ("name", "text", "routings"),
    [
        ("a.txt", "# two jobs\n2 2\n1 3 0 4\n\n0 5\t1 6 \n", "J1 1 M1 3, J1 2 M0 4, J2 1 M0 5, J2 2 M1 6"),
        ("la99", "+++\ninstance la99\n1 2\n2 3 1 4.5\n+++\n", "J1 1 M2 3, J1 2 M1 4.5"),
        ("a.fjs", "1 2 1.5\n2 2 1 3 2 4 1 2 5\n", "J1 1 M1 3, J1 1 M2 4, J1 2 M2 5"),
        ("a.txt", "1 2\n2 2 0 3 1 4 1 1 5\n", "J1 1 M0 3, J1 1 M1 4, J1 2 M1 5"),
    ],
)
def test_job_shop_instances(tmp_path, name, text, routings):
    loaded = read_text(tmp_path, name, text)
    assert loaded.findings == ()
    assert ", ".join(" ".join(map(str, row.values())) for row in loaded.problem.rows("routings")) == routings
    assert {row["quantity"] for row in loaded.problem.rows("orders")} == {1}


def assert_comes_back(problem, folder):
    write_problem(problem, folder / "out.xlsx")
    loaded = read_problem(folder / "out.xlsx")
    assert loaded.problem.to_dict() == problem.with_settings(time_unit=problem.setting("time_unit")).to_dict()
    assert loaded.report.findings == []


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.title)
def test_an_exported_example_imports_unchanged(tmp_path, example):
    assert_comes_back(read_problem(example.path).problem, tmp_path)


def test_awkward_data_imports_unchanged(tmp_path):
    names = [
        "Total",
        "Machine",
        "Product",
        "Order",
        "=1+1",
        "#N/A",
        "-",
        "n/a",
        "a",
        "A",
        " a ",
        "007",
        "1,5",
        "min",
        '"',
        "All",
        "Page 1 of 2",
        "1.2E+11",
    ]
    moments = [46455, 20270309, -5.5, date(2027, 3, 9), datetime(2027, 3, 9), datetime(2027, 3, 9, 6, 0, 30)]
    problem = shop(
        names,
        names,
        settings={"start": "2027-03-01T06:00", "time_unit": "s", "name": "-", "now": 46455, "whole_units": False},
        products=[{"product": name, "family": name} for name in names],
        orders=[{"order": str(n), "product": "a", "quantity": 1, "due": at} for n, at in enumerate(moments)],
        downtime=[{"machine": "All", "from": date(2027, 3, 2), "to": date(2027, 3, 4)}],
        shifts=[{"calendar": "Unused", "day": "Sun", "from": "22:00", "to": "24:00"}],
    )
    assert_comes_back(problem, tmp_path)


NAMES = st.lists(st.text(min_size=1, max_size=6).filter(str.strip), min_size=1, max_size=3, unique=True)


@settings(max_examples=30)
@given(NAMES, NAMES)
def test_any_names_import_unchanged(tmp_path_factory, machines, products):
    assert_comes_back(shop(machines, products), tmp_path_factory.mktemp("out"))
