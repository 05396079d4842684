"""Examples, properties and fuzzing for the parsers of numbers, durations and dates."""

import math
import random
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsdesk.files.importing.parsing.dates import order_shown, parse_clock, parse_date, parse_weekdays
from lsdesk.files.importing.parsing.durations import parse_duration
from lsdesk.files.importing.parsing.numbers import decimal_shown, parse_number
from lsdesk.files.importing.parsing.words import Ambiguous

MONTHS = [
    "January February March April May June July August September October November December",
    "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec",
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "Jan. Feb. Mrz. Apr. Mai Jun. Jul. Aug. Sep. Okt. Nov. Dez.",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
]
DATE_FORMS = {
    "{0:%Y-%m-%d}": None, "{0:%Y/%m/%d}": None, "{0:%Y.%m.%d}": None, "{0:%Y%m%d}": None,
    "{0:%d.%m.%Y}": "dmy", "{0.day}. {0.month}. {0:%y}": "dmy", "{0:%a %d/%m/%Y}": "dmy", "{0:%d-%m-%y}": "dmy",
    "{0.month}/{0.day}/{0:%y}": "mdy", "{0:%m-%d-%Y}": "mdy",
    "{0.day} {1} {0.year}": None, "{0:%d}-{1}-{0:%y}": None, "{0:%A}, {1} {0.day}th, {0.year}": None,
    "{0.day} de {1} de {0.year}": None, "{0.day}. {1} {0.year}": None, "{0:%d}{1}{0.year}": None,
}  # fmt: skip
TIME_FORMS = [" {:%H:%M}", "T{:%H:%M:%S}", ", {:%I:%M %p}", " um {:%H.%M} Uhr", " à {:%Hh%M}", " {:%H:%M:%S}.000"]


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "13,75": 13.75,
        "0,250": 0.25,
        "1234,567": 1234.567,
        "1.200,00": 1200,
        "1,250,000": 1250000,
        "1\u202f250,5": 1250.5,
        "1'250.5": 1250.5,
        "12,34,567": 1234567,
        "−2": -2,
        "2-": -2,
        "1,5E-03": 0.0015,
        ".5": 0.5,
        "\uff11\uff12": 12,
        "007": 7,
    }.items(),
)
def test_numbers(text, number):
    assert parse_number(text) == parse_number(text, "point") == parse_number(text, "comma") == number


@pytest.mark.parametrize(
    "text",
    ["", ".", "-", "1,2,3", "1.2.3", "12 5", "1,25.0", "1-2", "1_000", "nan", "inf", "10²", "1½", "1e999", "0x10"],
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "minutes"),
    {
        "2:30": 150,
        "26:30": 1590,
        "0:00:45": 0.75,
        "1.02:30:00": 1590,
        "1 day, 2:30:00": 1590,
        "2:30 min": 2.5,
        "2:30 h": 150,
        "01:30.0": 1.5,
        "1,5 Std.": 90,
        "1h30": 90,
        "1 h 30 min": 90,
        "1m30s": 1.5,
        "PT1H30M": 90,
        "120/h": 0.5,
        "40 Stk/Std": 1.5,
        "5 min/100 pcs": 0.05,
        "2 jours": 2880,
        "1 500 s": 25,
        "0.001": 0.001,
        "1½ h": 90,
        "3/4 Std.": 45,
        "45'": 45,
        "1'30\"": 1.5,
        '45"': 0.75,
        "1 hour and 30 minutes": 90,
        "80 parts an hour": 0.75,
        "25 ch": 15,
    }.items(),
)
def test_durations(text, minutes):
    assert parse_duration(text, "min") == minutes


@pytest.mark.parametrize(
    "text",
    [
        "",
        "h",
        "2:75",
        "1-2 h",
        "5 kg",
        "30 min 1 h",
        "0/h",
        "1½",
        "1/2",
        "5/4 h",
        "1'75",
        "2:30 pm",
        "1 2 h",
        "P",
        "1 h 30 x",
    ],
)
def test_what_is_no_duration(text):
    with pytest.raises(ValueError, match=r"not a|rate above 0"):
        parse_duration(text, "min")


@pytest.mark.parametrize(
    "text",
    [
        "9 March",
        "March 2027",
        "31.02.2027",
        "13/13/2027",
        "KW 12",
        "2027-03-09 25:00",
        "2027-03-09 13:00 am",
        "2027-03-09T16:00Z",
        "2027-03-09T16:00+01:00",
        "1/2/203",
    ],
)
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match=r"not a date|time zone"):
        parse_date(text)


def test_midnight_at_the_end_of_a_day():
    assert parse_date("2027-03-09 24:00") == datetime(2027, 3, 10)
    assert [parse_clock(text) for text in ("24:00", "12 am", "12:30 PM", "6h")] == ["24:00", "00:00", "12:30", "06:00"]


def test_weekdays():
    assert parse_weekdays("Fri - Mon") == ["Fri", "Sat", "Sun", "Mon"]
    assert parse_weekdays("Di., Do.") == parse_weekdays("mardi / jeudi") == ["Tue", "Thu"]
    assert parse_weekdays("lunes a miércoles") == ["Mon", "Tue", "Wed"]
    assert parse_weekdays("Lu-Do") == parse_weekdays("lu-di") == parse_weekdays("Mo-So")


@settings(max_examples=500)
@given(
    st.integers(-(10**10), 10**10),
    st.integers(0, 5),
    st.sampled_from(["point", "comma"]),
    st.sampled_from(["", "other", " ", "\xa0", "'"]),
)
def test_a_number_is_read_right_or_asked_about(digits, decimals, style, gap):
    number = Decimal(digits).scaleb(-decimals)
    mark, other = ".," if style == "point" else ",."
    text = f"{number:,f}".translate({ord("."): mark, ord(","): other if gap == "other" else gap})
    assert parse_number(text, style) == float(number)
    assert decimal_shown(text) in (style, None)
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text):
        with pytest.raises(Ambiguous):
            parse_number(text)
    else:
        assert parse_number(text) == float(number)


@settings(max_examples=500)
@given(
    st.dates(date(1990, 1, 1), date(2069, 12, 31)),
    st.none() | st.times(),
    st.sampled_from(list(DATE_FORMS)),
    st.sampled_from(MONTHS),
    st.sampled_from(TIME_FORMS),
)
def test_a_date_is_read_right_or_asked_about(day, clock, form, months, time_form):
    when = day if clock is None else datetime.combine(day, clock.replace(second=0, microsecond=0))
    text = form.format(day, months.split()[day.month - 1]) + ("" if clock is None else time_form.format(when))
    order = DATE_FORMS[form]
    assert parse_date(text, order) == when
    assert order_shown(text) in (order, None)
    if order and day.month != day.day <= 12:
        with pytest.raises(Ambiguous):
            parse_date(text)
    else:
        assert parse_date(text) == when


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.sampled_from([("s", 1), ("min", 60), ("h", 3600), ("day", 86400)]))
def test_a_duration_is_the_same_in_every_spelling(seconds, unit):
    hours, minutes, rest = seconds // 3600, seconds // 60 % 60, seconds % 60
    spellings = (
        f"{hours}:{minutes:02}:{rest:02}",
        f"{hours} Std. {minutes} Min. {rest} Sek.",
        f"PT{hours}H{minutes}M{rest}S",
        f"{seconds // 60}:{rest:02} min",
        f"{seconds},0 s",
        str(timedelta(seconds=seconds)),
    )
    assert {parse_duration(text, unit[0]) for text in spellings} == {float(Fraction(seconds, unit[1]))}


def mutations(count, seed=1):
    """Valid texts with a few characters dropped, doubled or replaced."""
    rng = random.Random(seed)
    valid = [
        "1.234,56",
        "1,234.5e3",
        "26:30:15",
        "1 h 30 min",
        "120 pcs/h",
        "PT1H30M",
        "5 min/100",
        "2027-03-09T16:00",
        "Tue, 9 March 2027 4 pm",
        "9998-12-31 24:00",
        "20270309",
    ]
    alphabet = [*"0123456789" * 3, *".,:-/ +'eEhmsdTP\t\n\x00²½\u0663\xa0−İß", "999999999", "0000"]
    for _ in range(count):
        text = list(rng.choice(valid))
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(text) + 1)
            text[place : place + rng.randint(0, 2)] = rng.choices(alphabet, k=rng.randint(0, 2))
        yield "".join(text)


def outcome(parse, *arguments):
    try:
        return parse(*arguments)
    except ValueError as error:
        # Any other ValueError is Python's own, and no sentence for a user.
        assert re.search(r"Type|Give|can mean|can be", str(error)), arguments  # noqa: PT017
        return None


def check(text):
    for style in (None, "point", "comma"):
        number = outcome(parse_number, text, style)
        if number is not None and text.isascii() and "e" not in text.lower():  # no digit is lost or made up
            assert float(re.sub(r"\D", "", text)) == pytest.approx(abs(number) * 10 ** decimals_in(text, number))
        duration = outcome(parse_duration, text, "min", style)
        assert duration is None or math.isfinite(duration)
        assert number is None or duration == number
    for order in (None, "dmy", "mdy"):
        if (day := outcome(parse_date, text, order)) and not re.search(r"24", text):
            assert f"{day.year % 100:02}" in re.sub(r"\s", "", text)
            assert str(day.day) in text
    outcome(parse_clock, text)
    outcome(parse_weekdays, text)


def decimals_in(text, number):
    """How many of the digits stand after the last mark, unless that mark only parts thousands."""
    after = re.search(r"[.,](\d*)-?\s*$", text)
    return len(after[1]) if after and abs(number) != float(re.sub(r"\D", "", text)) else 0


def test_fuzzing_finds_no_crash_and_no_lost_digit():
    for text in mutations(8000):
        check(text)


@settings(max_examples=300)
@given(st.text())
def test_any_text_is_read_or_refused(text):
    check(text)
