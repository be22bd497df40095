"""A grid's DataFrame shares memory where it can, and must still behave as any other."""

import pickle

import pandas as pd
import pytest

import trajcat

GRID = {
    "launch": "2026-09-01..2026-12-10",
    "flight": "150..480",
}  # enough rows for threads, and for several chunks


@pytest.fixture
def rows():
    return trajcat.transfers("mars", **GRID)


def test_the_rows_are_the_same_by_every_road(rows, monkeypatch):
    pd.testing.assert_frame_equal(trajcat.transfers("mars", **GRID, max_c3=1e9), rows, check_exact=True)
    last = rows.tail(1).reset_index(drop=True)
    alone = trajcat.transfer("mars", last.launch_date[0], last.arrival_date[0])
    pd.testing.assert_frame_equal(alone, last, check_exact=True)
    monkeypatch.setenv("TRAJCAT_THREADS", "3")
    pd.testing.assert_frame_equal(trajcat.transfers("mars", **GRID), rows, check_exact=True)


def test_a_change_to_one_value_changes_no_other(rows):
    before = pickle.loads(pickle.dumps(rows))
    rows.loc[5, ["target", "c3_km2_s2", "launch_date"]] = "phobos", -1.0, pd.Timestamp("2000-01-01")
    assert (rows != before).where(before.notna(), False).sum().sum() == 3
    pd.testing.assert_frame_equal(trajcat.transfers("mars", **GRID), before)


def test_no_rows_still_have_their_types(rows):
    pd.testing.assert_frame_equal(trajcat.transfers("mars", **GRID, max_c3=1), rows.head(0))
