"""Quantities, Times and arrays as arguments."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from astropy import constants
from astropy import units as u
from astropy.coordinates import CartesianRepresentation, EarthLocation
from astropy.table import Column
from astropy.time import Time, TimeDelta

import trajcat
from tests.support import run_python
from trajcat.api.table import all_commands
from trajcat.inputs.units import astropy_unit

KM_S = u.km / u.s
MARS = "mars", "2026-10-31", "2027-08-19"
GRID = {"launch": "2026-10-01..2026-10-09", "flight": "200..220", "step": 2, "flight_step": 10}
WITH_UNITS = [
    (command, each)
    for command in all_commands()
    for each in command.options.values()
    if each.unit not in ("", "TDB") and command.name != "lambert"
]


def same(first, second):
    pd.testing.assert_frame_equal(first, second, check_exact=True)


def test_a_time_is_utc_unless_it_says_otherwise():
    [launch] = trajcat.transfer("venus", Time("2017-09-01 12:05:50"), Time("2018-01-01")).launch_date
    assert launch.round("ms") == pd.Timestamp("2017-09-01 12:06:59.183")


@pytest.mark.parametrize(
    ("command", "argument"),
    WITH_UNITS,
    ids=[f"{command.name}-{each.name}" for command, each in WITH_UNITS],
)
def test_every_option_with_a_unit_refuses_a_wrong_dimension_by_name(command, argument):
    name = argument.name
    needed = {each.name: "" for each in command.options.values() if each.default is ...}
    astropy_unit(argument.unit)
    with pytest.raises(trajcat.InputError, match=f"^{name}: K is a unit of temperature. Give a") as refusal:
        command.function(**needed | {name: 3 * u.K})
    assert refusal.value.option == name


def test_quantities_give_the_rows_of_plain_numbers():
    same(
        trajcat.brake(
            "mars",
            vinf=[3000, 4000] * u.m / u.s,
            isp=5 * u.min,
            thrust_to_weight=20 * u.percent,
            altitude=[3e5 * u.m, 400],
            gm=42828e9 * u.m**3 / u.s**2,
        ),
        trajcat.brake("mars", vinf=[3, 4], isp=300, thrust_to_weight=0.2, altitude=[300, 400], gm=42828),
    )
    same(
        trajcat.orbit_change("sun", 1 * u.au, constants.au * 2),
        trajcat.orbit_change("sun", 149597870.7, 2 * 149597870.7),
    )


@pytest.mark.parametrize(
    "given",
    [
        {"step": 48 * u.hour, "flight_step": timedelta(10), "flight": (200 * u.day, pd.Timedelta(days=220))},
        {
            "step": TimeDelta(2, format="jd"),
            "flight_step": np.timedelta64(10, "D"),
            "flight": [200, 220] * u.day,
        },
        {"launch": pd.date_range("2026-10-01", "2026-10-09", freq="2D"), "step": None},
        {"launch": Time("2026-10-01", scale="tdb") + np.arange(0, 9, 2) * u.day, "step": None},
        {"launch": Time(["2026-10-01", "2026-10-09"], scale="tdb")},
        {"flight": range(200, 221, 10), "flight_step": None},
        {"flight": np.linspace(200, 220, 3) * u.day},
        {"flight": pd.to_timedelta([200, 210, 220], unit="D"), "flight_step": None},
        {"flight": Column([4800, 5280], unit="h")},
    ],
    ids=range(9),
)
def test_a_grid_in_any_terms(given):
    arguments = {name: value for name, value in (GRID | given).items() if value is not None}
    same(trajcat.transfers("mars", **arguments), trajcat.transfers("mars", **GRID))


@pytest.mark.parametrize("first", ["2016-12-01", "2026-04-01"], ids=["a leap second", "TDB falls behind"])
def test_even_dates_of_utc_each_get_a_row(first):
    dates = pd.date_range(first, periods=20, freq="5D", tz="UTC")
    rows = trajcat.transfers("mars", launch=dates, flight=200)
    assert (rows.launch_date - dates.tz_localize(None)).dt.total_seconds().between(68.1, 69.2).all()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"flight": [200, 210, 230]}, "flight: These 3 values do not rise in even steps"),
        ({"launch": pd.date_range("2026-01", periods=4, freq="MS")}, "launch: These 4 values do not rise"),
        ({"flight": range(200, 230, 5)}, "flight: Its values are 5 apart, but flight_step= is 10"),
        ({"max_c3": 4 * KM_S}, "max_c3: km / s is a unit of speed. Give a number in km²/s²"),
        ({"max_c3": timedelta(1)}, "max_c3: That is a length of time"),
        ({"step": 2 * u.one}, "step: It has no unit"),
        ({"revolutions": 2 * u.day}, "revolutions: d is a unit of time. Give a plain number"),
        ({"step": np.timedelta64(1, "M")}, "step: Months and years differ"),
    ],
    ids=range(8),
)
def test_refusals(given, message):
    with pytest.raises(trajcat.InputError, match=message):
        trajcat.transfers("mars", **GRID | given)


def test_requirements_and_periods(missions):
    def periods(length, c3, dla, launch):
        require = {"c3_km2_s2": (None, c3), "dla_deg": dla, "launch_date": launch}
        return trajcat.periods("earth-mars-2026", length=length, require=require, db=missions)

    plain = periods(21, 12, (-90, 30), "2026-10-01..2026-11-30")
    dates = Time(["2026-10-01", "2026-11-30"], scale="tdb")
    same(periods(3 * u.week, 12e6 * (u.m / u.s) ** 2, [-np.pi / 2, np.pi / 6] * u.rad, dates), plain)
    assert len(plain)


@pytest.mark.parametrize(
    "site",
    [(28.5 * u.deg, -80.5 * u.deg), EarthLocation(lat=28.5, lon=-80.5)],
    ids=["angles", "EarthLocation"],
)
def test_a_site(site):
    same(
        trajcat.launch(*MARS, site=site, azimuth=np.pi / 2 * u.rad),
        trajcat.launch(*MARS, site=(28.5, -80.5), azimuth=90),
    )


def test_states_and_lambert_in_astropys_terms():
    dates = Time(MARS[1:], scale="tdb")
    earth, mars = (trajcat.to_qtable(trajcat.states(body, dates)) for body in ("earth", "mars"))
    xyz = "x_km", "y_km", "z_km"
    r1, r2 = u.Quantity(list(earth[xyz][0])), u.Quantity(list(mars[xyz][1]))
    expected = trajcat.lambert(r1.value, r2.value, 292 * 86400)[0]
    for first, second, flight in (
        (r1.to(u.au), r2.to(u.m), dates[1] - dates[0]),
        ([r1.to(u.au)], list(r2.to(u.au)), [292 * u.day]),
        (CartesianRepresentation(r1.to(u.au)), mars[xyz][1:], 292 * u.day),
        (earth[xyz][0], r2, 292 * u.day),
    ):
        v1, _ = trajcat.lambert(first, second, flight, pole=[0, 0, 5] * u.km * KM_S)
        assert v1.ravel() == pytest.approx(expected, rel=1e-12)
    assert trajcat.lambert(r1, r2, 292 * u.day, constants.GM_sun)[0] == pytest.approx(expected, rel=1e-8)


def test_astropy_is_left_alone_and_never_reaches_for_the_network():
    script = """
import sys, warnings
import trajcat
trajcat.generate("mars", launch="2040-01-01..2040-01-03", flight="200..202", name="m")
trajcat.launch(catalog="m", length=1, site="cape", azimuth=0)
trajcat.export("m", "m.csv")
assert "astropy" not in sys.modules

from astropy.time import Time
from astropy.utils import iers
def refuse(*args, **kwargs):
    raise SystemExit("it went for a table that may be downloaded")
iers.LeapSeconds.auto_open = iers.IERS_Auto.open = iers.iers.download_file = refuse
warnings.simplefilter("error")
for scale in ("utc", "ut1"):
    rows = trajcat.transfer("mars", Time("2020-07-30", scale=scale), Time(2459263.5, format="jd", scale=scale))
    trajcat.to_qtable(rows)
for ending in ("ecsv", "fits", "vot"):
    assert trajcat.export("m", f"m.{ending}", table="liftoffs").row_count[0]
assert iers.conf.auto_download
"""
    run_python(script)
