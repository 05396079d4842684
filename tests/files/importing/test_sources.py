"""Every kind of file gives the same plant, and a bad one gives a clear refusal."""

import random
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from lsdesk.files.importing import extraction
from lsdesk.files.importing.choices import Choices
from lsdesk.files.importing.layout import matrix
from lsdesk.files.importing.sources import cells
from lsdesk.files.importing.sources.row_text import RowText
from lsdesk.files.progress import Cancelled
from lsdesk.files.reading import read_problem
from lsdesk.model.errors import FileError
from tests.files.importing.books import (
    MACHINES,
    ORDERS,
    PLANT,
    ROUTINGS,
    cell,
    column,
    errors,
    essence,
    notes,
    plant,
    save_csv,
    save_workbook,
    values,
)

# The plant as LibreOffice saves it, with padded codes, merged cells, time cells and formulas. The faulty
# ones have #N/A in Routings E3.
DATA = Path(__file__).parent / "data"
SAVED = ["xls", "ods", "xlsx"]


def rewrite(path, change, part="xl/worksheets/sheet4.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[part].decode()).encode()
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (parts | {part: changed}).items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def workbook(tmp_path):
    return save_workbook(tmp_path / "plant.xlsx", PLANT)


@pytest.mark.parametrize("ending", SAVED)
def test_workbooks_of_every_kind(clean, ending):
    assert essence(read_problem(DATA / f"plant.{ending}")) == clean
    (error,) = errors(read_problem(DATA / f"faulty.{ending}"))
    assert error.startswith("Routings E3 (Setup time): it shows the error #N/A")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_csv_in_any_usual_encoding_and_separator(tmp_path, clean, encoding, separator):
    assert essence(read_problem(save_csv(tmp_path, PLANT, encoding, separator))) == clean


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Токарный станок", "Фрезерный станок"]), ("cp932", ["旋盤その一", "フライス盤"])],
)
def test_other_scripts_are_recognised(tmp_path, encoding, names):
    loaded = read_problem(save_csv(tmp_path, {"Machines": [["Machine"], *zip(names)]}, encoding))
    assert [row["machine"] for row in loaded.problem.rows("machines")] == names
    assert encoding in notes(loaded)


def test_an_encoding_can_be_chosen(tmp_path):
    save_csv(tmp_path, {"Machines": [["Machine"], ["Piła"]]}, "cp1250")
    assert read_problem(tmp_path, Choices(encoding="cp1250")).problem.rows("machines")[0]["machine"] == "Piła"


def test_one_csv_or_several(tmp_path, clean):
    save_csv(tmp_path, {"a": ROUTINGS, "b": ORDERS, "all": [*ROUTINGS, [], *ORDERS]})
    assert essence(read_problem([tmp_path / "a.csv", tmp_path / "b.csv"])) == clean
    assert essence(read_problem(tmp_path / "all.csv")) == clean


def test_what_excel_adds_to_csv_is_taken_off(tmp_path, clean):
    save_csv(tmp_path, plant(Orders=cell(cell(ORDERS, 2, 1, '="00036"'), 2, 0, "'4711")), separator=";")
    (tmp_path / "Orders.csv").write_bytes(b"sep=;\r\n" + (tmp_path / "Orders.csv").read_bytes() + b";;;\r\n\x1a")
    assert essence(read_problem(tmp_path)) == clean


def test_a_single_column_may_hold_commas(tmp_path):
    (tmp_path / "Machines.csv").write_text("Machine\nSaw, large\nSaw, small\n")
    assert [row["machine"] for row in read_problem(tmp_path).problem.rows("machines")] == ["Saw, large", "Saw, small"]


def test_a_comma_between_cells_means_a_decimal_point(tmp_path):
    sheets = plant(Routings=column(ROUTINGS, 3, "Unit time", ["1.125", 1, 1, 1, 1]))
    assert values(read_problem(save_csv(tmp_path, sheets)), "routings", "unit_time")[0] == 1.125
    assert read_problem(save_csv(tmp_path, sheets, separator=";")).report.questions == {"decimal"}


def test_a_decimal_comma_that_shifts_a_row_is_an_error(tmp_path):
    save_csv(tmp_path, plant(Routings=[*ROUTINGS[:5], ["Hub Ø40", 20, "Paint", 0, 75, 90]]))
    assert errors(read_problem(tmp_path))[0].startswith("Routings F6: the row has more cells than there are titles")


@pytest.mark.parametrize("error", ["#N/A", "#NV", "#WERT!", "#¡VALOR!", "#####"])
def test_an_error_in_csv_is_no_name(tmp_path, error):
    loaded = read_problem(save_csv(tmp_path, plant(Machines=[*MACHINES, [error]])))
    assert errors(loaded) == [f"Machines A5 (Machine): it shows the error {error}. Fix the formula, or type the value."]


def test_an_open_quotation_mark_does_not_swallow_rows(tmp_path):
    (tmp_path / "Orders.csv").write_text('Order,Product,Quantity,Note\n1,A,5,"rush\n2,A,6,\n3,A,7,\n')
    with pytest.raises(FileError, match="quotation mark near row 2"):
        read_problem(tmp_path)


def test_web_pages_and_text_under_the_ending_xls(tmp_path, clean):
    rows = "".join(f"<tr>{''.join(f'<td>{each}&nbsp;' for each in row)}" for row in ROUTINGS)
    (tmp_path / "a.xls").write_text(f"<html><table>{rows}</table></html>", encoding="utf-8")
    save_csv(tmp_path, {"b": ORDERS}, "utf-16", "\t")
    assert essence(read_problem([tmp_path / "a.xls", (tmp_path / "b.csv").rename(tmp_path / "b.xls")])) == clean


def test_excel_2003_xml(tmp_path, clean):
    def data(value):
        kind = "String" if isinstance(value, str) else "Number" if isinstance(value, int | float) else "DateTime"
        return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    sheets = (
        f'<Worksheet ss:Name="{name}"><Table>{"".join(f"<Row>{each}</Row>" for each in lines)}</Table></Worksheet>'
        for name, rows in PLANT.items()
        if (lines := ["".join(map(data, row)) for row in rows])
    )
    (tmp_path / "a.xls").write_text(f'<?xml version="1.0"?><Workbook>{"".join(sheets)}</Workbook>', encoding="utf-8")
    assert essence(read_problem(tmp_path / "a.xls")) == clean


def test_formulas_count_by_their_cached_value(workbook):
    rewrite(workbook, lambda xml: xml.replace("<v>1200</v>", "<f>120*10</f><v>1200</v>"))
    assert values(read_problem(workbook), "orders", "quantity") == [1200, 80]


def test_the_zero_that_a_library_stores_for_a_formula_is_no_value(workbook):
    rewrite(workbook, lambda xml: xml.replace("<v>1200</v>", "<f>120*10</f><v>0</v>"))
    assert "Orders C2 (Quantity): its formula was never calculated" in errors(read_problem(workbook))[0]


def test_prefixed_xml_without_cell_addresses(workbook, clean):
    rewrite(
        workbook,
        lambda xml: re.sub(r"<(/?)(\w)", r"<\1x:\2", re.sub(r' r="\w+"', "", xml)).replace("xmlns=", "xmlns:x="),
    )
    assert essence(read_problem(workbook)) == clean


def test_formatted_empty_rows_count_for_nothing(workbook, clean, monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS", 20)
    empty = "".join(f'<row r="{n}"><c r="XFD{n}" s="1"/></row>' for n in (*range(4, 100), 1_048_576))
    assert (
        essence(read_problem(rewrite(workbook, lambda xml: xml.replace("</sheetData>", f"{empty}</sheetData>"))))
        == clean
    )


def test_too_many_rows_are_refused(workbook, monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS", 10)
    with pytest.raises(FileError, match="limit for one import is 10 filled rows"):
        read_problem(workbook)


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_too_many_cells_are_refused_before_a_row_is_read(ending, monkeypatch):
    monkeypatch.setattr("lsdesk.files.importing.sources.archive._WORTH_COUNTING", 0)
    monkeypatch.setattr(cells, "MOST_CELLS", 35)
    monkeypatch.delattr(RowText, "batches")
    with pytest.raises(FileError, match="35 filled cells"):
        read_problem(DATA / f"plant.{ending}")


def test_cells_that_show_nothing_do_not_count_beforehand(tmp_path, clean, monkeypatch):
    monkeypatch.setattr("lsdesk.files.importing.sources.archive._WORTH_COUNTING", 0)
    monkeypatch.setattr(cells, "MOST_CELLS", 100)
    path = shutil.copy(DATA / "plant.xlsx", tmp_path)
    rewrite(path, lambda xml: xml.replace("</sst>", "<si><t> </t></si></sst>"), "xl/sharedStrings.xml")
    blanks = '<c t="s"><v>20</v></c><c t="str"><f>""</f><v></v></c><c t="inlineStr"><is><t> </t></is></c>' * 100
    rewrite(path, lambda xml: xml.replace("</sheetData>", f'<row r="9">{blanks}</row></sheetData>'))
    assert essence(read_problem(path)) == clean


def test_what_unpacks_to_too_much_is_refused_unread(workbook):
    content = bytearray(workbook.read_bytes())
    entry = content.rindex(b"xl/worksheets/sheet4.xml") - 46  # in the archive's directory
    content[entry + 24 : entry + 28] = (1_900_000_000).to_bytes(4, "little")
    workbook.write_bytes(content)
    with pytest.raises(FileError, match="1,900 MB, and the limit is"):
        read_problem(workbook)


def test_entities_are_not_expanded(workbook):
    with pytest.raises(FileError, match="damaged"):
        read_problem(rewrite(workbook, lambda xml: f'<!DOCTYPE w [<!ENTITY a "b">]>{xml}'))


def test_progress_rises_and_can_cancel(workbook):
    shares = []
    read_problem(workbook, on_progress=shares.append)
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] <= 1

    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_problem(workbook, on_progress=cancel)


@pytest.mark.parametrize("ending", SAVED)
def test_damage_anywhere_gives_a_message_or_a_problem(tmp_path, ending):
    rng, content, path = random.Random(1), (DATA / f"plant.{ending}").read_bytes(), tmp_path / f"plant.{ending}"
    refusals = []
    for _ in range(60):
        place = rng.randrange(len(content))
        path.write_bytes(content[:place] + rng.randbytes(4) + content[place + 4 :] * (rng.random() < 0.8))
        try:
            read_problem(path)
        except FileError as error:
            refusals.append(str(error))
    assert refusals
    assert all("workbook" in each for each in refusals)


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "Machines.csv").write_bytes("Machine\nSäge\n".encode() + "Fräse\n".encode("cp1252"))
    assert [row["machine"] for row in read_problem(tmp_path).problem.rows("machines")] == ["Säge", "Fräse"]


def test_codes_that_a_program_wrote_as_floats(tmp_path, clean):
    assert (
        essence(read_problem(save_csv(tmp_path, plant(Orders=column(ORDERS, 0, "Order", [4711.0, 4712.0]))))) == clean
    )


def test_a_long_remark_is_harmless_and_a_long_name_is_not_cut_short(read):
    loaded = read(plant(Orders=column(cell(ORDERS, 2, 0, "x" * 600), 4, "Notes", ["y" * 30_000] * 2)))
    assert errors(loaded) == ["Orders A2 (Order): it has more than 500 characters. Use a shorter name."]


def test_a_matrix_counts_by_its_times(read, monkeypatch):
    monkeypatch.setattr(matrix, "MOST_ROWS", 2)
    with pytest.raises(FileError, match="limit of 2 times"):
        read({"S": [["Product", "Quantity", "Saw", "Mill", "Paint"], ["A", 1, 1, 2, 3]]})


def test_a_file_that_is_wrong_throughout_is_refused_with_an_example(read, monkeypatch):
    monkeypatch.setattr(extraction, "MOST_FAULTS", 2)
    with pytest.raises(FileError, match='among them Routings D4: "c" is not a time'):
        read(plant(Routings=column(ROUTINGS, 3, "Unit time", "abcde")))


def test_a_row_without_end_is_refused_unread(tmp_path):
    (tmp_path / "orders.csv").write_text("Product,Quantity\n" + "1," * 20_000)
    with pytest.raises(FileError, match="limit of 16,384 cells"):
        read_problem(tmp_path / "orders.csv")


def test_the_cells_of_a_web_page_count_too(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MOST_CELLS", 10)
    (tmp_path / "orders.xls").write_text("<table><tr>" + "<td>1" * 11 + "</table>")
    with pytest.raises(FileError, match="10 filled cells"):
        read_problem(tmp_path / "orders.xls")
