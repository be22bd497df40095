"""The study of NASA TN D-3220 on DE440: Mars round trips of 300 to 1000 days that leave in 1979 and 1980."""

from functools import partial

import pytest

import trajcat

MILE_KM = 1.609344


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """As in the paper: the best trip of each length with a low circular orbit, and then each scheme on it."""
    db = tmp_path_factory.mktemp("study") / "study.duckdb"
    trips = trajcat.round_trips(
        "mars", launch="1979-01-01..1980-12-31", outbound="60..500", stay="40..600", inbound="60..500", step=5,
        max_days=1000, parking="low_circular", name="trips", top=10**6, db=db,
    )  # fmt: skip
    trips = trips[trips.total_days >= 300].drop_duplicates("total_days").set_index("total_days").sort_index()
    return trips, partial(trajcat.parking, catalog="trips", db=db)


def test_the_papers_claims(study):
    trips, parking = study
    rows = parking(trip_time="300..1000")
    savings = rows.pivot(index="total_days", columns="scheme", values="saving_km_s")
    assert list(rows.total_dv_km_s + rows.saving_km_s) == pytest.approx(
        list(trips.total_dv_km_s[rows.total_days])
    )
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


def test_the_papers_claims_on_the_apoapsis(study):
    _, parking = study
    twist, burns = (
        parking(trip_time=days, apoapsis_radii="2,5,10,20,55,169").pivot(
            index="apoapsis_radii", columns="scheme", values="saving_km_s"
        )
        for days in (420, 540)
    )
    assert list(twist.apo_twist > twist.posigrade_circularize) == [False, True, True, True, True, True]
    assert (burns.off_periapsis > burns.posigrade_circularize).all()
    endless = 2 * (2**0.5 - 1) * (42828.376 / (1.1 * 3396.19)) ** 0.5
    assert 0.95 < twist.parallel_elliptic[55] / endless < 1

    # Circularizing beats a twist of 180° below "8" radii. It is 7 periapses, where it doubles the speed at apoapsis.
    rows = trajcat.parking("mars", arrival_vinf=5, departure_vinf=5, turn=180, apoapsis_radii=7.7)
    dv = rows.set_index("scheme").dv_km_s
    assert dv["apo_twist"] == pytest.approx(dv["posigrade_circularize"])


def test_a_capture_is_cheapest_with_a_low_periapsis_and_a_high_apoapsis():
    rows = trajcat.parking(
        "mars", arrival_vinf=5 * MILE_KM, departure_vinf=1, turn=0, scheme="parallel_elliptic",
        periapsis_radii="1.1..10", apoapsis_radii="10,20,55",
    )  # fmt: skip
    low, high = 3396.19 * rows.periapsis_radii, 3396.19 * rows.apoapsis_radii
    escape = 2 * 42828.376 / low
    burn = ((5 * MILE_KM) ** 2 + escape) ** 0.5 - (escape * high / (low + high)) ** 0.5
    assert list(rows.arrival_burn_km_s) == pytest.approx(list(burn))
    assert list(rows.loc[rows.arrival_burn_km_s.idxmin(), ["periapsis_radii", "apoapsis_radii"]]) == [1.1, 55]


def test_a_scheme_that_outlasts_the_stay_is_not_flyable(study):
    _, parking = study
    rows = parking(trip_time=420, apoapsis_radii="55,160", scheme="apo_twist")
    assert list(rows.stay_days) == [40, 40]
    assert list(rows.flyable) == [True, False]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"planet": "venus"}, "goes to mars, not venus"),
        ({"turn": 30}, "Leave out turn="),
        ({"trip_time": 421}, "such as 420"),
        ({"trip_time": "2000..3000"}, "Give from 160 to 1000"),
        ({"catalog": "tripz"}, "Did you mean trips"),
        ({"catalog": None, "trip_time": 420}, "Give their catalog="),
    ],
)
def test_refusals(study, options, words):
    with pytest.raises(trajcat.InputError, match=words):
        study[1](**options)


def test_jupiters_saving_nears_21_miles_a_second():
    def saving(**options):
        rows = trajcat.parking("jupiter", arrival_vinf=6, departure_vinf=6, turn=90, **options)
        return rows.set_index("scheme").saving_km_s["parallel_elliptic"] / MILE_KM

    assert saving() == pytest.approx(20.0, abs=0.05)
    assert saving(apoapsis_radii=670) == pytest.approx(20.6, abs=0.05)


def test_the_schemes_are_compared_on_the_catalogs_own_ellipse():
    legs = {"outbound": "200..220", "stay": "30..40", "inbound": "200..220", "step": 10}
    orbit = {"parking": "parallel_elliptic", "periapsis_radii": 1.5, "apoapsis_radii": 20}
    best = trajcat.round_trips("mars", launch="1979-11-01..1979-11-21", **legs, **orbit, name="t").iloc[0]
    rows = trajcat.parking(catalog="t", trip_time=best.total_days).set_index("scheme")
    assert rows.total_dv_km_s["parallel_elliptic"] == pytest.approx(best.total_dv_km_s)
