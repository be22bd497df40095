"""The defaults lead to the transfer that a designer would fly."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trajcat
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.models.windows.curves import is_valley
from trajcat.pipeline.transfers.valleys import valleys
from trajcat.reports.handbook.tables import answer
from trajcat.reports.pictures.transfers.book import Book

NEPTUNE = "earth-neptune-2031"
# JPL's orbit of Ryugu, and the MPC's of 67P.
BODIES = """name,epoch,q,e,i,om,w,ma
162173 Ryugu,2463598.5,0.963283170,0.191172129,5.8664035,251.2576076,211.6563224,80.8358760
67P,2459520.5616,1.210620,0.649712,3.8716,36.3343,22.1316,0
"""


@pytest.fixture
def elements():
    Path("bodies.csv").write_text(BODIES)
    return {"elements": "bodies.csv"}


def test_neptunes_quick_valley_comes_first():
    first = trajcat.generate("neptune", 2031, flight_step=200).iloc[0]
    assert first.launch_date == pd.Timestamp("2031-05-31")
    assert (round(first.flight_time_days / 365.25, 1), round(first.c3_km2_s2, 2)) == (16.5, 157.34)

    periods = trajcat.periods(NEPTUNE, length=21, daily=False)
    assert periods.open_date[0] < first.launch_date < periods.close_date[0]
    assert periods.transfer_type.tolist() == [1, 2, 1]
    best = trajcat.periods(NEPTUNE, length=21, daily=False, top=1)
    assert best.c3_km2_s2.item() == periods.c3_km2_s2.min()
    way = best.attrs["remarks"][0].split('"')[1]
    assert trajcat.periods(NEPTUNE, length=21, top=1, require=way).open_date[0] == periods.open_date[0]

    with open_database(None) as database:
        catalog = find_catalog(database, NEPTUNE)
        quick, _, slow = valleys(database, catalog).itertuples()
        assert "much quicker one leaves on 2031-05-31" in answer(Book(database, catalog))
    assert quick.first_launch_date < quick.launch_date < quick.last_launch_date == slow.first_launch_date
    assert quick.shortest_days < quick.flight_time_days < quick.longest_days < slow.flight_time_days


def test_a_shallow_valley_counts_if_it_is_far_the_quickest():
    rows = trajcat.generate("saturn", 2031, flight_step=50).query("best == 'quicker valley'")
    assert rows.launch_date.tolist() == [pd.Timestamp("2031-08-22")]


def test_a_ripple_is_no_valley():
    curve = np.array([3.5, 3.3, 3.31, 3.0, 3.4, 3.2, 3.6]) ** 2
    assert [is_valley(curve, place) for place in (1, 3, 5)] == [False, True, True]


def test_ryugus_ranges_hold_the_years_best_rendezvous(elements):
    summary = trajcat.generate("Ryugu", 2033, two_body=True, **elements)
    best = trajcat.search(capture_altitude=1, rank="total_dv_km_s").iloc[0]
    assert (best.launch_date, best.flight_time_days) == (pd.Timestamp("2033-12-05"), 414)
    assert (round(best.total_dv_km_s, 4), best.on_edge) == (4.2221, False)
    assert summary.total_dv_km_s.min() == pytest.approx(best.total_dv_km_s)


def test_a_comets_ranges_hold_long_flights_and_cross_new_year(elements):
    summary = trajcat.generate("67P", 2028, flight_step=10, two_body=True, **elements)
    assert round(summary.arrival_vinf_km_s.min(), 2) == 0.92
    best = trajcat.search(require="c3_km2_s2=..97.5", rank="arrival_vinf_km_s").iloc[0]
    assert (round(best.arrival_vinf_km_s, 2), round(best.c3_km2_s2), best.flight_time_days) == (
        0.92,
        97,
        1590,
    )
    assert not summary.on_edge.any()
    assert trajcat.catalogs().launch_range.item().partition("..")[2] > "2029-02"
