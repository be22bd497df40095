"""generate --dsm, and what reads its rows."""

import base64
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import spiceypy

import trajcat
from tests.bodies.elements.writers import Orbit, query_csv, save
from tests.support import reference
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.errors import InputError
from trajcat.models.constants import GM_SUN
from trajcat.pipeline.choosing.request import Criteria
from trajcat.pipeline.transfers import broken_planes
from trajcat.pipeline.transfers.job import CatalogJob
from trajcat.pipeline.windows.mission import MissionView
from trajcat.pipeline.windows.stored import StoredTransfers
from trajcat.products import PRODUCTS
from trajcat.reports.handbook.broken_planes import broken_plane_section
from trajcat.reports.pictures.transfers.book import Book

CAPTURE = {"capture_altitude": 250, "capture_period": 24}
# 10 launch dates by 14 flight times, across the ridge.
GRID = {"launch": "2028-11-25..2029-01-09", "flight": "220..285", "step": 5, "flight_step": 5, "name": "mars"}
DSM = GRID | CAPTURE | {"dsm": True}
CELL = ["launch_date", "arrival_date"]


def stored(db, table="broken_planes", name="mars"):
    with open_database(db) as database:
        rows = database.read(find_catalog(database, name).rows(table))
    return rows.sort_values(list(rows.columns), ignore_index=True)


def vectors(rows, *names):
    return rows[list(names)].to_numpy(float)


@pytest.fixture(scope="module")
def mars(tmp_path_factory):
    db = tmp_path_factory.mktemp("broken") / "mars.duckdb"
    trajcat.generate("mars", db=db, max_c3=14, **DSM)
    return db


@pytest.fixture(scope="module")
def others(tmp_path_factory):
    """A database for tests to add to, since a new one takes a while to make."""
    return tmp_path_factory.mktemp("broken") / "others.sqlite"


def test_against_the_reference(others):
    wanted = reference("broken_plane")
    dates = {"launch": "2028-12-10", "arrival": "2029-07-18..2029-09-06", "flight_step": 5}
    trajcat.generate("mars", **dates, **CAPTURE, dsm=True, name="2028", db=others)
    wanted[[*CELL, "dsm_date"]] = wanted[[*CELL, "dsm_date"]].apply(pd.to_datetime)
    rows = stored(others, name="2028").merge(wanted, on=CELL, suffixes=("", "_wanted"))
    assert len(rows) == 4
    assert list(rows.total_dv_km_s) == pytest.approx(list(rows.best_total_km_s), abs=1e-3)
    assert list(rows.dsm_dv_km_s) == pytest.approx(list(rows.dsm_km_s), abs=5e-3)
    assert list(rows.ballistic_total_dv_km_s) == pytest.approx(list(rows.ballistic_total_km_s), abs=1e-5)
    assert list(rows.transfer_angle_deg) == pytest.approx(list(rows.transfer_angle_deg_wanted), abs=1e-5)
    assert rows.dsm_date.isna().equals(rows.dsm_date_wanted.isna())
    assert (rows.dsm_date - rows.dsm_date_wanted).abs().max() < pd.Timedelta(days=1)


def test_every_cell_flown_again_by_spice_meets_mars(mars):
    rows = stored(mars)
    assert len(rows) == 140 > len(stored(mars, "transfers"))
    assert 20 < rows.dsm_date.count() < 140
    names = "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s"
    starts = vectors(trajcat.states("earth", rows.launch_date), *names)
    ends = vectors(trajcat.states("mars", rows.arrival_date), *names)
    places = np.nan_to_num(vectors(rows, "dsm_x_km", "dsm_y_km", "dsm_z_km"))
    burns = np.nan_to_num(vectors(rows, "dsm_dvx_km_s", "dsm_dvy_km_s", "dsm_dvz_km_s"))
    for row, start, end, place, burn in zip(rows.itertuples(), starts, ends, places, burns, strict=True):
        date = row.dsm_date if row.dsm_dv_km_s else row.launch_date
        outgoing = spiceypy.radrec(row.c3_km2_s2**0.5, *np.radians([row.rla_deg, row.dla_deg]))
        before = spiceypy.prop2b(
            GM_SUN, start + np.r_[0, 0, 0, outgoing], (date - row.launch_date).total_seconds()
        )
        flown = spiceypy.prop2b(
            GM_SUN, before + np.r_[0, 0, 0, burn], (row.arrival_date - date).total_seconds()
        )
        angles_rad = np.radians([row.arrival_right_ascension_deg, row.arrival_declination_deg])
        assert flown[:3] == pytest.approx(end[:3], abs=0.1)
        assert flown[3:] - end[3:] == pytest.approx(
            spiceypy.radrec(row.arrival_vinf_km_s, *angles_rad), abs=1e-8
        )
        assert np.linalg.norm(burn) == pytest.approx(row.dsm_dv_km_s, abs=1e-8)
        assert not row.dsm_dv_km_s or before[:3] == pytest.approx(place, abs=0.1)
    parts = rows.departure_dv_km_s + rows.dsm_dv_km_s + rows.capture_dv_km_s
    assert list(rows.total_dv_km_s) == pytest.approx(list(parts), abs=1e-12)
    assert (rows.total_dv_km_s <= rows.ballistic_total_dv_km_s).all()


def test_with_no_burn_a_row_is_the_ballistic_one_even_of_date_at_a_small_body(others):
    dates = {
        "launch": "2028-01-01..2028-09-01",
        "arrival": "2028-08-01..2029-06-01",
        "step": 40,
        "flight_step": 30,
    }
    elements = save(query_csv(Orbit()))
    trajcat.generate("eros", elements=elements, frame="of-date", dsm=True, name="eros", db=others, **dates)
    ballistic = trajcat.search("eros", top=1000, db=others).set_index(CELL)
    rows = stored(others, name="eros").set_index(CELL)
    assert rows.index.equals(ballistic.index.sort_values())  # none goes back in time
    assert rows.transfer_type.to_dict() == ballistic.transfer_type.to_dict()
    assert list(rows.capture_dv_km_s) == pytest.approx(list(rows.arrival_vinf_km_s))
    plain = rows[rows.dsm_dv_km_s == 0].select_dtypes(float)
    shared = plain.columns.intersection(ballistic.columns)
    assert len(plain) > 2
    assert vectors(plain, *shared) == pytest.approx(vectors(ballistic.loc[plain.index], *shared), rel=1e-9)


def test_adding_them_to_a_stored_catalog_resumes_and_changes_nothing_else(db, mars, monkeypatch, caplog):
    trajcat.generate("mars", db=db, max_c3=14, **GRID)
    trajcat.approach(catalog="mars", length=10, db=db)
    assert '"dsm": false' in trajcat.catalogs(db=db).request.item()
    tables = ("transfers", *PRODUCTS["transfers"].other_tables[:6], "approaches")
    before = {table: stored(db, table) for table in tables}

    monkeypatch.setattr(broken_planes, "CHUNK_CELLS", 60)  # three chunks
    solve = CatalogJob.solve
    with monkeypatch.context() as patch:
        patch.setattr(CatalogJob, "solve", lambda job, n: solve(job, n) if n < 2 else 1 / 0)
        with pytest.raises(ZeroDivisionError):
            trajcat.generate("mars", db=db, max_c3=14, **DSM)
    assert trajcat.query("select * from broken_planes", db=db).empty
    caplog.set_level("INFO", "trajcat")
    *_, remark = trajcat.generate("mars", db=db, max_c3=14, **DSM).attrs["remarks"]
    assert "2 of 3 chunks are stored" in caplog.text

    rows = stored(mars)
    assert f"least total Δv is {rows.total_dv_km_s.min():.3f} km/s" in remark
    assert "nothing to do" in trajcat.generate("mars", db=db, max_c3=14, **GRID).attrs["remarks"][0]
    pd.testing.assert_frame_equal(stored(db), rows, check_exact=True)
    assert len(before["approaches"]) == 3
    for table in tables:
        pd.testing.assert_frame_equal(stored(db, table), before[table], check_exact=True)
    wishes = {"dsm": True, "length": 20, "require": "approach_declination_deg=-40..40"}
    pd.testing.assert_frame_equal(*(trajcat.periods("mars", db=each, **wishes) for each in (db, mars)))


def test_search(mars):
    rows = stored(mars)
    wishes = {"require": "dsm_after_days=..115", "vehicle": "vulcan-vc2", "isp": 320, "rank": "total_dv_km_s"}
    found = trajcat.search(dsm=True, **wishes, db=mars)
    wanted = rows[(rows.dsm_after_days <= 115) & (rows.dla_deg.abs() <= 28.5)].nsmallest(10, "total_dv_km_s")
    assert list(found.total_dv_km_s) == list(wanted.total_dv_km_s)
    share = np.exp(-(found.dsm_dv_km_s + found.capture_dv_km_s) / (320 * 9.80665e-3))
    assert list(found.delivered_mass_kg) == pytest.approx(list(found.launch_mass_kg * share))

    same = trajcat.search("mars", dsm=True, db=mars, **CAPTURE)
    assert list(same.total_dv_km_s) == pytest.approx(sorted(rows.total_dv_km_s)[:10], abs=1e-12)
    assert ("ballistic_total_dv_km_s" in same, same.attrs["remarks"]) == (True, [])
    other = trajcat.search("mars", dsm=True, capture_altitude=400, db=mars)
    assert "not placed for this capture" in other.attrs["remarks"][0]
    assert "ballistic_total_dv_km_s" not in other
    assert trajcat.export("mars", "rows.csv", table="broken_planes", db=mars).row_count.item() == 140


def test_a_period_crosses_the_ridge(mars):
    wishes = {"dsm": True, "length": 45, "require": "flight_time_days=..260", "db": mars}
    days, rows = trajcat.periods("mars", **wishes), stored(mars)
    daily = rows[rows.flight_time_days <= 260].groupby("launch_date").total_dv_km_s.min()
    assert list(days.total_dv_km_s) == list(daily)
    assert set(days.transfer_type) == {1, 2}
    [summary] = trajcat.periods("mars", daily=False, **wishes).itertuples()
    assert (summary.total_dv_km_s, summary.dsm_dv_km_s) == (daily.max(), days.dsm_dv_km_s.max())
    fixed = trajcat.periods("mars", dsm=True, length=20, fixed_arrival=True, transfer_type=1, db=mars)
    assert (len(fixed), fixed.arrival_date.nunique(), set(fixed.transfer_type)) == (5, 1, {1})


def test_a_period_across_the_ridge_is_launched_and_flown(mars):
    db = shutil.copy(mars, "own.duckdb")
    wishes = {"dsm": True, "length": 45, "require": "flight_time_days=..260", "db": db}
    days = trajcat.periods("mars", **wishes)
    liftoffs = trajcat.launch(catalog="mars", site="cape", azimuth=130, **wishes).drop_duplicates(
        "launch_date"
    )
    assert list(liftoffs.c3_km2_s2) == pytest.approx(list(days.c3_km2_s2), rel=1e-12)
    assert list(liftoffs.transfer_type) == list(days.transfer_type)
    flights = trajcat.fly(catalog="mars", **wishes)
    assert list(flights.conic_cruise_dv_km_s) == pytest.approx(list(days.dsm_dv_km_s), abs=1e-8)
    assert list(flights.cruise_dv_km_s) == pytest.approx(list(days.dsm_dv_km_s), abs=0.05)
    assert list(flights.periapsis_km) == pytest.approx([3396.19 + 250] * 10, abs=0.1)

    for each in ({"dsm": True}, {"dsm": True, "length": 21}, {"dsm": True, "transfer_type": 1}, {}):
        trajcat.approach(catalog="mars", db=db, **{"length": 10} | each)
    assert trajcat.query("select * from approaches", db=db).options.nunique() == 4


def test_the_path_of_the_best_one_passes_through_its_burn(mars):
    wishes = {"dsm": True, "require": "dsm_dv_km_s=0.2..", "db": mars}
    best = trajcat.search("mars", top=1, **wishes)
    path = trajcat.path(catalog="mars", step=1000, **wishes)
    assert abs(path.date[1] - best.dsm_date[0]) < pd.Timedelta(milliseconds=1)
    assert vectors(path, "x_km", "y_km", "z_km")[1] == pytest.approx(
        vectors(best, "dsm_x_km", "dsm_y_km", "dsm_z_km")[0], abs=0.1
    )


def test_the_handbook(mars):
    trajcat.report("mars", length=45, require="flight_time_days=..260", db=mars)
    section = Path("mars.html").read_text("utf-8").partition('id="broken-planes-section"')[2]
    note, picture = re.search(r'(.*?)data:image/svg\+xml;base64,(.*?)"', section, re.DOTALL).groups()
    assert "(Type II and Type I)" in note
    best_km_s = stored(mars).query("flight_time_days <= 260").total_dv_km_s.min()
    assert f"Best: total Δv {best_km_s:.3f} km/s" in base64.b64decode(picture).decode()


def test_a_mission_that_only_ballistic_rows_can_meet_is_left_out_of_their_section(mars, caplog):
    with open_database(mars) as database:
        catalog = find_catalog(database, "mars")
        mission = MissionView(StoredTransfers(database, catalog, Criteria(require="inclination_deg=..3")))
        assert len(broken_plane_section(Book(database, catalog, mission=mission)).table.rows) == 6
    assert "leaves out the mission. A broken-plane transfer has no inclination_deg." in caplog.text


def test_a_plan_counts_them_in_its_estimate():
    entry = (
        '[[catalog]]\ntarget = "mars"\nlaunch = "2028-11-01..2029-02-08"\nflight = "200..299"\nmax_c3 = 1\n'
    )
    Path("plan.toml").write_text(f'{entry}{entry}name = "b"\ndsm = true\ncapture_altitude = 250\n')
    plain, burns = trajcat.run("plan.toml", dry_run=True).estimated_bytes
    assert 150 < (burns - plain) / 10_000 < 200


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (GRID | CAPTURE, "Add dsm="),
        (GRID | {"dsm": True, "capture_period": 24}, "needs its periapsis"),
        (DSM | {"capture_period": 1}, "apoapsis below the periapsis"),
        (DSM | {"step": 0.01, "flight_step": 0.01}, "limit with dsm= is 20,000,000"),
        (DSM | {"capture_period": 48, "max_c3": 14}, "capture_period was 24.0 and is now 48.0"),
    ],
)
def test_refusals_of_generate(mars, options, words):
    with pytest.raises(InputError, match=words):
        trajcat.generate("mars", db=mars, **options)


def test_refusals_of_readers(mars, missions):
    for command in (trajcat.search, trajcat.periods, trajcat.plot):
        with pytest.raises(InputError, match="repeat its generate with dsm=True"):
            command("venus65", dsm=True, db=missions)
    with pytest.raises(InputError, match="holds no broken-plane transfers"):
        trajcat.search(dsm=True, db=missions)
    with pytest.raises(InputError, match="has no inclination_deg"):
        trajcat.plot("mars", dsm=True, colour="inclination_deg", db=mars)
    with pytest.raises(InputError, match="is for the porkchop"):
        trajcat.plot("mars", dsm=True, figure="orbits", db=mars)
