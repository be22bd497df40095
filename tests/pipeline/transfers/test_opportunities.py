"""Opportunities against JPL TR 32-77, and the ranges that `generate` takes from them."""

import pandas as pd
import pytest

import trajcat
from tests.support import reference


@pytest.mark.parametrize(
    ("target", "years"),
    [
        ("venus", [1962, 1964, 1965, 1967, 1969, 1970]),
        ("mars", [1962, 1964, 1967, 1969, 1971, 1973, 1975, 1977]),
    ],
)
def test_each_of_the_reports_fourteen_is_found_once(target, years):
    rows = trajcat.opportunities(target, (years[0], years[-1]))
    expected = [(f"earth-{target}-{year}", kind) for year in years for kind in (1, 2)]
    assert list(zip(rows.opportunity, rows.transfer_type, strict=True)) == expected
    assert not rows.on_edge.any()


@pytest.mark.parametrize(
    ("target", "kind", "day", "c3"),
    [
        ("venus", 1, "1965-11-12", 13.265),
        ("venus", 2, "1965-11-10", 7.213),
        ("venus", 2, "1967-05-31", 5.81),
        ("mars", 1, "1971-05-24", 7.87),
        ("venus", 1, "1962-08-19", 8.62),
    ],
)
def test_the_reports_minima_on_de440(target, kind, day, c3):
    row = trajcat.opportunities(target, day[:4], frame="of-date").set_index("transfer_type").loc[kind]
    assert row.launch_date == pd.Timestamp(day)
    assert row.c3_km2_s2 == pytest.approx(c3, abs=0.005)


@pytest.mark.parametrize(
    ("target", "synodic_days"),
    [("mercury", 116), ("jupiter", 399), ("saturn", 378), ("uranus", 370), ("neptune", 367), ("pluto", 367)],
)
def test_opportunities_recur_each_synodic_period(target, synodic_days):
    rows = trajcat.opportunities(target, "2026..2036")
    best = rows.loc[rows.groupby("opportunity", sort=False).c3_km2_s2.idxmin()]
    assert len(best) == pytest.approx(11 * 365.25 / synodic_days, abs=1)
    assert best.launch_date.diff().dt.days.dropna().between(0.5 * synodic_days, 1.5 * synodic_days).all()
    form = "-%Y-%m" if target == "mercury" else "-%Y"
    assert best.opportunity.tolist() == [f"earth-{target}{day:{form}}" for day in best.launch_date]


@pytest.mark.parametrize(
    ("origin", "target", "year", "name"),
    [
        ("earth", "mars", 2027, "earth-mars-2028"),
        ("earth", "mercury", 2026, "earth-mercury-2026-05"),
        ("earth", "jupiter", 2029, "earth-jupiter-2030"),
        ("mars", "earth", 2026, "mars-earth-2026"),
    ],
)
def test_generate_takes_the_first_opportunity_and_holds_both_types(origin, target, year, name):
    summary = trajcat.generate(target, year, origin=origin, flight_step=5).query("best == 'least C3'")
    listed = trajcat.opportunities(target, (year, year + 1), origin=origin).query("opportunity == @name")
    assert set(summary.catalog) == {name}
    assert summary.c3_km2_s2.tolist() == pytest.approx(listed.c3_km2_s2.tolist(), rel=1e-8)
    assert not summary.on_edge.any()


def test_the_ranges_hold_every_minimum_of_nasas_handbook():
    found = trajcat.opportunities("mars", "2026..2033").drop_duplicates("opportunity")
    for printed in reference("published_mars").itertuples():
        days = (pd.Timestamp(printed.arrival_date) - pd.Timestamp(printed.launch_date)).days
        launches, flights = (
            found[name].str.split("..", regex=False) for name in ("launch_range", "flight_range")
        )
        holding = [
            a <= printed.launch_date <= b and int(c) <= days <= int(d)
            for (a, b), (c, d) in zip(launches, flights, strict=True)
        ]
        assert sum(holding) == 1


def test_the_summary_offers_a_transfer_away_from_the_ridge():
    rows = trajcat.generate("mars", 2026).set_index(["transfer_type", "best"])
    assert rows.loc[1, "least C3"].c3_km2_s2 == pytest.approx(10.62, abs=0.005)
    assert rows.loc[1, "least C3"].near_ridge
    assert rows.loc[1, "least C3 off the ridge"].transfer_angle_deg < 175
    assert (2, "least C3 off the ridge") not in rows.index
    slowest = trajcat.query(
        "select min(arrival_vinf_km_s) as v from transfers where transfer_type = 2"
    ).v.item()
    assert rows.loc[2, "least arrival V∞"].arrival_vinf_km_s == slowest


def test_the_reports_worked_launch_period_on_de440():
    grid = trajcat.transfers(
        "venus",
        launch="1962-08-13..1962-08-28",
        flight="100..130",
        flight_step=0.002,
        max_c3=9,
        frame="of-date",
    )
    first = grid[grid.transfer_class == 1].assign(
        million_km=lambda rows: rows.earth_distance_au * 149.5978707
    )
    for name, ends, digits in [
        ("flight_time_days", (109, 122), 0),
        ("million_km", (53, 59), 0),
        ("arrival_vinf_km_s", (5.37, 5.96), 2),
        ("dla_deg", (-9.0, -0.7), 1),
    ]:
        assert (round(first[name].min(), digits), round(first[name].max(), digits)) == ends


@pytest.mark.parametrize(
    ("target", "launch", "days", "angle_deg"),
    [
        ("venus", "1964-03-15", 122, 75.0),
        ("venus", "1964-04-10", 96, 109.9),
        ("mars", "1964-11-13", 242, 101.5),
        ("mars", "1964-12-04", 221, 65.4),
    ],
)
def test_the_reports_launch_sun_angles_on_de440(target, launch, days, angle_deg):
    ours = trajcat.transfers(target, launch=launch, flight=days, frame="of-date")
    assert ours.launch_sun_angle_deg.item() == pytest.approx(angle_deg, abs=0.05)


def test_the_reports_arrival_speeds_on_de440():
    speeds = trajcat.opportunities("venus", 1964, frame="of-date").arrival_vinf_km_s
    assert speeds.tolist() == pytest.approx([6.06, 5.32], abs=0.005)


def test_our_own_ranges_hold_saturns_long_flights():
    rows = trajcat.opportunities("saturn", "2030..2031").query("transfer_type == 2")
    assert rows.c3_km2_s2.tolist() == pytest.approx([117.44, 116.49], abs=0.005)
    assert not rows.on_edge.any()
    for row in rows.itertuples():
        launch = (row.launch_date - pd.Timedelta(days=40), row.launch_date + pd.Timedelta(days=40))
        wider = trajcat.transfers("saturn", launch=launch, flight="3000..12000", flight_step=10)
        assert wider.query("transfer_type == 2").c3_km2_s2.min() == pytest.approx(row.c3_km2_s2, abs=0.005)


def test_no_season_of_mercury_takes_its_neighbours_valley():
    rows = trajcat.opportunities("mercury", "2020..2060")
    assert not rows.on_edge.any()
    assert not rows.duplicated(["transfer_type", "launch_date"]).any()
