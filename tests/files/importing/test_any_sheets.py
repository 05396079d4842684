"""However scrambled the sheets are, an import ends in findings and never in a crash."""

# ruff: noqa: E501  a sheet is one line

import random

import pytest

from lsdesk.files.importing.choices import MATRIX, SKIP, Choices
from lsdesk.files.importing.layout.kinds import KINDS
from lsdesk.files.importing.saved_mappings import layouts_of
from lsdesk.files.importing.sources.cells import UNCALCULATED, ErrorValue, FormattedNumber, Sheet, Timed
from lsdesk.files.reading import interpret
from lsdesk.model.problem import Problem

SHEETS = {
    "Settings": "Setting,Value|Time unit,h|Start,2027-03-01|Now,5|Max sublots,3",
    "Machines": "Machine,Work centre,Calendar,Capacity|M,G,C|N,G",
    "Routings": "Product,Step,Machine,Work center,Rate,Setup,Unit,Per,After|A,1,M,G,5,2,h,10|,2,N,G,4,1,s,1,1",
    "Orders": "Order,Product,Qty (1000),Release,Due|1,A,5,01/13/2027,46455|2,B,6|Total,,11",
    "Products": "Product,Family,Quantity,Stock|A,F,5,1|B,F",
    "Matrix": "Product,Quantity,M,N,M setup|A,5,1,-,2|B,2,3,4",
    "Wide": "Product,Quantity,Machine 1,Time 1,Machine 2,Time 2|A,5,M,1,N,2|B,2,M,3",
    "A": "Step,Machine,Time|1,M,1|2,N,2",
    "Turned": ",A,B|M,1,2|N,3,-",
    "Changeovers": "From,A,B|A,-,1|B,2,-",
    "Shifts": "Day,From,To|Mo-Fr,6,14:00",
    "Downtime": "Machine,From,To,Date|M,2027-03-02,2027-03-02|,,,2027-03-05",
    "Works orders": "WO,Part,Qty,Qty done,Status,Parent WO,Last op,Qty at next op,Material due,Priority|1,A,5,1,Open,2,1,2,46455,1|2,B,6,0,Closed",
    "List": "Order,Part,Qty,Seq,Operation,Machine,Duration,Component,Qty per,Status|1,A,5,1,Cut,M,9,B,1,Done|1,A,5,1,Bend,N,3,C,2|2,A,9,1,Cut,M,7",
    "Methods": "Part,Op,Machine,Run,Batch hrs,Subcon days,Scrap %,Fixture,Setter,Crew size,Base qty,Fixed|A,1,G,5,,,2,F,Y,1,10,N|B,1,X,,1,2,0",
    "Plant": "Machine,Group,Shifts,Count,Max load,Skill,Efficiency,Start,End|M,G,E + L,2,10,Op,85,6:00,14:00|N,G",
    "Shift patterns": "Pattern,Shift,Mon,Tue,Wed,Start,End,Break start,Break end,Break,Valid from|C,E,x,8,6-9,22:00,6:00,1:00,2:00,30,2027-03-01|C,L,x",
    "Labour": "Skill,E,L|Op,1,2|Setter,1,0",
    "Breaks": "Day,From,To|Mon,9:00,9:15",
    "BOM": "Level,Part,Qty,Op|0,A,1|1,B,2,1",
    "Stock": "Item,Qty|B,3|B,4",
    "Purchase orders": "Item,Qty,Qty received,Due,Status|B,5,1,2027-03-05,Open",
    "Subcontractors": "Machine,Lead time|X,3",
    "Overtime": "Employee,Date,From,To|Op,2027-03-06,22:00,2:00",
    "Bookings": "Order,Op,Good,End|1,1,2,2027-03-02",
    "operation": "name,type,item,owner,duration,priority|R,routing,A|S,time_per,,R,60,1|T,alternate,B,R",
    "Pins": "Order,Step,Sublot,Start|1,1,1,5",
}
WORDS = [word for text in SHEETS.values() for word in text.replace("|", ",").split(",") if word]
ODDITIES = [
    *(UNCALCULATED, ErrorValue("#N/A"), FormattedNumber(36.0, "0036"), FormattedNumber(-1.5, "-1.5 h")),
    *(0.0, -1.0, 1e299, 5e-324, 46455.5, 20270309.0, 99999999.0),
    *(Timed(days, *shows) for days in (-1.0, 0.1, 46455.0, 1e200) for shows in ((True, False), (False, True))),
    *("1,250", "2:30", "0/h", "9" * 400, "²", "[", '"', "Times in s", "Start: x", "(min)", "9998-12-31", "Page 1"),
]


def scrambled(rng):
    sheets = []
    for name in rng.sample(list(SHEETS), rng.randint(1, 9)):
        rows = [line.split(",") for line in SHEETS[name].split("|")]
        for _ in range(rng.randint(0, 4)):
            row = rng.choice(rows)
            place = rng.randint(0, len(row))
            if rng.random() < 0.3:
                rows.insert(rng.randint(0, len(rows)), list(rng.choice([row, row[:1], row[place:], []])))
            else:
                row[place : place + rng.randint(0, 2)] = [rng.choice(rng.choice([WORDS, ODDITIES, [""]]))]
        cells = ({place: cell for place, cell in enumerate(row) if cell != ""} for row in rows)
        if filled := {number: row for number, row in enumerate(cells, 1) if row}:
            sheets.append(Sheet(rng.choice([name, name, f"Tab {len(sheets)}"]), filled, is_ours=rng.random() < 0.1))
    return sheets


def check(seed):
    rng = random.Random(seed)
    sheets = scrambled(rng)
    choices = Choices(
        sheets={each.name: rng.choice([*KINDS, "settings", MATRIX, SKIP]) for each in sheets if rng.random() < 0.1},
        columns={
            ("", rng.choice(WORDS)): rng.choice(
                [SKIP, "unit_time", "product", "machine", "date", "order_time", "priority"]
            )
        },
    )
    loaded = interpret(sheets, choices, Problem() if rng.random() < 0.1 else None)
    assert {sheet.name for sheet in loaded.report.sheets} >= layouts_of(sheets).keys()
    assert all(finding.message.endswith((".", "?")) for finding in loaded.findings)


@pytest.mark.parametrize("first", [0, 100])
def test_scrambled_sheets(first):
    for seed in range(first, first + 100):
        check(seed)
