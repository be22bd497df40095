"""What a result says of itself: its edges, and why it is not what was hoped for."""

import pandas as pd
import pytest

import trajcat

MARS = "earth-mars-2026"
MARINER = {"via": "venus", "launch": "1973-10-20..1973-11-15", "first_leg": "80..110", "second_leg": "42..70"}


def remarks(rows):
    return " ".join(rows.attrs["remarks"])


def test_the_last_flight_time_is_an_edge_though_the_steps_stop_short_of_the_range(db):
    grid = {"launch": "2026-10-01..2027-01-30", "flight": "150..205", "flight_step": 10}
    slowest = trajcat.generate("mars", **grid, db=db).query("best == 'least arrival V∞'").iloc[0]
    assert (slowest.flight_time_days, slowest.on_edge) == (200, True)
    rows = trajcat.search(top=1000, db=db)
    ends = rows.flight_time_days.isin([150, 200]) | rows.launch_date.isin(
        pd.to_datetime(["2026-10-01", "2027-01-30"])
    )
    assert rows.on_edge.tolist() == ends.tolist()
    assert len(trajcat.search(require="on_edge=no", top=1000, db=db)) == 120 * 4


def test_a_period_at_the_end_of_the_launch_dates_says_so(missions):
    trajcat.generate("mars", launch="2026-10-01..2026-10-25", flight="250..350", name="early")
    assert trajcat.periods("early").on_edge.tolist() == [True]
    assert "on the edge of early" in remarks(trajcat.approach(catalog="early", length=5))
    assert not trajcat.periods(MARS, db=missions).query("transfer_type == 2").on_edge.any()


def test_trips_and_routes_mark_the_ends_of_each_range_but_not_a_fixed_value():
    ranges = {"launch": "2033-03-01..2033-05-30", "outbound": "170..230", "stay": 540, "inbound": "170..230"}
    trips = trajcat.round_trips("mars", **ranges, parking="low_circular", top=1000)
    inside = trips.outbound_days.between(180, 220) & trips.inbound_days.between(180, 220)
    inside &= trips.launch_date.between("2033-03-02", "2033-05-29")
    assert 0 < inside.sum() < len(trips)
    assert trips.on_edge.tolist() == (~inside).tolist()
    routes = trajcat.flybys("mercury", **MARINER, top=10_000)
    inside = routes.first_leg_days.between(81, 109) & routes.second_leg_days.between(43, 69)
    inside &= routes.launch_date.between("1973-10-21", "1973-11-14")
    assert 0 < inside.sum() < len(routes)
    assert routes.on_edge.tolist() == (~inside).tolist()


def test_off_the_ridge_is_a_minimum_of_its_own():
    row = (
        trajcat.generate("venus", 2031).set_index(["transfer_type", "best"]).loc[1, "least C3 off the ridge"]
    )
    assert (row.launch_date, round(row.c3_km2_s2, 2)) == (pd.Timestamp("2031-05-25"), 11.90)


def test_a_vehicle_that_cannot_reach_the_least_c3_is_told_so():
    trajcat.generate("saturn", 2031, flight_step=20)
    rocket = {"vehicle": "falcon-heavy-expendable", "rank": "launch_mass_kg"}
    rows = trajcat.search("earth-saturn-2031", **rocket)
    assert rows.c3_km2_s2.between(113, 114).all()
    for result in (rows, trajcat.periods("earth-saturn-2031", **rocket)):
        assert "least C3, 113.4 km²/s², is beyond falcon-heavy-expendable" in remarks(result)


def test_a_search_with_a_vehicle_leaves_out_a_catalog_from_mars():
    small = {"launch": "2026-10-30..2026-11-01", "flight": "290..295"}
    trajcat.generate("earth", origin="mars", name="home", **small)
    with pytest.raises(trajcat.InputError, match="leaves from mars"):
        trajcat.search(vehicle="vulcan-vc2")
    trajcat.generate("mars", name="out", **small)
    rows = trajcat.search(vehicle="vulcan-vc2")
    assert set(rows.catalog) == {"out"}
    assert "leaves out home" in remarks(rows)


def test_every_window_is_listed_once_as_it_drifts_across_midnight():
    trajcat.generate("venus", 2031, flight_step=5)
    windows = trajcat.launch(catalog="earth-venus-2031", length=21, site="kourou", azimuth="90..114")
    assert (windows.window_open_utc.diff().dropna() / pd.Timedelta(hours=1)).between(23.8, 24).all()
    assert "has 22 launch dates" in remarks(windows)


def test_routes_above_the_c3_limit_are_not_unsolved():
    for name, limit in (("all", None), ("none", 1)):
        trajcat.flybys("mercury", **MARINER, max_c3=limit, name=name)
    whole, capped = trajcat.catalogs().itertuples()
    assert capped.row_count == 0
    assert (
        capped.unsolved_count == whole.unsolved_count == whole.cell_count - whole.row_count < whole.cell_count
    )


def test_the_earths_own_orbit_is_no_transfer():
    assert "no transfer" in remarks(trajcat.opportunities("earth", 2030))
    assert "no transfer" in remarks(trajcat.transfer("earth", "2030-01-01", "2031-01-01"))
    assert not remarks(trajcat.transfer("earth", "2030-01-01", "2031-08-01"))


def test_minima_take_their_own_columns_as_requirements(missions):
    every = trajcat.minima("venus65", db=missions)
    assert len(trajcat.minima("venus65", require="on_edge=no", db=missions)) == (~every.on_edge).sum()
    assert len(trajcat.minima("venus65", require="is_absolute=yes", db=missions)) == 2
    with pytest.raises(trajcat.InputError, match="is_absolute needs the command minima"):
        trajcat.search(require="is_absolute=yes", db=missions)


def test_flybys_rank_in_any_letter_case_and_show_that_column(cli):
    words = [f"--{name.replace('_', '-')}={value}" for name, value in MARINER.items()]
    shown = cli("flybys", "mercury", *words, "--rank", "Flyby_Altitude_KM").out
    assert "altitude" in shown
