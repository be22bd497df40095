"""launch, approach and sensitivity over a stored launch period."""

import json

import numpy as np
import pandas as pd
import pytest
import spiceypy
from numpy.polynomial import chebyshev

import trajcat
from tests.bodies.elements.writers import Orbit, query_csv, save
from trajcat import InputError
from trajcat.bodies.lookup import Ephemeris

GRID = {"launch": "2026-10-25..2026-11-08", "flight": "280..310", "name": "m"}
CAPE = {"site": "cape", "azimuth": "90..114"}
COMMANDS = {
    "daily_windows": (trajcat.launch, CAPE),
    "liftoffs": (trajcat.launch, CAPE | {"azimuth_step": 6}),
    "approaches": (trajcat.approach, {"altitude": 300}),
    "sensitivities": (trajcat.sensitivity, {"sigma_c3": 0.01}),
}


@pytest.fixture
def moved_mars(tmp_path):
    """A kernel whose Mars is three days ahead of the real one."""
    path, start_day, days = tmp_path / "moved.bsp", 9900, 400
    x = np.cos(np.linspace(0, np.pi, 80))
    positions = Ephemeris().body("mars").states(start_day + 3 + days * (x + 1) / 2)[:3]
    series = chebyshev.chebfit(x, positions.T, 20).T.ravel()
    handle = spiceypy.spkopn(str(path), "moved", 0)
    first, last = start_day * 86400.0, (start_day + days) * 86400.0
    spiceypy.spkw02(handle, 4, 10, "J2000", first, last, "moved", last - first, 1, 20, series, first)
    spiceypy.spkcls(handle)
    return path


def test_stored_rows_are_those_of_each_days_own_transfer(db, moved_mars):
    bodies = {"frame": "of-date", "kernel": moved_mars}
    trajcat.generate("mars", **GRID, **bodies, db=db)
    days = trajcat.periods("m", length=4, fixed_arrival=True, db=db)
    for table, (command, options) in COMMANDS.items():
        given = command(catalog="m", length=4, fixed_arrival=True, kernel=moved_mars, **options, db=db)
        alone = pd.concat(
            command("mars", day.launch_date, day.arrival_date, **bodies, **options)
            for day in days.itertuples()
        )
        stored = trajcat.query(f"select * from {table}", db=db)
        assert set(stored.launch_date) == set(days.launch_date)
        assert set(stored.open_date) == {days.launch_date.min()}
        assert json.loads(stored.options[0])["fixed_arrival"] is True
        for rows in (given, stored):
            for name in alone.select_dtypes("number"):
                assert np.sort(rows[name]) == pytest.approx(np.sort(alone[name]), rel=1e-9, nan_ok=True), name


def test_another_ephemeris_is_refused(moved_mars):
    trajcat.generate("mars", **GRID, kernel=moved_mars)
    trajcat.generate("mars", **GRID | {"name": "plain"})
    for command in (trajcat.approach, trajcat.sensitivity):
        with pytest.raises(InputError, match=r"made from .*moved\.bsp"):
            command(catalog="m", length=4)
        with pytest.raises(InputError, match="would not fit"):
            command(catalog="plain", length=4, kernel=moved_mars)
    assert trajcat.query("select * from approaches").empty
    assert len(trajcat.launch(catalog="m", length=4, **CAPE))  # the stored asymptotes are all that it needs


def test_stored_orbits_do_not_stand_in_for_a_kernel(moved_mars):
    file = save(query_csv(Orbit()))
    trajcat.generate("mars", origin="eros", **GRID, kernel=moved_mars, elements=file)
    with pytest.raises(InputError, match=r"^m was made from .*moved\.bsp"):
        trajcat.path(catalog="m")
    alone, with_file = (trajcat.path(catalog="m", kernel=moved_mars, elements=each) for each in (None, file))
    pd.testing.assert_frame_equal(alone, with_file, check_exact=True)
    assert "follows the orbit that m stores, not a kernel" in alone.attrs["remarks"][0]


def test_elements_that_are_given_must_be_the_catalogs_own(tmp_path):
    orbit = (
        "full_name,epoch,a,e,i,om,w,ma\n433 Eros,2461340.5,1.458123,0.222836,10.8285,304.2701,178.9297,{}\n"
    )
    right, other = tmp_path / "right.csv", tmp_path / "other.csv"
    right.write_text(orbit.format(140.8231))
    other.write_text(orbit.format(141.8231))
    trajcat.generate("eros", **GRID, elements=right)
    with pytest.raises(InputError, match=r"made from .*the orbit of 433 Eros"):
        trajcat.approach(catalog="m", length=4, elements=other)
    day = trajcat.approach(catalog="m", length=4, elements=right.rename("renamed.csv")).iloc[0]
    alone = trajcat.approach("eros", day.launch_date, day.arrival_date, elements="renamed.csv").iloc[0]
    assert day.sun_eta_deg == pytest.approx(alone.sun_eta_deg)
    assert np.isnan(day.aiming_radius_km)


def test_a_rerun_replaces_its_own_rows_and_no_others(db):
    trajcat.generate("mars", **GRID, db=db)

    def rows_after(**change):
        trajcat.launch(
            **{"catalog": "m", "length": 4, "site": "28.583N,80.583W", "azimuth": 120} | change, db=db
        )
        return len(trajcat.query("select * from liftoffs", db=db))

    assert rows_after() == 10
    assert rows_after(site="28.583,-80.583", transfer_type=2, parking_altitude=185) == 10
    assert rows_after(parking_altitude=200) == 20
    assert rows_after(site="kourou") == 30
    assert rows_after(require="arrival_vinf_km_s=..2.6") == 40
    before = trajcat.query(query := "select * from liftoffs order by options, liftoff_utc", db=db)
    trajcat.generate("mars", **GRID, replace=True, db=db)
    pd.testing.assert_frame_equal(trajcat.query(query, db=db), before)


def test_days_out_of_reach_are_counted(caplog):
    trajcat.generate("mars", **GRID, frame="of-date")
    days = trajcat.periods("m", length=14)
    within = days.launch_date[days.dla_deg < 25]
    rows = trajcat.launch(catalog="m", length=14, site="25N,0", azimuth=90)
    assert set(rows.launch_date) == set(within)
    assert f"{15 - len(within)} of 15 days have no liftoff" in caplog.text
    with pytest.raises(InputError, match="nor that of any other day"):
        trajcat.launch(catalog="m", length=14, site="kourou", azimuth=90)


def test_a_catalog_keeps_its_own_origin_and_frame():
    trajcat.generate("mars", **GRID, origin="venus")
    with pytest.raises(InputError, match="leaves from venus"):
        trajcat.launch(catalog="m", length=4, **CAPE)
    with pytest.raises(InputError, match='made with frame="j2000"'):
        trajcat.approach(catalog="m", length=4, frame="of-date")
    assert set(trajcat.approach(catalog="m", length=4).origin) == {"venus"}
