"""The budget, against its equation worked out by hand, for every kind of route."""

import re
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import trajcat
from tests.bodies.elements.writers import Orbit, query_csv, save
from trajcat import InputError

ROCKET = {"vehicle": "falcon-heavy-expendable", "isp": 320}
BUDGET = {"launch_margin": 10, "adapter_mass": 60, "dv_margin": 5, "reserve_dv": 0.15, "dry_mass": 2756}
ORBIT = {"capture_altitude": 400, "capture_period": 35}
GRID = {"launch": "2026-10-10..2026-11-20", "flight": "270..330", "step": 2, "flight_step": 3, "name": "m"}
TRIPS = {
    "launch": "2033-02-01..2033-06-01",
    "outbound": "180..300",
    "stay": "500..560",
    "inbound": "180..220",
}
SURVEY = {"launch": "2027-09-01..2028-12-31", "flight": "60..600", "step": 7, "flight_step": 14}
BODIES = [Orbit(), Orbit("Near", 0.9, 0.2, 6.0, 203.8997, 126.6728, 2461042.9182)]


def delivered_kg(launch_kg, burns_km_s):
    return (launch_kg * 0.9 - 60) * np.exp(-(burns_km_s * 1.05 + 0.15) / (0.00980665 * 320))


def check(rows):
    assert len(rows)
    expected = delivered_kg(rows.launch_mass_kg, rows.total_dv_km_s - rows.departure_dv_km_s)
    assert rows.delivered_mass_kg.tolist() == pytest.approx(expected.tolist(), rel=1e-12)
    assert rows.mass_margin_kg.tolist() == pytest.approx((expected - 2756).tolist(), rel=1e-9)
    assert rows.delivered_mass_kg.is_monotonic_decreasing


def test_a_transfer_on_each_database(db):
    trajcat.generate("mars", **GRID, db=db)
    check(trajcat.search("m", **ROCKET, **ORBIT, **BUDGET, thrust_to_weight=0.05, db=db))


@pytest.mark.parametrize("fixed_arrival", [False, True])
def test_every_option_at_once_on_each_database(db, fixed_arrival):
    """A curve of many points, within the deepest query."""
    Path("r.csv").write_text("c3,mass_kg\n" + "".join(f"{n},{9000 - 100 * n}\n" for n in range(25)))
    trajcat.generate("mars", **GRID | {"flight_step": 2}, db=db)
    mission = ROCKET | ORBIT | BUDGET | {"vehicle": "r.csv", "thrust_to_weight": 0.05, "entry_angle": -12}
    mission |= {"landing_latitude": 10, "require": ["mass_margin_kg=0..", "sun_earth_target_angle_deg=10.."]}
    mission |= {"length": 6, "fixed_arrival": fixed_arrival, "rank": "mass_margin_kg"}
    check(
        trajcat.periods("m", mission=mission, top=1, db=db).sort_values("delivered_mass_kg", ascending=False)
    )
    trajcat.report("m", mission=mission, db=db)


def test_a_tour_a_round_trip_and_a_survey():
    check(trajcat.tours("mars", launch="2026-10-01..2026-11-30", max_flybys=1, **ROCKET, **ORBIT, **BUDGET))
    check(trajcat.round_trips("mars", **TRIPS, max_entry_speed=11.3, **ROCKET, **BUDGET, top=5))
    check(trajcat.survey(save(query_csv(*BODIES), "b.csv"), **SURVEY, **ROCKET, **BUDGET))


def test_with_no_budget_every_mass_is_the_rocket_equations():
    trajcat.generate("mars", **GRID)
    rows = trajcat.search("m", **ROCKET, **ORBIT)
    expected = rows.launch_mass_kg * np.exp(-rows.capture_dv_km_s / (0.00980665 * 320))
    assert rows.delivered_mass_kg.tolist() == pytest.approx(expected.tolist(), rel=1e-14)
    assert "mass_margin_kg" not in rows
    assert "delivered_mass_kg" not in trajcat.search("m", **ROCKET)


def test_a_lander_makes_no_burn_but_its_reserve():
    trajcat.generate("mars", **GRID)
    rows = trajcat.search("m", **ROCKET, **BUDGET)
    assert rows.delivered_mass_kg.tolist() == pytest.approx(delivered_kg(rows.launch_mass_kg, 0).tolist())
    rows = trajcat.search("m", vehicle="vulcan-vc2", adapter_mass=60, dry_mass=4000)
    assert rows.mass_margin_kg.tolist() == pytest.approx((rows.launch_mass_kg - 4060).tolist())


def test_which_dates_close_is_one_requirement():
    trajcat.generate("mars", **GRID)
    mission = ROCKET | ORBIT | BUDGET | {"dry_mass": 7800}
    every = trajcat.minima("m", daily=True, mission=mission)
    closing = trajcat.minima("m", daily=True, mission=mission, require="mass_margin_kg=0..")
    assert 0 < len(closing) < len(every)
    assert closing.launch_date.tolist() == every.launch_date[every.delivered_mass_kg >= 7800].tolist()
    period = trajcat.periods("m", mission=mission, length=10, top=1)
    summary = trajcat.periods("m", mission=mission, length=10, top=1, daily=False)
    assert summary.mass_margin_kg[0] == period.mass_margin_kg.min()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dry_mass": 100}, "dry_mass= is part of a budget.*Give a vehicle="),
        ({"vehicle": "vulcan-vc2", "reserve_dv": 0.1}, "Give isp= with reserve_dv="),
        ({"vehicle": "vulcan-vc2", "dry_mass": 100, **ORBIT}, "Give isp= with dry_mass="),
        ({**ROCKET, "require": "mass_margin_kg=0.."}, "mass_margin_kg needs vehicle= and dry_mass="),
    ],
)
def test_a_budget_is_never_left_out_of_the_answer(missions, options, message):
    with pytest.raises(InputError, match=message):
        trajcat.search("earth-mars-2026", **options, db=missions)


def test_a_launch_that_cannot_lift_the_adapter_is_never_chosen(missions):
    rows = trajcat.search("earth-mars-2026", vehicle="vulcan-vc2", adapter_mass=5000, db=missions)
    assert rows.empty
    assert "the adapter takes all that the vehicle can launch" in rows.attrs["remarks"][0]


def test_a_survey_finds_the_most_mass_of_its_whole_grid():
    file = save(query_csv(*BODIES), "b.csv")
    trajcat.survey(file, **SURVEY, name="s")
    among_stored = trajcat.search("s", **ROCKET, **BUDGET)
    assert "better ones may exist" in among_stored.attrs["remarks"][0]
    rows = trajcat.survey(file, **SURVEY, name="s", **ROCKET, **BUDGET)
    for place, row in enumerate(rows.itertuples()):
        trajcat.generate(row.target, elements=file, **SURVEY, name=f"b{place}")
        best = trajcat.search(f"b{place}", **ROCKET, **BUDGET)
        assert row.delivered_mass_kg == pytest.approx(best.delivered_mass_kg[0], rel=1e-9)
    assert rows.delivered_mass_kg.sum() > 1.01 * among_stored.delivered_mass_kg.sum()
    assert "already stored" in " ".join(trajcat.survey(file, **SURVEY, name="s").attrs["remarks"])


def test_round_trips_keep_the_most_mass_that_the_vehicle_can_launch():
    """The cheapest trips of 2033 leave at a declination of −50°. Here each flight out is searched by itself too."""
    ranges = TRIPS | {"step": 20}
    trips = trajcat.round_trips("mars", **ranges, **ROCKET, **BUDGET, top=1000)
    each = [
        trajcat.round_trips("mars", **ranges | {"outbound": days}, name=f"d{days}", top=1000).catalog[0]
        for days in range(180, 301, 20)
    ]
    rows = [row for name in each for row in trajcat.search(name, **ROCKET, **BUDGET, top=1000).itertuples()]
    best = {}
    for row in rows:
        best[row.launch_date, row.total_days] = max(
            best.get((row.launch_date, row.total_days), 0), row.delivered_mass_kg
        )
    found = {(row.launch_date, row.total_days): row.delivered_mass_kg for row in trips.itertuples()}
    assert found == pytest.approx(best, rel=1e-6)
    assert trips.dla_deg.abs().max() <= 28.5


def test_round_trips_are_made_again_when_the_users_curve_changes():
    for mass_kg in (9000, 8000):
        Path("rocket.csv").write_text(f"c3,mass_kg\n0,{mass_kg}\n40,3000\n")
        rows = trajcat.round_trips("mars", **TRIPS, vehicle="rocket.csv", isp=320, name="t")
    assert rows.attrs["remarks"] == ["t is refreshed, since the curve of rocket.csv has changed."]


@pytest.mark.parametrize("dry_mass", [2756, 9000])
def test_the_handbook_opens_with_the_worst_day_and_its_budget_adds_up(dry_mass):
    trajcat.generate("mars", **GRID)
    mission = ROCKET | ORBIT | BUDGET | {"thrust_to_weight": 0.02, "length": 20, "dry_mass": dry_mass}
    days = trajcat.periods("m", mission=mission, top=1)
    worst = days.iloc[days.delivered_mass_kg.argmin()]
    trajcat.report("m", mission=mission)
    page = Path("m.html").read_text("utf-8")
    header = " ".join(re.sub("<[^>]+>", "", page.partition("<header>")[2].partition("</header>")[0]).split())
    assert f"{worst.open_date:%Y-%m-%d} to {worst.close_date:%Y-%m-%d}" in header
    assert f"At worst, its delivered mass is {worst.delivered_mass_kg:.0f} kg" in header
    verdict = (
        f"closes by {worst.mass_margin_kg:.0f} kg"
        if dry_mass == 2756
        else f"is {-worst.mass_margin_kg:.0f} kg short"
    )
    assert verdict in header

    table = page.partition('id="budget"')[2].partition("</table>")[0].replace("−", "-")
    lines = [cells for row in table.split("<tr>") if (cells := re.findall("<td[^>]*>(.*?)</td>", row))]
    assert [line[0].partition(",")[0] for line in lines[1:]] == [
        *(
            "Launch margin",
            "Adapter",
            "Spacecraft at launch",
            "Capture",
            "Gravity loss",
            "Margin on those burns",
        ),
        *("Reserve", "Delivered mass", "Dry mass", "Mass margin"),
    ]
    left = [int(line[3]) for line in lines]
    assert np.diff(left).tolist() == [-int(line[2] or 0) for line in lines[1:]]
    assert [left[0], left[-3], left[-1]] == [
        round(worst[f"{name}_kg"]) for name in ("launch_mass", "delivered_mass", "mass_margin")
    ]
    assert sum(float(line[1] or 0) for line in lines) == pytest.approx(
        1.05 * worst.capture_dv_km_s + 0.15, abs=0.002
    )
    if dry_mass == 2756:
        trajcat.report("m", mission=mission, output="m.pdf")
        assert f"Delivered mass {left[-3]}" in PdfReader("m.pdf").pages[0].extract_text()
