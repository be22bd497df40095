"""Dates in every form, against astropy and Skyfield."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given
from hypothesis import strategies as st
from skyfield.api import load

from trajcat.errors import InputError
from trajcat.inputs.dates import parse_date, parse_dates
from trajcat.inputs.ranges import count_steps, parse_range
from trajcat.inputs.scales import reading_to_tdb
from trajcat.pipeline.choosing.requirements import parse_requirement

MICROSECOND = np.timedelta64(1, "us")


@pytest.fixture(autouse=True)
def astropy_offline():
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        yield


def tdb_of(time):
    return time.tdb.datetime64.astype("datetime64[us]")


@pytest.mark.parametrize(
    ("value", "hour"),
    [
        *(
            (text, 0)
            for text in ("2461344.5", 2461344.5, np.float64(2461344.5), "JD=2461344.5", "JD 2461344.5 TDB")
        ),
        *(
            (text, 0)
            for text in ("2026-304", "2026:304", "31/10/2026", "10/31/2026", "31.10.2026", "2026 10 31")
        ),
        *(
            (text, 0)
            for text in (
                "A.D. 2026-Oct-31 00:00:00.0000",
                "MJD2000 9800",
                "2026-10-31 (TDB)",
                "2026-10-31 ET",
            )
        ),
        *(
            (text, 12)
            for text in ("2026 Oct. 31.5", "2026 10 31.5", "2026-10-31.5", "20261031.5", "Oct. 31.5, 2026")
        ),
        *(
            (text, 12)
            for text in ("2026-304T12:00", "2026:304:12:00:00.000", "2026-304.5", "mjd2000 9800.5", 2461345)
        ),
    ],
)
def test_forms_of_the_field(value, hour):
    assert parse_date(value) == datetime(2026, 10, 31, hour)


def test_a_day_that_equals_its_month_is_not_ambiguous():
    assert parse_date("05/05/2026") == datetime(2026, 5, 5)


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        *((f"2017-09-01 12:00 {ending}", "utc") for ending in ("UT", "GMT", "(UTC)", "+00:00 UTC")),
        ("2017-09-01 12:00 TT", "tt"),
        ("2017-Sep-01.5 TDT", "tt"),
        ("2017-09-01T12:00TAI", "tai"),
        ("JD 2457998.0 UT", "utc"),
        ("2457998.0 TT", "tt"),
    ],
)
def test_an_ending_names_the_scale(text, scale):
    assert abs(np.datetime64(parse_date(text)) - tdb_of(Time("2017-09-01 12:00", scale=scale))) <= MICROSECOND


def test_a_leap_second_lies_between_its_neighbours():
    texts = (
        "2016-12-31T23:59:59Z",
        "2016-12-31T23:59:60Z",
        "2017-01-01T00:59:60.5+01:00",
        "2017-01-01T00:00:00Z",
    )
    first, *others = map(parse_date, texts)
    assert [(each - first).total_seconds() for each in others] == [1, 1.5, 2]
    assert parse_date(Time("2016-12-31T23:59:60")) == others[0]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("2026-12-31T23:59:60Z", "only a leap second"),
        ("2016-12-31T23:59:60", "only a leap second"),
        ("2026-366", "2026 has no day 366"),
        ("31/13/2026", "is not a date"),
        ("31/10/26", "ambiguous"),
        (61344, "Write MJD 61344"),
        ("2026-10-31.5 12:00", "both a decimal day and a time"),
        ("2026-10-31 12:00+02:00 TT", "both a time zone and TT"),
        ("2026-09", "Cannot read"),
        (Time(["2026-10-31", "2026-11-01"]), "holds 2 dates"),
        (Time("2026-10-31", scale="local"), "no relation to TDB"),
        (Time(np.ma.array([2461344.5], mask=True), format="jd"), "masked"),
        (Time(61344e9, format="mjd", scale="tdb"), "outside the years"),
        (Time(61344, format="jd", scale="tdb"), "Cannot read"),
    ],
    ids=range(14),
)
def test_refused(value, message):
    with pytest.raises(InputError, match=message):
        parse_date(value)


@pytest.mark.parametrize("scale", ["utc", "tai", "tt", "tdb", "tcg", "tcb", "ut1"])
def test_a_time_of_any_scale_is_astropys_own_tdb(scale):
    times = Time(2442000.5, np.random.default_rng(3).uniform(0, 18000, 500), format="jd", scale=scale)
    # astropy mends the Earth's rotation from a second table.
    slack = np.timedelta64(5, "ms") if scale == "ut1" else MICROSECOND * 2
    assert (abs(parse_dates(times) - tdb_of(times)) <= slack).all()


@pytest.mark.parametrize(
    "form",
    ["jd", "mjd", "unix", "gps", "cxcsec", "isot", "yday", "datetime", "datetime64", "jyear", "ymdhms"],
)
def test_a_time_of_any_format_is_the_same_instant(form):
    time = Time("2017-09-01 12:05:50").replicate(form)
    assert parse_date(time) == parse_date("2017-09-01T12:05:50Z")
    assert f"{parse_date(time):%T.%f}".startswith("12:06:59.18")


def test_skyfields_time_is_the_same_instant():
    clock = load.timescale()
    ours = parse_dates(["2017-09-01T12:05:50Z", "2017-09-02T12:05:50Z"])
    # Skyfield has a shorter series for TDB.
    assert (abs(parse_dates(clock.utc(2017, 9, [1, 2], 12, 5, 50)) - ours) < 40 * MICROSECOND).all()
    assert str(parse_range(clock.tdb(2026, 9, [1, 30]), parse_date)) == "2026-09-01..2026-09-30"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("2026-09..2026-12", "2026-09-01..2026-12-31"),
        ("2028-02", "2028-02-01..2028-02-29"),
        ("Sep 2026..2026-10-15", "2026-09-01..2026-10-15"),
        (range(2030, 2040), "2030-01-01..2039-12-31"),
        ((2030, 2039), "2030-01-01..2039-12-31"),
        (pd.Period("2026-09"), "2026-09-01..2026-09-30"),
        ("2461344.5..2461345.5", "2026-10-31..2026-11-01"),
        (Time(["2026-09-01", "2026-12-31"], scale="tdb"), "2026-09-01..2026-12-31"),
        (np.array(["2026-09-01", "2026-12-31"], "datetime64[D]"), "2026-09-01..2026-12-31"),
        (pd.to_datetime(["2026-09-01", "2026-12-31"]), "2026-09-01..2026-12-31"),
    ],
    ids=str,
)
def test_ranges(value, text):
    assert str(parse_range(value, parse_date)) == text


@pytest.mark.parametrize(
    ("sign", "meant"),
    [(">", ">2026-09-30"), (">=", "=2026-09-01.."), ("<", "<2026-09-01"), ("<=", "=..2026-09-30")],
)
def test_a_month_as_a_limit(sign, meant):
    assert str(parse_requirement(f"launch_date{sign}2026-09")) == f"launch_date{meant}"


@given(st.integers(0, 365), st.integers(1, 365))
def test_whole_days_of_utc_reach_the_end_of_their_range(start, days):
    pair = Time("2020-01-01") + [start, start + days] * u.day
    assert count_steps(parse_range(pair, parse_date), 1.0) == days + 1


@pytest.mark.parametrize("scale", ["tdb", "tt", "tai", "utc", "tcb", "tcg", "ut1"])
def test_a_reading_in_any_scale_of_a_time(scale):
    reading = datetime(2020, 6, 13, 19, 25, 14, 512263)
    found = np.datetime64(reading_to_tdb(reading, scale))
    assert abs(found - tdb_of(Time(reading, scale=scale))) < 50 * MICROSECOND
