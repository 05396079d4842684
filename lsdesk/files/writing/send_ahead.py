"""The send-ahead quantity of each order, beside the plan that it simplifies."""

from lsdesk.files.writing.book import Book
from lsdesk.files.writing.cells import TITLE, CellValue, Style
from lsdesk.files.writing.detail_columns import DetailColumns
from lsdesk.files.writing.listing import NUMBER, Field, Listing, add_listing
from lsdesk.files.writing.reports import ORDER, PRODUCT, QUANTITY, Times, sublot_sizes
from lsdesk.files.writing.summary_sheet import add_comparison
from lsdesk.model.headline import send_ahead_cost
from lsdesk.model.result import Result
from lsdesk.model.shop import Order
from lsdesk.model.sublots import send_ahead_quantity

_NO_QUANTITY = "No single quantity fits its pins, progress or size limits"


def send_ahead_listing(best: Result, simple: Result) -> Listing:
    times = Times(max(best, simple, key=lambda result: result.figures.makespan))
    fields = [ORDER, PRODUCT, QUANTITY, Field("Send-ahead quantity", NUMBER), Field("Sublot sizes")]
    fields += [times.moment_field("Finishes"), Field("Sizes in the plan"), times.moment_field("Finishes in the plan")]
    details = DetailColumns(simple.shop, "orders", "products")
    fields += [Field("Note"), *details.fields]

    def row(order: Order) -> list[CellValue]:
        quantity = send_ahead_quantity(order, simple.plan)
        return [
            *(order.name, order.product.name, order.need, quantity),
            *(sublot_sizes(order, simple.plan), times.moment(simple.figures.orders[order.name].completion)),
            *(sublot_sizes(order, best.plan), times.moment(best.figures.orders[order.name].completion)),
            None if quantity else _NO_QUANTITY,
            *details.of_order(order),
        ]

    return Listing("Send-ahead", fields, [row(order) for order in simple.shop.orders_to_make])


def send_ahead_workbook(best: Result, simple: Result) -> Book:
    book = Book()
    add_listing(book, send_ahead_listing(best, simple))
    sheet = book.add_sheet("What it costs", [25] * 4, grid=False)
    sheet.add_row([("What send-ahead quantities cost", TITLE)], height=32)
    advice = "The figures hold if the machines follow a sequence as good as the one found for these quantities."
    sheet.add_paragraph(f"{send_ahead_cost(best, simple)} {advice}", Style(wrap=True), height=50)
    add_comparison(sheet, simple, "Send-ahead", best.figures, "The plan")
    return book
