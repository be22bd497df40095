"""Each file that trajcat writes says what it is, and is read back as it was."""

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.paths import flown, stated
from tests.bodies.elements.writers import Orbit, query_csv, save

STATE = ["x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s"]
DATES = "2027-06-01..2027-11-01"
MARS = ("2026-10-31", "2027-08-19")
EROS = Orbit()


def assert_same_states(found, expected, km, km_s):
    miss = np.abs(found[STATE].to_numpy() - expected[STATE].to_numpy())
    assert miss[:, :3].max() < km
    assert miss[:, 3:].max() < km_s


@pytest.mark.parametrize("ending", ["csv", "json", "parquet", "xlsx", "ecsv"])
@pytest.mark.parametrize(("axes", "centre"), [("icrf", "sun"), ("ecliptic", "ssb"), ("ecliptic", "earth")])
def test_states(ending, axes, centre):
    trajcat.states("mars", DATES, axes=axes, centre=centre, output=f"m.{ending}")
    row = trajcat.transfer("m", *MARS, elements=f"m.{ending}")
    assert row.c3_km2_s2[0] == pytest.approx(trajcat.transfer("mars", *MARS).c3_km2_s2[0], rel=1e-9)
    assert row.attrs["remarks"] == []


def test_states_under_another_heading_for_the_date():
    rows = trajcat.states("mars", DATES)
    rows.insert(0, "et", (rows.pop("date") - pd.Timestamp("2000-01-01T12:00")).dt.total_seconds())
    assert trajcat.transfer("m", *MARS, elements=rows).c3_km2_s2[0] == pytest.approx(9.184, abs=5e-4)


def test_a_path():
    rows = trajcat.path("mars", *MARS, output="probe.csv")
    assert_same_states(trajcat.states("probe", rows.date, elements="probe.csv"), rows, 1e-3, 1e-9)


@pytest.mark.parametrize("table", ["elements", "body_states"])
def test_a_catalogs_own_orbit(table):
    vectors = stated(*flown(2461330.5 + 20 * np.arange(18.0)), lead="Eros,")
    file = save(query_csv(EROS) if table == "elements" else vectors)
    trajcat.generate("eros", launch="2026-10-25..2026-10-29", flight="280..290", elements=file, name="m")
    trajcat.export("m", "orbit.csv", table=table)
    found, expected = (trajcat.states("eros", "2027-08-05", elements=each) for each in ("orbit.csv", file))
    assert_same_states(found, expected, 1e-3, 1e-9)
    assert found.attrs["remarks"] == []


def test_an_oem_is_not_interpolated_across_a_burn():
    route = ("jupiter", "2011-08-05T16:25", "2016-07-05T02:47")
    for file in ("juno.oem", "juno.bsp"):
        trajcat.path(*route, events="dsm@2012-09-01,earth@2013-10-09T19:21", output=file)
    dates = ["2012-08-31T22:00", "2012-09-01T02:00"]
    from_oem = trajcat.states("earth to jupiter", dates, elements="juno.oem")
    assert_same_states(from_oem, trajcat.states("-999", dates, kernel="juno.bsp"), 0.1, 1e-6)


def test_a_gap_in_a_table_is_not_bridged():
    halves = (trajcat.states("mars", dates) for dates in ("2027-01-01..2027-02-01", "2027-11-01..2027-12-01"))
    rows = pd.concat(halves)
    with pytest.raises(trajcat.InputError, match="gap"):
        trajcat.transfer("m", *MARS, elements=rows)
    dates = ["2027-01-31T12:00", "2027-11-01T12:00"]
    assert_same_states(trajcat.states("m", dates, elements=rows), trajcat.states("mars", dates), 0.01, 1e-7)
