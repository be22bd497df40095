"""Whole rows against SPICE with a universal-variable solver, and against NASA's Mars handbook."""

import pandas as pd
import pytest

import trajcat
from tests.support import reference


def assert_same_row(ours, expected):
    for name, value in expected.items():
        if name.endswith("_date"):
            assert ours[name] == pd.Timestamp(value)
        elif name.endswith("_deg"):
            assert ours[name] == pytest.approx(value, abs=1e-5), name
        elif isinstance(value, float):
            assert ours[name] == pytest.approx(value, rel=1e-7, nan_ok=True), name
        else:
            assert ours[name] == value, name


def solve(row, **options):
    dates = row["launch_date"], row["arrival_date"]
    return trajcat.transfer(row["target"], *dates, origin=row["origin"], frame=row["frame"], **options)


@pytest.mark.parametrize("expected", reference("transfers").to_dict("records"))
def test_whole_row(expected):
    [ours] = solve(expected).to_dict("records")
    assert_same_row(ours, expected)


@pytest.mark.parametrize("expected", reference("multi_revolution").to_dict("records"))
def test_whole_row_after_whole_turns(expected):
    rows = solve(expected, revolutions=2).set_index(["transfer_type", "branch"], drop=False)
    assert_same_row(rows.loc[expected["transfer_type"], expected["branch"]], expected)


@pytest.mark.parametrize("printed", reference("published_mars").to_dict("records"))
def test_nasa_mars_handbook(printed):
    ours = solve(printed).iloc[0]
    assert ours.c3_km2_s2 == pytest.approx(printed["c3_km2_s2"], rel=0.002)
    assert ours.dla_deg == pytest.approx(printed["dla_deg"], abs=0.2)
    assert ours.rla_deg == pytest.approx(printed["rla_deg"], abs=0.2)
    assert ours.arrival_vinf_km_s == pytest.approx(printed["arrival_vinf_km_s"], abs=0.003)


def test_a_stored_cell_is_the_same_bits_as_that_transfer_alone(missions):
    where = "launch_date = '2026-10-31' and arrival_date = '2027-08-19'"
    stored = trajcat.query(f"select * from transfers where {where}", db=missions).drop(columns="catalog")
    alone = trajcat.transfer("mars", "2026-10-31", "2027-08-19").drop(columns="frame")
    pd.testing.assert_frame_equal(stored.loc[:, :"near_ridge"], alone, check_exact=True)
