"""The design tables against brute-force searches, at a fine and a coarse flight step."""

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.support import reference

WINDOWS = {
    "venus62": ("venus", "of-date", "1962-06-25..1962-10-27", "70..220", "10"),
    "venus65": ("venus", "of-date", "1965-10-01..1965-12-31", "70..220", "10,15,22"),
    "mars26": ("mars", "j2000", "2026-09-15..2026-12-23", "120..450", "10,15,20"),
}
DESIGN_TABLES = "minimum_energy", "energy_minima", "constant_energy", "launch_periods", "launch_period_ranges"


@pytest.fixture(scope="module")
def by_step(tmp_path_factory):
    files = {step: tmp_path_factory.mktemp("windows") / "windows.duckdb" for step in (1, 10)}
    for step, db in files.items():
        for name, (target, frame, launch, flight, levels) in WINDOWS.items():
            ranges = {"launch": launch, "flight": flight, "flight_step": step}
            trajcat.generate(target, name=name, frame=frame, c3_levels=levels, db=db, **ranges)
    return files


@pytest.fixture(params=[1, 10])
def table(request, by_step):
    return lambda name: trajcat.query(f"select * from {name}", db=by_step[request.param])


def dated(frame):
    return frame.assign(**{name: pd.to_datetime(frame[name]) for name in frame if name.endswith("_date")})


def test_minimum_energy(table):
    expected = dated(reference("minimum_energy"))
    ours = expected[["target", "launch_date", "transfer_type"]].merge(table("minimum_energy"), how="left")
    np.testing.assert_allclose(ours.c3_km2_s2, expected.c3_km2_s2, rtol=1e-5)
    np.testing.assert_allclose(ours.flight_time_days, expected.flight_time_days, rtol=0, atol=0.02)


def test_constant_energy_has_no_row_missing_or_extra(table):
    order = ["target", "launch_date", "c3_km2_s2", "flight_time_days"]
    expected = dated(reference("constant_energy")).sort_values(order)
    ours = table("constant_energy").merge(expected[order[:2]].drop_duplicates()).sort_values(order)
    for name in ("c3_km2_s2", "transfer_type", "transfer_class"):
        assert ours[name].tolist() == expected[name].tolist()
    np.testing.assert_allclose(ours.flight_time_days, expected.flight_time_days, rtol=0, atol=1e-4)
    np.testing.assert_allclose(ours.dla_deg, expected.dla_deg, rtol=0, atol=1e-4)


def test_launch_periods(table):
    expected = dated(reference("launch_periods"))
    periods = table("launch_periods").query("catalog != 'venus65'")
    ours = expected[["target", "transfer_type", "length_days"]].merge(periods, how="left")
    assert ours.open_date.tolist() == expected.open_date.tolist()
    assert ours.close_date.tolist() == expected.close_date.tolist()
    np.testing.assert_allclose(ours.c3_km2_s2, expected.c3_km2_s2, rtol=1e-5)


@pytest.mark.parametrize("name", DESIGN_TABLES)
def test_the_flight_step_changes_no_bit(by_step, name):
    fine, coarse = (trajcat.query(f"select * from {name} order by all", db=db) for db in by_step.values())
    assert len(fine)
    pd.testing.assert_frame_equal(fine, coarse, check_exact=True)


def test_venus_1965_has_the_reports_type_one_a_minimum(table):
    minima = (
        table("energy_minima").query("catalog == 'venus65' and transfer_type == 1").sort_values("launch_date")
    )
    assert minima.launch_date.astype(str).tolist() == ["1965-11-12", "1965-12-09"]
    assert minima.c3_km2_s2.tolist() == pytest.approx([13.265, 13.916], abs=5e-4)
    assert minima.is_absolute.tolist() == [True, False]
    assert minima.near_ridge.tolist() == [False, True]
    assert not minima.on_edge.any()


@pytest.mark.parametrize(
    ("launch", "flight"), [("2026-10-01..2026-10-20", "250..400"), ("2026-10-20..2026-11-10", "250..285")]
)
def test_a_minimum_on_the_edge_of_either_range_is_marked(launch, flight):
    trajcat.generate("mars", launch=launch, flight=flight)
    minima = trajcat.query("select * from energy_minima where transfer_type = 2 order by c3_km2_s2")
    assert minima.on_edge[0]
    assert not minima.is_absolute.any()


def test_period_ranges_agree_with_a_fine_grid(table):
    key = "catalog == 'venus62' and transfer_type == 1 and length_days == 15"
    [period] = table("launch_periods").query(key).itertuples()
    launch = period.open_date, period.close_date
    grid = trajcat.transfers(
        "venus", launch=launch, flight="100..135", flight_step=0.002, frame="of-date", max_c3=period.c3_km2_s2
    )
    ranges = table("launch_period_ranges").query(key)
    assert len(ranges) == 2 * 18
    # A day's cheapest transfer ends both classes. On the period's dearest day it is the only one, and no grid hits it.
    cheapest = table("minimum_energy").query("catalog == 'venus62' and transfer_type == 1")
    cheapest = cheapest[cheapest.launch_date.between(*launch)]
    for row in ranges.itertuples():
        values = pd.concat([grid[grid.transfer_class == row.transfer_class], cheapest])[row.parameter]
        slack = 2e-3 * (values.max() - values.min())
        assert (row.min_value, row.max_value) == pytest.approx((values.min(), values.max()), abs=slack), row


@pytest.mark.parametrize(
    ("target", "flight", "turns"),
    [("mercury", "60..260", 1), ("jupiter", "500..2400", 0), ("venus", "300..700", 2)],
)
def test_no_cell_of_a_fine_grid_beats_the_minimum(target, flight, turns):
    trajcat.generate(
        target, launch="2028-11-01..2029-01-30", flight=flight, step=6, flight_step=0.05, revolutions=turns
    )
    gaps = trajcat.query("""
        select any_value(m.c3_km2_s2) as least, min(t.c3_km2_s2) as on_grid from transfers t
        left join minimum_energy m using (launch_date, transfer_type) group by launch_date, transfer_type""")
    assert (gaps.least <= gaps.on_grid * (1 + 1e-9)).all()
    assert (gaps.on_grid / gaps.least).median() < 1.001
