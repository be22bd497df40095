"""The study of NASA TN D-3220 on DE440: Mars round trips of 300 to 1000 days that leave in 1979 and 1980."""

import pandas as pd
import pytest

import trajcat

MILE_KM = 1.609344


def study(db):
    """As in the paper: the best trip of each length with a low circular orbit, and then each scheme on it."""
    trips = trajcat.round_trips(
        "mars", launch="1979-01-01..1980-12-31", outbound="60..500", stay="40..600", inbound="60..500", step=5,
        max_days=1000, parking="low_circular", top=10**6, db=db,
    )  # fmt: skip
    trips = trips[trips.total_days >= 300].drop_duplicates("total_days").set_index("total_days").sort_index()
    schemes = {
        days: trajcat.parking(
            "mars",
            arrival_vinf=trip.arrival_vinf_km_s,
            departure_vinf=trip.departure_vinf_km_s,
            turn=trip.turn_deg,
        )
        .set_index("scheme")
        .saving_km_s
        for days, trip in trips.iterrows()
    }
    return trips, pd.DataFrame(schemes).T


def test_the_papers_claims(tmp_path):
    trips, savings = study(tmp_path / "study.duckdb")
    assert list(trips.index) == list(range(300, 1001, 5))
    bound = savings.pop("parallel_elliptic")
    assert bound.to_numpy() == pytest.approx(2.71, abs=0.005)
    assert bound[500] / MILE_KM == pytest.approx(1.7, abs=0.02)
    assert (savings.posigrade_circularize / bound).to_numpy() == pytest.approx(0.72, abs=0.005)

    # The paper has 10%, 21% and 33%, and excess turning from 485 to 610 days.
    assert list((100 * bound / trips.total_dv_km_s)[[300, 500, 1000]].round()) == [10, 21, 35]
    assert list(trips.index[trips.sigma_deg < 0]) == list(range(500, 611, 5))
    assert (savings.max(axis=1) / trips.total_dv_km_s).max() == pytest.approx(0.33, abs=0.005)

    # Its 92% fails only where the turn is too near 180° for a twist.
    share = savings[["apo_twist", "off_periapsis"]].max(axis=1) / bound
    assert list(share.index[share < 0.92]) == [800, 805]
    assert savings.apo_twist[[800, 805]].isna().all()
    assert savings.idxmax(axis=1).value_counts().to_dict() == {
        "apo_twist": 105,
        "off_periapsis": 34,
        "posigrade_circularize": 2,
    }


def test_jupiters_saving_nears_21_miles_a_second():
    def saving(**options):
        rows = trajcat.parking("jupiter", arrival_vinf=6, departure_vinf=6, turn=90, **options)
        return rows.set_index("scheme").saving_km_s["parallel_elliptic"] / MILE_KM

    assert saving() == pytest.approx(20.0, abs=0.05)
    assert saving(apoapsis_radii=670) == pytest.approx(20.6, abs=0.05)
