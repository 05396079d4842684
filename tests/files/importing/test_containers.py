"""Workbooks as programs other than Excel write them."""

import quopri
import re
import struct
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl.workbook.defined_name import DefinedName

from lsdesk.files.importing.sources import read_sheets
from lsdesk.files.importing.sources.cells import FormattedNumber, as_text
from lsdesk.files.reading import read_problem
from lsdesk.model.errors import FileError
from tests.files.importing.books import ORDERS, PLANT, ROUTINGS, cell, essence, plant, save_workbook, values
from tests.files.importing.test_sources import DATA, rewrite


@pytest.fixture
def opened(tmp_path):
    """The sheets of a file with this content, as rows of text."""

    def opened(content, name="list.xls"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        sheets = read_sheets([tmp_path / name])
        return {each.name: [list(map(as_text, row.values())) for row in each.rows.values()] for each in sheets}

    return opened


def table(rows):
    return f"<table>{''.join('<tr>' + ''.join(f'<td>{each}</td>' for each in row) for row in rows)}</table>"


def test_a_duration_in_strict_open_xml(tmp_path):
    path = save_workbook(tmp_path / "a.xlsx", plant(Routings=cell(ROUTINGS, 2, 4, (0.25, "[h]:mm"))))
    rewrite(path, lambda xml: xml.replace('t="n"><v>0.25<', 't="d"><v>PT26H11M30.000S<'), "xl/worksheets/sheet3.xml")
    assert values(read_problem(path), "routings", "setup_time")[0] == 26 * 60 + 11.5


def test_rows_in_pieces_in_any_order_with_addresses_in_lower_case(tmp_path, clean):
    def scattered(xml):
        cells = re.findall(r'<c r="([A-Z])(\d)"(.*?</c>)', xml)[::-1]
        rows = "".join(f'<row r="{row}"><c r="{letter.lower()}{row}"{rest}</row>' for letter, row, rest in cells)
        return re.sub("(?<=<sheetData>).*(?=</sheetData>)", rows, xml)

    assert essence(read_problem(rewrite(save_workbook(tmp_path / "a.xlsx", PLANT), scattered))) == clean


def test_a_percentage_keeps_its_sign(tmp_path):
    (sheet,) = read_sheets([save_workbook(tmp_path / "a.xlsx", {"S": [[(0.025, "0%"), (0.07, "0.0%")]]})])
    assert sheet.rows[1] == {0: FormattedNumber(0.025, "2.5%"), 1: FormattedNumber(0.07, "7%")}


def test_holidays_in_a_named_range(read):
    def name(book):
        book.defined_names["Holidays"] = DefinedName("Holidays", attr_text="'My lists'!$B$1:$B$2")

    lists = [["red", datetime(2027, 3, 26)], ["blue", datetime(2027, 3, 29)], ["green", datetime(2027, 5, 5)]]
    assert [each.day for each in values(read(plant(**{"My lists": lists}), name), "downtime", "from")] == [26, 29]


def test_excel_2003_xml_with_cdata_and_styles(opened):
    styles = {"code": "00000", "share": "Percent", "plain": "Standard"}
    content = (
        '<?xml version="1.0" encoding="windows-1250"?><Workbook><Author>Me</Author><Styles>'
        + "".join(f'<Style ss:ID="{key}"><NumberFormat ss:Format="{code}"/></Style>' for key, code in styles.items())
        + '</Styles><Worksheet ss:Name="S"><Table><Row><Cell><Data ss:Type="String"><![CDATA[Piła <b> &amp;]]></Data>'
        + "".join(f'</Cell><Cell ss:StyleID="{key}"><Data ss:Type="Number">2</Data>' for key in styles)
        + "</Cell></Row></Table></Worksheet></Workbook>"
    )
    assert opened(content.encode("cp1250")) == {"S": [["Piła <b> &amp;", "00002", "200%", "2"]]}


@pytest.mark.parametrize(
    "before",
    [
        "<!-- export -->",
        "<br /><b>Notice</b>: none\n",
        "Printed on Monday\n",
        "<script>t = '<td>1'</script>",
        "<center>",
    ],
)
def test_a_web_page_with_anything_before_its_tables(tmp_path, clean, before):
    (tmp_path / "a.xls").write_text(f"{before}{table(ROUTINGS)}<h2>Orders</h2>{table(ORDERS)}", encoding="utf-8")
    assert essence(read_problem(tmp_path / "a.xls")) == clean


def test_text_with_a_table_in_a_cell_stays_text(opened):
    assert opened("Product\tQuantity\tNote\nA\t1\t<table><tr><td>x\n")["list"][1][:2] == ["A", "1"]


def test_a_web_page_counts_by_the_numbers_behind_its_text(opened):
    shown = {'"1250.125"': "1.250,13", '"36"': "00036", '"46455"': "03/09/27", '"0.0625"': "1:30", '""': "1.250"}
    cells = "".join(f"<td x:num={number}>{text}</td>" for number, text in shown.items())
    assert opened(f"<table><tr>{cells}</table>")["list"] == [["1250.125", "00036", "2027-03-09", "1:30", "1.25"]]


def test_a_web_archive_with_several_sheets(opened):
    def part(name, page):
        head = f"Content-Location: file:///C:/{name}\nContent-Type: text/html; charset=windows-1252"
        body = quopri.encodestring(page.encode("cp1252")).decode()
        return f"--P\n{head}\nContent-Transfer-Encoding: quoted-printable\n\n{body}\n"

    index = "".join(f'<x:Name>{name}</x:Name><x:WorksheetSource HRef="f/{name[0]}.htm"/>' for name in ("One", "Two"))
    pages = {"a.htm": index, "f/tabs.htm": table([["One"]]), "f/O.htm": table([["Säge"]]), "f/T.htm": table([[2]])}
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="P"\n\n'
    content = head + "".join(map(part, pages, pages.values())) + "--P--"
    assert opened(content) == opened(content, "list.mht") == {"One": [["Säge"]], "Two": [["2"]]}


def record(code, body=b""):
    return struct.pack("<HH", code, len(body)) + body


@pytest.mark.parametrize(
    "opening",
    [
        (0x809, b"\0\0\x10\0\0\0\0\0"),
        (0x809, b"\0\5\x10\0\0\0\0\0"),
        (0x409, b"\0\0\x10\0\0\0"),
        (0x209, b"\0\0\x10\0\0\0"),
    ],
)
def test_a_bare_stream_of_records_with_no_styles(opened, opening):
    text = record(0x204, struct.pack("<4H", 0, 0, 0, 4) + "Säge".encode("cp1252"))
    content = record(*opening) + text + record(0x203, struct.pack("<3Hd", 0, 1, 0, 2.5)) + record(0x0A)
    assert opened(content) == {"list": [["Säge", "2.5"]]}


def test_excel_2(opened):
    cells = record(4, struct.pack("<2H3xB", 0, 0, 3) + b"Saw") + record(3, struct.pack("<2H3xd", 0, 1, 2.5))
    assert opened(record(9, b"\2\0\x10\0") + cells + record(0x0A)) == {"list": [["Saw", "2.5"]]}


def test_a_workbook_with_a_password_is_called_locked(tmp_path, opened):
    content = (DATA / "plant.xls").read_bytes()
    after_opening = content.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    with pytest.raises(FileError, match="locked with a password"):
        opened(content[:after_opening] + b"\x2f\x00" + content[after_opening + 2 :])
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest><encryption-data/></manifest>")
    with pytest.raises(FileError, match="locked with a password"):
        read_problem(tmp_path / "a.ods")


def test_a_file_that_another_program_holds_is_called_locked(monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(Path, "read_bytes", refuse)
    with pytest.raises(FileError, match="locked by another program"):
        read_problem(DATA / "plant.xlsx")


def test_a_comment_is_no_part_of_its_cell(opened):
    assert opened("<table><tr><td><comment>New</comment>Mill</td></tr></table>") == {"list": [["Mill"]]}
    cell = '<Cell><Data ss:Type="Number">2</Data><Comment><Data ss:Type="String">Ask</Data></Comment></Cell>'
    assert opened(f'<Workbook><Worksheet ss:Name="S"><Table><Row>{cell}</Row></Table>') == {"S": [["2"]]}
