"""One small plant, under the field names of each ERP system."""

# ruff: noqa: E501  a sheet's row is one line

from datetime import date

import pytest

from tests.files.importing.books import notes, rows, values

EXPORTS = {
    "Odoo": {
        "mrp.production": """name|product_id|product_qty|date_deadline|state|priority|origin
            W1|[A1] Axle|60|2027-03-09|confirmed|0|S1
            W0|[A1] Axle|5|2027-03-01|done|1|""",
        "mrp.routing.workcenter": """name|sequence|workcenter_id|time_cycle_manual|bom_id
            Cut|10|Saw|2|[A1] Axle
            Face|20|Mill|3|[A1] Axle""",
        "mrp.workcenter": "name|code|time_efficiency|oee\nSaw|S|100|61\nMill|M|80|55",
        "mrp.bom": "product_tmpl_id|product_qty|bom_line_ids/product_id|bom_line_ids/product_qty\nAxle|2|Bar|1\n||Nut|8",
    },
    "Odoo, by its labels": {
        "Manufacturing Orders": "Reference|Product|Quantity To Produce|Deadline|State\nW1|[A1] Axle|60|2027-03-09|Confirmed",
        "Operations": """Operation|Bill of Material|Work Center|Duration Computation|Manual Duration
            Cut|[A1] Axle|Saw|Set duration manually|2
            Face|[A1] Axle|Mill|Set duration manually|3""",
        "Work Centers": "Work Center|Code|Time Efficiency\nSaw|S|100\nMill|M|80",
        "Bills of Materials": "Product|Quantity|BoM Lines/Component|BoM Lines/Quantity\n[A1] Axle|2|Bar|1\n||Nut|8",
    },
    "ERPNext": {
        "Work Order": """ID|Item To Manufacture|BOM No|Sales Order|Qty To Manufacture|Manufactured Qty|Status|Expected Delivery Date
            W1|Axle|BOM-Axle-001|SO-1|60|0|Not Started|2027-03-09""",
        "BOM": "ID|Item|Quantity|Sequence ID (Operations)|Operation (Operations)|Workstation (Operations)|"
        """Operation Time (Operations)|Fixed Time (Operations)|Item Code (Items)|Qty (Items)
            BOM-Axle-001|Axle|2|1|Cut|Saw|4|0|Bar|1
            |||2|Face|Mill|6|0|Nut|8""",
        "Workstation": "Workstation Name|Job Capacity|Efficiency\nSaw|1|100\nMill|1|80",
    },
    "ERPNext, by its fields": {
        "Work Order": "name|production_item|qty|produced_qty|sales_order|expected_delivery_date\nW1|Axle|60|0|S|2027-03-09",
        "BOM Operation": """parent|sequence_id|operation|workstation|time_in_mins|fixed_time|batch_size
            BOM-Axle-001|1|Cut|Saw|2|0|1
            BOM-Axle-001|2|Face|Mill|3|0|1""",
        "BOM Item": "parent|item_code|qty\nBOM-Axle-001|Bar|0.5\nBOM-Axle-001|Nut|4",
        "Workstation": "workstation_name|production_capacity|efficiency\nSaw|1|100\nMill|1|80",
    },
    "Business Central": {
        "Released Production Orders": "No.|Description|Source No.|Quantity|Due Date|Status\nW1|Axle|A1|60|2027-03-09|Released",
        "Items": "No.|Description|Routing No.|Production BOM No.\nA1|Axle|R1|B1",
        "Routing Lines": "Routing No.|Operation No.|Type|No.|Setup Time|Run Time|Lot Size|Run Time Unit of Meas. Code|"
        """Scrap Factor %|Concurrent Capacities
            R1|10|Work Center|Saw|0|20|10|MINUTES|0|1
            R1|20|Work Center|Mill|0|0.05|0|HOURS|0|1""",
        "Work Centers": "No.|Name|Capacity|Efficiency\nSaw|Band saw|1|100\nMill|5 axes|1|80",
        "Production BOM Lines": "Production BOM No.|Type|No.|Quantity per\nB1|Item|Bar|0.5\nB1|Item|Nut|4",
    },
    "SAP": {
        "AFKO": "AUFNR|PLNBEZ|GAMNG|IGMNG|GLTRP\nW1|000000000000004711|60|0|20270309",
        "MAPL": "MATNR|PLNNR\n000000000000004711|50001",
        "PLPO": "PLNNR|VORNR|ARBPL|BMSCH|VGE01|VGW01|VGE02|VGW02\n50001|0010|Saw|30|MIN|0|H|1\n50001|0020|Mill|1|H|0|MIN|3",
        "CRHD": "ARBPL|NGRAD\nSaw|100\nMill|80",
        "STPO": "MATNR|IDNRK|MENGE|BMENG\n4711|Bar|1|2\n4711|Nut|8|2",
    },
    "frePPLe": {
        "sales order": "Name|Item|Due|Status|Quantity\nW1|Axle|2027-03-09|open|60\nW0|Axle|2027-03-01|closed|5",
        "operation": """Name|Type|Item|Owner|Priority|Duration|Duration Per Unit
            Make|routing|Axle||||
            Face|time_per||Make|2||180
            Cut|time_per||Make|1||120""",
        "operation resource": "Operation|Resource|Quantity\nCut|Saw|1\nFace|Mill|1",
        "operation material": "Operation|Item|Quantity\nCut|Bar|-1\nCut|Nut|-8\nFace|Axle|2",
        "resource": "Name|Maximum|Efficiency %\nSaw|1|\nMill|1|80",
    },
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_opens_with_no_choice(typed, system):
    loaded = typed(EXPORTS[system])
    (product,) = values(loaded, "orders", "product")
    assert rows(loaded, "orders", "order", "quantity", "due") == [("W1", 60, date(2027, 3, 9))]
    assert rows(loaded, "routings", "product", "machine", "unit_time") == [(product, "Saw", 2), (product, "Mill", 3)]
    assert rows(loaded, "machines", "machine", "efficiency") == [("Saw", 1), ("Mill", 0.8)]
    assert rows(loaded, "components", "product", "component", "quantity") == [
        (product, "Bar", 0.5),
        (product, "Nut", 4),
    ]


def test_the_working_hours_of_odoo(typed):
    hours = "name|dayofweek|hour_from|hour_to|day_period\na|0|8|12|morning\nb|0|12|12.5|lunch\nc|1|12.5|17|afternoon"
    loaded = typed(EXPORTS["Odoo"] | {"resource.calendar.attendance": hours})
    assert rows(loaded, "shifts", "day", "from", "to") == [("Mon", "08:00", "12:00"), ("Tue", "12:30", "17:00")]


def test_the_calendars_crews_parts_and_dependencies_of_frepple(typed):
    days = "monday|tuesday|wednesday|thursday|friday|saturday|sunday"
    sheets = {
        "demand": "name|item|quantity\nD|Cart|10",
        "operation": """name|type|item|location|duration|duration per unit
            Build|time_per|Cart|Hall||60
            Draw|fixed_time||Hall|3600|
            Turn|time_per|Wheel|Hall||30""",
        "operation dependency": "operation|blocked by operation\nBuild|Draw",
        "operationresource": "operation|resource|quantity\nBuild|Bench|1\nBuild|Fitters|2\nTurn|Bench|1",
        "operationmaterial": "operation|item|quantity\nBuild|Wheel|-4",
        "resource": "name|maximum|location\nBench|1|Hall\nFitters|3|Hall",
        "buffer": "item|onhand\nWheel|15",
        "location": "name|available\nHall|Days",
        "calendar bucket": f"""calendar|value|priority|start time|end time|start date|end date|{days}
            Days|1|10|08:00:00|16:59:59|||True{"|False" * 6}
            Days|0|9|12:00:00|12:59:59|||True{"|False" * 6}
            Days|0|8|00:00:00|23:59:59|2027-03-08|2027-03-09{"|True" * 7}""",
        "parameter": "name|value\ncurrentdate|2027-03-01",
    }
    loaded = typed(sheets)
    assert rows(loaded, "routings", "product", "machine", "sublot_time", "after") == [
        ("Cart", "Draw", 60, ()),
        ("Cart", "Bench", None, ("10",)),
        ("Wheel", "Bench", None, None),
    ]
    assert rows(loaded, "orders", "product", "quantity", "feeds") == [("Cart", 10, None), ("Wheel", 25, "D")]
    assert rows(loaded, "needs", "resource", "amount") == [("Fitters", 2)]
    assert rows(loaded, "shifts", "from", "to") == [("08:00", "12:00"), ("13:00", "17:00")]
    assert set(values(loaded, "downtime", "to")) == {date(2027, 3, 9)}
    assert "frePPLe" in notes(loaded)
