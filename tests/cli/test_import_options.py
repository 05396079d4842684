import argparse
from datetime import date

import pytest

from lsdesk.cli.import_options import add_import_options, loaded_lines, read_input
from lsdesk.files.reading import read_problem
from lsdesk.model.errors import FileError
from tests.files.importing.books import ORDERS, ROUTINGS, cell, column, errors, plant, save_workbook, values


@pytest.fixture
def read(tmp_path):
    orders = [ORDERS[0], ["4711", "00036", "1,250", "03/04/2027"]]
    sheets = plant(Routings=cell(ROUTINGS, 1, 4, "VGW01"), Orders=orders, Rush=[ORDERS[0], ["9", "00036", 1]])
    path = save_workbook(tmp_path / "plant.xlsx", sheets)
    parser = argparse.ArgumentParser()
    add_import_options(parser)
    return lambda options: read_input(path, parser.parse_args(options.split()))


def test_a_refusal_names_the_option_that_settles_it(read):
    number, day = errors(read(""))
    assert "--decimal point" in number
    assert "--dates dmy" in day


def test_the_options_settle_everything(read):
    loaded = read("--decimal point --dates dmy --sheet rush=orders --column Routings!VGW01=setup_time --unit vgw01=h")
    assert loaded.findings[-1].message == "read together as the orders."
    assert values(loaded, "orders", "quantity") == [1250, 1]
    assert values(loaded, "orders", "due")[0] == date(2027, 4, 3)
    assert values(loaded, "routings", "setup_time")[0] == 900


def test_an_option_for_a_title_that_is_not_there_is_refused(read):
    with pytest.raises(FileError, match=r'no sheet or title "VGW1"\. Did you mean "VGW01"'):
        read("--unit VGW1=h")


@pytest.mark.parametrize(
    "option",
    [
        "--unit A=kg",
        "--column A=colour",
        "--sheet orders",
        "--encoding klingon",
        "--lookup A=B",
        "--constant colour=red",
        "--accept all",
    ],
)
def test_a_wrong_option_is_bad_usage(read, option):
    with pytest.raises(SystemExit, match="2"):
        read(option)


def test_choices_are_saved_and_taken_from_a_file(read, tmp_path):
    first = read(f"--decimal point --dates dmy --constant Orders!weight=2 --save-mapping {tmp_path / 'm.json'}")
    assert read(f"--mapping {tmp_path / 'm.json'}").problem == first.problem
    assert values(first, "orders", "weight") == [2]
    assert values(read(f"--mapping {tmp_path / 'm.json'} --dates mdy"), "orders", "due") == [date(2027, 3, 4)]


def test_repeated_filters_add_up(read):
    loaded = read("--decimal point --dates dmy --omit Machine=Mill --omit Machine=Paint")
    assert values(loaded, "machines", "machine") == ["Säge 1"]


def test_the_command_line_keeps_its_defaults_and_warns_first(tmp_path):
    orders = column(ORDERS, 4, "Release", [date(2020, 1, 6)] * 2)
    loaded = read_problem(save_workbook(tmp_path / "a.xlsx", plant(Settings=None, Orders=orders)))
    assert (loaded.problem.setting("start").year, loaded.problem.setting("objective")) == (2020, "makespan")
    start, goal, *_ = loaded_lines(loaded)
    assert ("--set start=" in start, "--set objective=tardiness" in goal) == (True, True)
    assert not any("--set" in line for line in loaded_lines(loaded, {"start", "objective"}))
