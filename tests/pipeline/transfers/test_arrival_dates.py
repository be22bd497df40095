"""Grids of launch dates by arrival dates."""

from pathlib import Path

import pandas as pd
import pytest

import trajcat
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.plans.reading import read_plan
from trajcat.reports.pictures.transfers.book import Book

LAUNCH = "2026-10-20..2026-11-09"


@pytest.mark.parametrize("launch", [LAUNCH, "2027-07-25..2027-08-10"], ids=["apart", "overlapping"])
def test_the_rows_are_those_of_flight_times_that_arrive_then(launch):
    ours = trajcat.transfers("mars", launch=launch, arrival="2027-08-01..2027-08-31", flight_step=3)
    every = trajcat.transfers("mars", launch=launch, flight="1..320")
    wanted = every[every.arrival_date.isin(pd.date_range("2027-08-01", "2027-08-31", freq="3D"))]
    pd.testing.assert_frame_equal(ours, wanted.reset_index(drop=True), check_exact=True)


def test_the_design_tables_keep_within_the_arrivals_and_mark_their_edge():
    trajcat.generate("mars", launch=LAUNCH, arrival="2027-08-01..2027-08-21", flight_step=2, name="m")
    assert trajcat.catalogs().flight_range.item() == "265..305"
    daily = trajcat.minima("m", daily=True, require="transfer_type=2")
    assert daily.arrival_date.between("2027-08-01", "2027-08-21").all()
    assert (
        daily.on_edge.tolist()
        == daily.arrival_date.isin(pd.to_datetime(["2027-08-01", "2027-08-21"])).tolist()
    )
    assert 0 < daily.on_edge.sum() < len(daily)
    assert daily.c3_km2_s2.min() == pytest.approx(9.183, abs=1e-3)
    assert trajcat.search(require="arrival_date=2027-08-21").on_edge.all()

    with open_database(None) as database:
        [sheet] = Book(database, find_catalog(database, "m")).sheets
    drawn = pd.DataFrame(sheet.values["flight_time_days"], columns=sheet.flight_days)
    assert drawn.count(axis=1).tolist() == [11] * 11
    assert (drawn - drawn.columns).abs().max(axis=None) == 0
    trajcat.plot("m")


def test_one_arrival_date_and_time():
    summary = trajcat.generate("mars", launch=LAUNCH, arrival="2027-08-20T20:55", name="one")
    assert not summary.query("best == 'least C3' and transfer_type == 2").on_edge.item()
    rows = trajcat.query(
        "select arrival_date from transfers union all select arrival_date from minimum_energy"
    )
    assert rows.arrival_date.tolist() == [pd.Timestamp("2027-08-20T20:55")] * 42
    assert len(trajcat.periods("one", length=10, top=1)) == 11
    with pytest.raises(trajcat.InputError, match="needs a range in arrival"):
        trajcat.plot("one")
    trajcat.report("one")
    assert "Arrival dates" in Path("one.html").read_text("utf-8")


def test_a_plan_takes_it():
    Path("plan.toml").write_text(
        '[[catalog]]\ntarget = "mars"\nyear = 2026\narrival = "2027-08-01..2027-12-31"'
    )
    [item] = read_plan(Path("plan.toml"), print).items
    assert item.recipe.options["arrival"] == "2027-08-01..2027-12-31"
    assert prepare(item.request).recipe == item.recipe


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({}, "Give either flight"),
        ({"flight": 200, "arrival": "2027-08-20"}, "Give either flight"),
        ({"arrival": "2026-11-01"}, "not after the last launch"),
        ({"arrival": "2027-01-01..2700-01-01", "flight_step": 100}, "Shorten arrival"),
    ],
)
def test_refusals(ranges, message):
    with pytest.raises(trajcat.InputError, match=message):
        trajcat.transfers("mars", launch=LAUNCH, **ranges)
