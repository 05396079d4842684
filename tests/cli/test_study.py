import openpyxl
import pytest
from PySide6.QtGui import QImage

import lsdesk
from lsdesk.cli import main
from lsdesk.palette import BAR_COLOURS
from lsdesk.studies.catalogue import STUDIES
from tests.model.shops import order, problem_with, route

QUICKLY = ["--iterations", "20"]
OWN_FLAGS = {"quote": ["--product", "P", "--quantity", "3"], "machines": ["--combine", "=Saw-1+1, Mill+2"]}


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    routings = [route("P", "10", "=Saw-1", 1, setup_time=1), route("P", "20", "Mill", 2)]
    machines = [{"machine": "=Saw-1"}, {"machine": "Mill"}]
    lsdesk.save(problem_with(machines=machines, routings=routings, orders=[order(due=40)]), "shop.json")
    return "shop.json"


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_is_printed_and_exported_with_its_chart(qapp, shop, capsys, name):
    assert main(["study", name, shop, *QUICKLY, *OWN_FLAGS.get(name, ()), "-o", "out.xlsx", "-o", "out.png"]) == 0
    printed, book = " ".join(capsys.readouterr().out.split()), openpyxl.load_workbook("out.xlsx")
    front, figures = book["Answer"], book["Figures"]
    assert printed.startswith(f"{STUDIES[name].question} {front['A2'].value}")
    assert all(row[0].value in printed and row[0].data_type != "f" for row in figures.rows)
    assert isinstance(figures["B2"].value, int | float)
    (chart,) = front._charts
    assert chart.series[0].val.numRef.f.startswith("'Chart data'!$B$2")
    picture = QImage("out.png")
    grid = [(x, y) for x in range(0, picture.width(), 9) for y in range(0, picture.height(), 9)]
    assert {picture.pixelColor(*spot).name().upper() for spot in grid} & set(BAR_COLOURS.values())


def test_a_combination_may_name_centres_with_signs_in_them(shop, capsys):
    assert main(["study", "machines", shop, *QUICKLY, *OWN_FLAGS["machines"]]) == 0
    assert "=Saw-1 +1 machine, Mill +2 machines" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("quote", "--product and --quantity"),
        ("rules --up-to 3", "belongs to the study sublots"),
        ("sublots --up-to 5000", "at most 1000"),
        ("machines --combine Mil+1", 'Did you mean "Mill"'),
        ("machines --combine Mill-1", "cannot spare"),
        ("rules -o out.pdf", ".xlsx, .png"),
    ],
)
def test_bad_usage_is_refused_before_any_work(shop, capsys, words, complaint):
    name, *flags = words.split()
    assert main(["study", name, shop, *flags]) == 2
    assert complaint in capsys.readouterr().err


@pytest.mark.parametrize("flags", ["--combine Mill", "--combine Mill+1,Saw", "--quantity nan", "--up-to 1"])
def test_a_malformed_flag_is_a_usage_error(shop, capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["study", "machines", shop, *flags.split()])
    assert "should be" in capsys.readouterr().err
