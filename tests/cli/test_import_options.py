import argparse
from datetime import date

import pytest

from lsdesk.cli.import_options import add_import_options, read_input
from lsdesk.model.errors import FileError
from tests.files.importing.books import ORDERS, ROUTINGS, cell, errors, plant, save_workbook, values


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


@pytest.mark.parametrize("option", ["--unit A=kg", "--column A=colour", "--sheet orders", "--encoding klingon"])
def test_a_wrong_option_is_bad_usage(read, option):
    with pytest.raises(SystemExit, match="2"):
        read(option)
