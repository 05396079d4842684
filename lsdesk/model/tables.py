"""Every table, declared once. Files, the template, the editors and validation all read it here."""

from dataclasses import replace

from lsdesk.model.columns import Column, Kind, Table
from lsdesk.model.settings import NO_IDLE, PER_PRODUCT, SETTINGS

DAYS = {
    "Mon": "Monday",
    "Tue": "Tuesday",
    "Wed": "Wednesday",
    "Thu": "Thursday",
    "Fri": "Friday",
    "Sat": "Saturday",
    "Sun": "Sunday",
}

A_MACHINE = (("machines", "machine"),)
A_MACHINE_OR_GROUP = (*A_MACHINE, ("machines", "group"))
A_PRODUCT = (("routings", "product"),)
A_PRODUCT_OR_FAMILY = (*A_PRODUCT, ("products", "family"))


def _overriding(key: str) -> Column:
    setting = SETTINGS.by_key[key]
    return replace(setting, default=None, help=f"{setting.help} Fill it in to override the general rule.")


_WHICH_MACHINES = Column(
    "machine", "Machine", Kind.TEXT, "A machine, a work centre, or empty for all.", refers_to=A_MACHINE_OR_GROUP
)

# fmt: off
ORDERS = Table("orders", "Orders", "What to make, how much and by when.", (
    Column("order", "Order", Kind.TEXT, "The order's name or number.", required=True),
    Column("product", "Product", Kind.TEXT, "What it makes.", required=True, refers_to=A_PRODUCT),
    Column("quantity", "Quantity", Kind.NUMBER, "How many units are ordered.", required=True),
    Column("release", "Release", Kind.MOMENT, "Work on the order begins no earlier."),
    Column("due", "Due", Kind.MOMENT, "When it should be complete. A date alone means the end of that day."),
    Column("weight", "Weight", Kind.NUMBER, "Its importance: 2 counts twice as much as 1.", default=1),
    Column("from_stock", "From stock", Kind.NUMBER,
           "Units that it takes from stock. Left empty, stock goes to the orders due first."),
), unique=("order",), required=True)

PRODUCTS = Table("products", "Products", "Families, stock, and sublot rules for single products.", (
    Column("product", "Product", Kind.TEXT, "The product's name or number.", required=True,
           refers_to=A_PRODUCT),
    Column("family", "Family", Kind.TEXT, "Products of one family share their changeover times."),
    Column("on_hand", "On hand", Kind.NUMBER, "Finished units in stock.", default=0),
    Column("holding_cost", "Holding cost", Kind.NUMBER, "Cost per unit left in stock at the end.", default=0),
    *map(_overriding, PER_PRODUCT),
), unique=("product",))

ROUTINGS = Table("routings", "Routings", "Each product's steps. Rows with the same step are alternatives.", (
    Column("product", "Product", Kind.TEXT, "The product that takes this step.", required=True),
    Column("step", "Step", Kind.TEXT,
           "Steps run in numeric order if all are numbers, else in row order.", required=True),
    Column("machine", "Machine", Kind.TEXT, "A machine, or a work centre for any of its machines.",
           required=True, refers_to=A_MACHINE_OR_GROUP),
    Column("unit_time", "Unit time", Kind.DURATION, "Run time per unit.", required=True),
    Column("setup_time", "Setup time", Kind.DURATION,
           "Time to set the machine up when it comes from another product or step.", default=0),
    Column("sublot_time", "Sublot time", Kind.DURATION,
           "Time that every sublot pays, such as loading and removal.", default=0),
    Column("transfer_time", "Transfer time", Kind.DURATION,
           "Clock time from the end of this step to the arrival at the next.", default=0),
    Column("unit_cost", "Unit cost", Kind.NUMBER, "Cost per unit made on this machine.", default=0),
    Column("after", "After", Kind.STEPS,
           'The steps that feed this one, if not the step before: "10, 20" is an assembly, '
           'and "none" starts a branch.'),
), unique=("product", "step", "machine"), required=True)

MACHINES = Table("machines", "Machines", "The machines and their work centres.", (
    Column("machine", "Machine", Kind.TEXT, "The machine's name.", required=True),
    Column("group", "Work centre", Kind.TEXT, "A routing can name it to mean any of its machines."),
    Column("calendar", "Calendar", Kind.TEXT, "The shifts that it works. Left empty, it always works.",
           refers_to=(("shifts", "calendar"),)),
    Column("capacity", "Capacity", Kind.DURATION, "The most setup plus run time that it may give."),
    Column("no_idle", "No idle", Kind.CHOICE, "Overrides the general rule on idling.", choices=NO_IDLE),
    Column("setup_cost", "Setup cost", Kind.NUMBER, "Cost per unit of setup time.", default=0),
    Column("sublot_cost", "Sublot cost", Kind.NUMBER, "Cost per unit of sublot time.", default=0),
), unique=("machine",), required=True)

CHANGEOVERS = Table("changeovers", "Changeovers", "Setup times that depend on what ran before.", (
    _WHICH_MACHINES,
    Column("from", "From", Kind.TEXT, "The product or family that ran before.", required=True,
           refers_to=A_PRODUCT_OR_FAMILY),
    Column("to", "To", Kind.TEXT, "The product or family that runs next.", required=True,
           refers_to=A_PRODUCT_OR_FAMILY),
    Column("time", "Time", Kind.DURATION, "Takes the place of the routing's setup time.", required=True),
), unique=("machine", "from", "to"))

SHIFTS = Table("shifts", "Shifts", "The weekly working hours of each calendar.", (
    Column("calendar", "Calendar", Kind.TEXT, "The name by which machines refer to it.", required=True),
    Column("day", "Day", Kind.CHOICE, "The day on which the shift begins.", required=True, choices=DAYS),
    Column("from", "From", Kind.CLOCK, "When it begins.", required=True),
    Column("to", "To", Kind.CLOCK, "When it ends: on the next day if that is not after From.", required=True),
))

DOWNTIME = Table("downtime", "Downtime", "Holidays, maintenance and breakdowns.", (
    _WHICH_MACHINES,
    Column("from", "From", Kind.MOMENT, "When work stops.", required=True),
    Column("to", "To", Kind.MOMENT, "When work resumes. A date alone means 00:00 of that day.", required=True),
))

PINS = Table("pins", "Pins", "Decisions that every plan must keep.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=(("orders", "order"),)),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("sublot", "Sublot", Kind.COUNT, "The sublot, counted from 1.", required=True),
    Column("machine", "Machine", Kind.TEXT, "The machine that it must run on.", refers_to=A_MACHINE),
    Column("quantity", "Quantity", Kind.NUMBER, "The size that it must have.", positive=True),
    Column("start", "Start", Kind.MOMENT, "When its run must start, after any setup."),
), unique=("order", "step", "sublot"))

PROGRESS = Table("progress", "Progress", "Work that is done or running. Every plan keeps it as it is.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=(("orders", "order"),)),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("sublot", "Sublot", Kind.COUNT, "The sublot, counted from 1.", required=True),
    Column("machine", "Machine", Kind.TEXT, "The machine that it ran on.", required=True, refers_to=A_MACHINE),
    Column("quantity", "Quantity", Kind.NUMBER, "The size of the sublot.", required=True, positive=True),
    Column("setup_start", "Setup start", Kind.MOMENT, "When its setup began, if it had one."),
    Column("start", "Start", Kind.MOMENT, "When its run started.", required=True),
    Column("end", "End", Kind.MOMENT, "When it was done. Left empty, it is still running."),
    Column("finished", "Finished", Kind.NUMBER, "While it runs: the units that are finished. The rest follows."),
    Column("counted_at", "Counted at", Kind.MOMENT, "When the finished units were counted. Left empty, it is Now."),
), unique=("order", "step", "sublot"))
# fmt: on

TABLES = {
    table.key: table for table in (ORDERS, PRODUCTS, ROUTINGS, MACHINES, CHANGEOVERS, SHIFTS, DOWNTIME, PINS, PROGRESS)
}
