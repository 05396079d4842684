"""Every table, declared once. Files, the template, the editors and validation all read it here."""

import math
from dataclasses import replace
from functools import partial

from lsdesk.model.columns import Column, Kind, Table
from lsdesk.model.settings import NO_IDLE, OVERRIDABLE, SETTINGS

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
A_COMPONENT = (("components", "component"),)
A_PRODUCT_OR_COMPONENT = (*A_PRODUCT, *A_COMPONENT)
A_RESOURCE = (("resources", "resource"),)
A_CALENDAR = (("shifts", "calendar"),)
AN_ORDER = (("orders", "order"),)

# A column that format 2 adds to a table of format 1.
_added = partial(Column, is_rare=True, format=2)


def _overriding(key: str) -> Column:
    setting = SETTINGS.by_key[key]
    help = f"{setting.help} Fill it in to override the general rule."
    return replace(setting, default=None, help=help, is_rare=setting.format > 1)


def _overriding_the_product(key: str) -> Column:
    setting = SETTINGS.by_key[key]
    help = f"{setting.help} Fill it in to override the product's and the general rule."
    return replace(setting, default=None, help=help, is_rare=True, format=2)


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
    _added("feeds", "Feeds", Kind.TEXT,
           'The order that its parts are meant for, or "none" to keep them from all orders. '
           "Left empty, they go to the orders due first.", refers_to=AN_ORDER, is_open=True),
    _added("left_out", "Left out", Kind.FLAG, "The order is not planned, and errors in its data stop nothing.",
           default=False),
    _added("scrap_settled", "Scrap settled", Kind.NUMBER,
           "Scrapped units for which it is decided whether they are made again.", default=0),
    *map(_overriding_the_product, OVERRIDABLE),
), unique=("order",), required=True)

PRODUCTS = Table("products", "Products", "Families, stock, and sublot rules for single products.", (
    Column("product", "Product", Kind.TEXT, "The product's name or number.", required=True,
           refers_to=A_PRODUCT_OR_COMPONENT),
    Column("family", "Family", Kind.TEXT, "Products of one family share their changeover times."),
    Column("on_hand", "On hand", Kind.NUMBER, "Finished units in stock.", default=0),
    Column("holding_cost", "Holding cost", Kind.NUMBER, "Cost per unit left in stock at the end.", default=0,
           is_rare=True),
    *map(_overriding, OVERRIDABLE),
    _added("lead_time", "Lead time", Kind.DURATION,
           "For a component: how long it takes, from Now, to get units that nothing supplies.", default=0),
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
    Column("unit_cost", "Unit cost", Kind.NUMBER, "Cost per unit made on this machine.", default=0, is_rare=True),
    Column("after", "After", Kind.STEPS,
           'The steps that feed this one, if not the step before: "10, 20" is an assembly, '
           'and "none" starts a branch.', is_rare=True),
    _added("scrap", "Scrap", Kind.NUMBER,
           "The share of pieces lost at this step: 0.05 is 5 %. More are started to make up for it.",
           default=0, most=math.nextafter(1, 0)),
    _added("load_size", "Load size", Kind.NUMBER, "On a batch machine: how many pieces fill one load.", positive=True),
    _added("recipe", "Recipe", Kind.TEXT,
           "On a batch machine: work of one recipe may share a load. Left empty, only this product and step may."),
), unique=("product", "step", "machine"), required=True)

MACHINES = Table("machines", "Machines", "The machines and their work centres.", (
    Column("machine", "Machine", Kind.TEXT, "The machine's name.", required=True),
    Column("group", "Work centre", Kind.TEXT, "A routing can name it to mean any of its machines."),
    Column("calendar", "Calendar", Kind.TEXT, "The shifts that it works. Left empty, it always works.",
           refers_to=A_CALENDAR),
    Column("capacity", "Capacity", Kind.DURATION, "The most setup plus run time that it may give."),
    Column("no_idle", "No idle", Kind.CHOICE, "Overrides the general rule on idling.", choices=NO_IDLE),
    Column("setup_cost", "Setup cost", Kind.NUMBER, "Cost per unit of setup time.", default=0, is_rare=True),
    Column("sublot_cost", "Sublot cost", Kind.NUMBER, "Cost per unit of sublot time.", default=0, is_rare=True),
    _added("kind", "Kind", Kind.CHOICE,
           "How much it takes at once. An oven or a bath works in loads; a subcontractor has no limit.",
           default="single",
           choices={"single": "One sublot at a time", "batch": "In loads", "unlimited": "No limit"}),
    _added("efficiency", "Efficiency", Kind.NUMBER,
           "Its pace against the routing: at 0.8 a run takes a quarter longer. Setups stay as they are.",
           default=1, positive=True),
), unique=("machine",), required=True)

RESOURCES = Table("resources", "Resources", "Crews and tools. Rows with the same name add up.", (
    Column("resource", "Resource", Kind.TEXT, "The name of the crew or tool, such as Setter or Die 12.", required=True),
    Column("count", "Count", Kind.NUMBER, "How many people or tools there are.", required=True),
    Column("calendar", "Calendar", Kind.TEXT, "The shifts that these people work. Left empty, they are always there.",
           refers_to=A_CALENDAR),
    Column("kind", "Kind", Kind.CHOICE,
           "A crew is taken only while work is under way. A tool stays in the machine from setup to end.",
           default="crew", choices={"crew": "Crew", "tool": "Tool"}),
), format=2)

NEEDS = Table("needs", "Needs", "The crews and tools that work takes. A row holds wherever its filled cells match.", (
    Column("resource", "Resource", Kind.TEXT, "The crew or tool.", required=True, refers_to=A_RESOURCE),
    _WHICH_MACHINES,
    Column("product", "Product", Kind.TEXT, "A product, a family, or empty for all.", refers_to=A_PRODUCT_OR_FAMILY),
    Column("step", "Step", Kind.TEXT, "A step, or empty for all."),
    Column("amount", "Amount", Kind.NUMBER,
           "How many it takes: 0.5 is one person at two machines. Of several rows, the largest counts.", default=1),
    Column("during", "During", Kind.CHOICE, "When a crew is needed. Leave it empty for a tool.", default="both",
           choices={"setup": "Setup", "run": "Run", "both": "Setup and run"}),
), format=2)

COMPONENTS = Table("components", "Components", "The bill of material: the parts that go into each product.", (
    Column("product", "Product", Kind.TEXT, "The product that takes the part.", required=True, refers_to=A_PRODUCT),
    Column("component", "Component", Kind.TEXT, "The part: a product that is made here, or anything that is bought.",
           required=True, refers_to=A_PRODUCT, is_open=True),
    Column("quantity", "Quantity", Kind.NUMBER, "How many go into one unit of the product.", default=1),
    Column("step", "Step", Kind.TEXT, "The step at which it goes in. Left empty, it is the first."),
), format=2)

DELIVERIES = Table("deliveries", "Deliveries", "Components that are on their way from suppliers.", (
    Column("product", "Product", Kind.TEXT, "The component that is delivered.", required=True,
           refers_to=(*A_COMPONENT, *A_PRODUCT)),
    Column("quantity", "Quantity", Kind.NUMBER, "How many units arrive.", required=True),
    Column("at", "Arrives", Kind.MOMENT, "When they can be used. A date alone means 00:00 of that day.", required=True),
), format=2)

CHANGEOVERS = Table("changeovers", "Changeovers", "Setup times that depend on what ran before.", (
    _WHICH_MACHINES,
    Column("from", "From", Kind.TEXT, "The product or family that ran before.", required=True,
           refers_to=A_PRODUCT_OR_FAMILY),
    Column("to", "To", Kind.TEXT, "The product or family that runs next.", required=True,
           refers_to=A_PRODUCT_OR_FAMILY),
    Column("time", "Time", Kind.DURATION, "Takes the place of the routing's setup time.", required=True),
), unique=("machine", "from", "to"))

SHIFTS = Table("shifts", "Shifts", "The weekly working hours of each calendar.", (
    Column("calendar", "Calendar", Kind.TEXT, "The name by which machines and crews refer to it.", required=True),
    Column("day", "Day", Kind.CHOICE, "The day on which the shift begins.", required=True, choices=DAYS),
    Column("from", "From", Kind.CLOCK, "When it begins.", required=True),
    Column("to", "To", Kind.CLOCK, "When it ends: on the next day if that is not after From.", required=True),
    _added("first_day", "First day", Kind.DATE, "The row holds for shifts that begin on this date or later."),
    _added("last_day", "Last day", Kind.DATE, "The row holds for shifts that begin on this date or earlier."),
))

DOWNTIME = Table("downtime", "Downtime", "Holidays, maintenance, breakdowns and absences.", (
    _WHICH_MACHINES,
    Column("from", "From", Kind.MOMENT, "When work stops.", required=True),
    Column("to", "To", Kind.MOMENT, "When work resumes. A date alone means 00:00 of that day.", required=True),
    _added("resource", "Resource", Kind.TEXT, "A crew or tool that is away, in place of a machine.",
           refers_to=A_RESOURCE),
    _added("count", "Count", Kind.NUMBER, "How many of the crew or tool are away. Left empty, all are."),
))

OVERTIME = Table("overtime", "Overtime", "Extra working time. It beats a holiday, but not a machine's own downtime.", (
    Column("machine", "Machine", Kind.TEXT, "A machine or a work centre. With no resource either, it is all machines.",
           refers_to=A_MACHINE_OR_GROUP),
    Column("resource", "Resource", Kind.TEXT, "A crew or tool, in place of a machine.", refers_to=A_RESOURCE),
    Column("from", "From", Kind.MOMENT, "When it begins.", required=True),
    Column("to", "To", Kind.MOMENT, "When it ends. A date alone means 00:00 of that day.", required=True),
    Column("count", "Count", Kind.NUMBER, "How many more of the crew or tool there are.", default=1),
), format=2)

PINS = Table("pins", "Pins", "Decisions that every plan must keep.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=AN_ORDER),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("sublot", "Sublot", Kind.COUNT, "The sublot, counted from 1.", required=True),
    Column("machine", "Machine", Kind.TEXT, "The machine that it must run on.", refers_to=A_MACHINE),
    Column("quantity", "Quantity", Kind.NUMBER, "The size that it must have.", positive=True),
    Column("start", "Start", Kind.MOMENT, "When its run must start, after any setup."),
), unique=("order", "step", "sublot"))

PROGRESS = Table("progress", "Progress", "Work that is done or running. Every plan keeps it as it is.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=AN_ORDER),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("sublot", "Sublot", Kind.COUNT, "The sublot, counted from 1. Left empty, its units are only counted."),
    Column("machine", "Machine", Kind.TEXT, "The machine that it ran on.", required=True, refers_to=A_MACHINE),
    Column("quantity", "Quantity", Kind.NUMBER, "The size of the sublot, without its scrap.", required=True),
    Column("setup_start", "Setup start", Kind.MOMENT, "When its setup began, if it had one."),
    Column("start", "Start", Kind.MOMENT, "When its run started.", required=True),
    Column("end", "End", Kind.MOMENT, "When it was done. Left empty, it is still running."),
    Column("finished", "Finished", Kind.NUMBER, "While it runs: the units that are finished. The rest follows."),
    Column("counted_at", "Counted at", Kind.MOMENT, "When the finished units were counted. Left empty, it is Now."),
    _added("scrap", "Scrap", Kind.NUMBER, "The units of the sublot that were scrapped at this step.", default=0),
    _added("stopped", "Stopped", Kind.FLAG, "It was broken off, so the rest of its order begins no earlier than End.",
           default=False),
    _added("pauses", "Pauses", Kind.TEXT,
           'When it waits for its crew, in minutes after Start, such as "30..45, 120..180".'),
), unique=("order", "step", "sublot"))

REPORTED = Table("reported", "Reported", "What each step has made so far, as an ERP counts it. The rest is planned.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=AN_ORDER),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("done", "Done", Kind.NUMBER, "The good pieces that the step has made in all."),
    Column("complete", "Complete", Kind.FLAG, "The step makes no more, whatever the count.", default=False),
    Column("opening", "Opening count", Kind.NUMBER,
           "The part of Done that was made before the step's progress and bookings. The rest of Done is the same "
           "work as those.", is_rare=True),
), format=2)

BOOKINGS = Table("bookings", "Bookings", "What the shop floor has booked. The rows of a step add up.", (
    Column("order", "Order", Kind.TEXT, "The order.", required=True, refers_to=AN_ORDER),
    Column("step", "Step", Kind.TEXT, "The step of its routing.", required=True),
    Column("good", "Good", Kind.NUMBER, "The good pieces of this booking. A negative number takes some back.",
           default=0, is_signed=True),
    Column("scrap", "Scrap", Kind.NUMBER, "The pieces that were scrapped.", default=0, is_signed=True),
    Column("machine", "Machine", Kind.TEXT, "The machine that did the work.", refers_to=A_MACHINE_OR_GROUP,
           is_open=True),
    Column("start", "Start", Kind.MOMENT, "When the work began."),
    Column("end", "End", Kind.MOMENT, "When it ended, or was booked."),
    Column("booking", "Booking number", Kind.TEXT, "A booking that comes again with its number replaces the old one."),
), format=2)
# fmt: on

TABLES = {
    table.key: table
    for table in (
        *(ORDERS, PRODUCTS, ROUTINGS, COMPONENTS, MACHINES, RESOURCES, NEEDS, CHANGEOVERS),
        *(SHIFTS, DOWNTIME, OVERTIME, DELIVERIES, PINS, PROGRESS, REPORTED, BOOKINGS),
    )
}
