from contextlib import suppress
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trajcat.errors import InputError
from trajcat.inputs.dates import parse_date
from trajcat.inputs.numbers import parse_days, parse_number, parse_year
from trajcat.inputs.ranges import Range, parse_range, step_dates, step_days_of
from trajcat.pipeline.choosing.requirements import MEASURES, parse_requirement

WORDS = [
    *(
        "2026",
        "0001",
        "9999",
        "10",
        "31",
        "0",
        "1",
        "24",
        "60",
        "1e400",
        "nan",
        "²",
        "٣",
        "oct",
        "JD",
        "MJD",
        "TDB",
    ),
    *"-/.:TZ+ ,=<>",
    *("..", "2026-10-31", "dla_deg", "rla_deg", "launch_date", "near_ridge"),
]
near_misses = st.lists(st.sampled_from(WORDS), max_size=9).map("".join) | st.text(max_size=30)
numbers = st.floats(allow_nan=False, allow_infinity=False)
PARSERS = [
    parse_date,
    parse_requirement,
    lambda text: parse_range(text, parse_date),
    lambda text: parse_range(text, parse_days),
    lambda text: parse_range(text, parse_year),
]


@pytest.mark.parametrize(
    "value",
    [
        *(
            "2026-10-31",
            "2026/10/31",
            "31 Oct 2026",
            "31-OCT-2026",
            "October 31, 2026",
            "2026-Oct-31 00:00 TDB",
        ),
        *("JD 2461344.5", "mjd61344", "20261031", " 2026-10-31T00:00:00.000 "),
        *(date(2026, 10, 31), np.datetime64("2026-10-31"), pd.Timestamp("2026-10-31")),
    ],
)
def test_forms_of_a_date(value):
    assert parse_date(value) == datetime(2026, 10, 31)


@pytest.mark.parametrize(
    ("value", "ahead_s"),
    [
        ("2026-10-31T06:00", 0),
        ("2026-10-31T06:00Z", 69.184),
        ("2026-10-31 08:00+02:00", 69.184),
        (datetime(2026, 10, 31, 6, tzinfo=UTC), 69.184),
        ("1980-10-31T06:00Z", 51.184),
        ("1900-10-31T06:00Z", 32.184),  # no "dubious year": the suite turns that warning into an error
        ("2200-10-31T06:00 UTC", 69.184),
    ],
)
def test_only_a_zone_converts_to_tdb(value, ahead_s):
    tdb = parse_date(value)
    assert (tdb - datetime(tdb.year, 10, 31, 6)).total_seconds() == pytest.approx(ahead_s, abs=0.002)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03/04/2026", "ambiguous"),
        ("3.4.26", "ambiguous"),
        ("2026-02-30", "is not a date"),
        ("soon", "Cannot read"),
        ("2026", "Cannot read"),
        ("1 Foo 2026", "no month"),
        ("2026-10-31T06:00Z TDB", "both"),
    ],
)
def test_refused_dates(text, message):
    with pytest.raises(InputError, match=message):
        parse_date(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5..1", "reversed. Write it as 1..5"),
        ("1..", "lacks an end"),
        ("1...5", "two dots"),
        ("0..5", "not positive"),
        ("1..inf", "not a finite"),
        ("1..2..3", "two dots"),
    ],
)
def test_refused_ranges(text, message):
    with pytest.raises(InputError, match=message):
        parse_range(text, parse_days)


def test_both_ends_are_included_at_a_step_that_binary_cannot_hold():
    assert step_days_of(Range(0.1, 0.3), 0.1).tolist() == [0.1, 0.2, 0.3]
    assert step_dates(parse_range("2026-01-01..2026-04-11", parse_date), 0.1)[-1] == np.datetime64(
        "2026-04-11"
    )


@given(st.datetimes(), st.datetimes())
def test_a_range_of_dates_reads_back(a, b):
    span = Range(*sorted([a, b]))
    assert parse_range(str(span), parse_date) == span


@given(numbers, numbers)
def test_a_range_of_numbers_reads_back(a, b):
    span = Range(*sorted([a, b]))
    assert parse_range(str(span), parse_number) == span


@given(
    st.sampled_from(["c3_km2_s2", "DLA_deg"]), st.sampled_from(["=", "<", "<=", " > ", ">=", "=.."]), numbers
)
def test_a_requirement_reads_back(name, relation, number):
    requirement = parse_requirement(f"{name}{relation}{number}")
    assert requirement.name in MEASURES
    assert number in (requirement.low, requirement.high)
    assert parse_requirement(str(requirement)) == requirement


@pytest.mark.parametrize("parse", PARSERS)
@given(near_misses)
def test_any_text_gives_a_value_or_a_refusal(parse, text):
    with suppress(InputError):
        assert parse(text) is not None
