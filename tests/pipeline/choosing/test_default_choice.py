"""What is chosen when the user names a mission and no rank."""

import numpy as np
import pytest

import trajcat

MARS = "earth-mars-2026"
VEHICLE = {"vehicle": "vulcan-vc2"}
CAPTURE = {"capture_altitude": 400, "capture_period": 35}
ORBITER = {**VEHICLE, **CAPTURE, "isp": 320}


@pytest.mark.parametrize(
    ("mission", "rank"),
    [
        (ORBITER, "delivered_mass_kg"),
        (VEHICLE | CAPTURE, "launch_mass_kg"),
        (VEHICLE, "launch_mass_kg"),
        (CAPTURE, "total_dv_km_s"),
        ({}, "c3_km2_s2"),
    ],
)
def test_the_rank_is_the_last_cost_that_the_mission_gives(missions, mission, rank):
    for function in (trajcat.search, trajcat.periods):
        by_default, named = (function(MARS, **mission, **how, db=missions) for how in ({}, {"rank": rank}))
        assert by_default.equals(named)


def test_the_vehicle_can_fly_every_day_of_the_period(missions):
    days = trajcat.periods(MARS, length=30, top=1, **ORBITER, db=missions)
    assert len(days) == 31
    assert days.delivered_mass_kg.min(skipna=False) == pytest.approx(3482, abs=0.5)


@pytest.mark.parametrize("rank", ["c3_km2_s2", "arrival_vinf_km_s", "flight_time_days"])
def test_no_rank_chooses_what_the_vehicle_cannot_fly(missions, rank):
    for function in (trajcat.search, trajcat.periods):
        assert function(MARS, **ORBITER, rank=rank, db=missions).launch_mass_kg.notna().all()


def test_venus_2028_has_a_period_that_can_be_flown():
    trajcat.generate("venus", 2028)
    assert trajcat.periods("earth-venus-2028", length=30, top=1).dla_deg.abs().max() > 28.5
    assert trajcat.periods("earth-venus-2028", length=30, top=1, **ORBITER).delivered_mass_kg.notna().all()


@pytest.mark.parametrize(
    ("command", "own"),
    [("launch", {"site": "cape", "azimuth": 90}), ("approach", {}), ("sensitivity", {}), ("fly", {})],
)
def test_each_command_takes_the_same_period(missions, command, own):
    period = {"length": 2, **ORBITER, "db": missions}
    days = trajcat.periods(MARS, top=1, **period)
    rows = getattr(trajcat, command)(catalog=MARS, **own, **period, store=False)
    dates = ["launch_date", "arrival_date"]
    assert rows[dates].drop_duplicates().to_numpy().tolist() == days[dates].to_numpy().tolist()


def test_the_handbook_takes_it_too(missions, tmp_path):
    days = trajcat.periods(MARS, length=30, top=1, **ORBITER, db=missions)
    trajcat.report(MARS, length=30, **ORBITER, output="mars.html", db=missions)
    page = (tmp_path / "mars.html").read_text("utf-8")
    first, *_, last = days.launch_date
    assert f"{first:%Y-%m-%d} to {last:%Y-%m-%d}" in page
    assert "3482 kg" in page


def test_an_approach_aims_at_the_captures_periapsis(missions):
    rows = trajcat.approach(catalog=MARS, length=2, capture_altitude=5000, store=False, db=missions)
    assert rows.periapsis_km.to_numpy() == pytest.approx(np.full(3, 5000 + 3396.19), abs=0.01)
