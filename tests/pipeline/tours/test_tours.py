"""The search for tours as a stored product."""

import json
from pathlib import Path

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
import spiceypy

import trajcat
from tests.support import reference
from trajcat import InputError
from trajcat.db import store
from trajcat.models.constants import AU_KM, GM_SUN
from trajcat.models.tours.grid import size
from trajcat.pipeline.tours.job import TourJob

REFERENCE = (
    "jupiter --launch 2024-08-15..2024-12-13 --step 10 --via venus,earth,mars --max-flybys 2 --leg 100..700 "
    "--last-leg 800..1400 --max-flight 2800 --revolutions 1 --resonances none --max-c3 60 --max-flyby-dv 99 "
    "--max-dv 99 --max-arrival-vinf 99 --max-dsm 0 --min-periapsis 1.05 --no-polish"
)
CLIPPER = {
    "launch": "2024-09-01..2024-12-01",
    "sequence": "mars,earth",
    "step": 10,
    "max_flight": 2200,
    "max_c3": 45,
}
GRID = CLIPPER | {"polish": False}
HIGH_ORBIT = {"capture_altitude": 200_000, "capture_period": 4800}
COMET = "name,epoch,q,e,i,node,peri,tp\nChury-G 1,2457247.5,1.2432,0.6409,7.04,50.14,12.80,2457247.59\n"


def vectors(rows, prefix, unit="km_s"):
    return rows[[f"{prefix}{axis}_{unit}" for axis in "xyz"]].to_numpy()


def assert_they_fly(db=None, **files):
    """From the stored rows alone, SPICE carries the probe through each burn to each body."""
    events = trajcat.query("select * from tour_events order by catalog, tour, event_number", db=db)
    places, before, after = vectors(events, "", "km"), vectors(events, "before_v"), vectors(events, "after_v")
    for body, rows in events.dropna(subset="body").groupby("body"):
        states = trajcat.states(body, rows.date.to_numpy(), **files)
        assert places[rows.index] == pytest.approx(vectors(states, "", "km"), abs=1e-3)
    for n in np.flatnonzero(events.event != "launch"):
        seconds = (events.date[n] - events.date[n - 1]).total_seconds()
        state = spiceypy.prop2b(GM_SUN, [*places[n - 1], *after[n - 1]], seconds)
        assert np.linalg.norm(state[:3] - places[n]) < 1, "km"
        assert np.linalg.norm(state[3:] - before[n]) < 1e-6


def test_the_references_command(cli):
    printed = cli("tours", *REFERENCE.split(), "--format", "json")
    lists = dict(iter(reference("tours_grid").groupby("list")))
    stored = trajcat.query("select * from tours order by total_dv_km_s")
    quicker = stored.flight_time_days.cummin().shift(fill_value=np.inf)
    found = {
        "sequence": pd.DataFrame(json.loads(printed.out)),
        "top": stored.head(10),
        "pareto": stored[stored.flight_time_days < quicker],
    }
    for name, expected in lists.items():
        assert found[name].sequence.tolist() == expected.sequence.tolist()
        for column in ("total_dv_km_s", "flight_time_days", "c3_km2_s2", "arrival_vinf_km_s"):
            assert found[name][column].to_numpy() == pytest.approx(expected[column], abs=1e-6), (name, column)
    assert "within: flight 2800 days, C3 60 km²/s², total Δv 99 km/s.\n" in printed.err


def test_stored_tours_fly_and_add_up(db):
    best = trajcat.tours("jupiter", **CLIPPER, name="clipper", db=db)
    assert best.total_dv_km_s.item() == pytest.approx(4.816, abs=1e-3)  # as in tours_polished.csv
    assert best.is_polished.item()
    assert_they_fly(db)
    sums = trajcat.query(
        "select t.total_dv_km_s as total, sum(e.dv_km_s) as burns, count(*) - t.flyby_count - t.dsm_count as ends, "
        "t.departure_dv_km_s + t.flyby_dv_km_s + t.dsm_dv_km_s + t.capture_dv_km_s as parts "
        "from tours t join tour_events e using (catalog, tour) group by t.tour, 1, t.flyby_count, t.dsm_count, 4",
        db=db,
    )
    assert len(sums) > 10
    assert sums[["burns", "parts"]].to_numpy() == pytest.approx(sums[["total"] * 2].to_numpy(), abs=1e-12)
    assert set(sums.ends) == {2}
    days = trajcat.periods("clipper", length=2, db=db)
    assert days.launch_date.astype(str).tolist() == ["2024-10-22", "2024-10-23", "2024-10-24"]
    assert trajcat.export("clipper", "events.csv", table="tour_events", db=db).row_count.item() > 40


def test_a_fixed_sequence_of_no_flyby_is_a_transfer():
    [tour] = trajcat.tours(
        "venus", launch="2028-03-01", sequence="none", polish=False, frame="of-date"
    ).itertuples()
    [transfer] = trajcat.transfer("venus", tour.launch_date, tour.arrival_date, frame="of-date").itertuples()
    angles = ("dla_deg", "rla_deg", "arrival_declination_deg", "arrival_right_ascension_deg")
    for name in ("c3_km2_s2", "arrival_vinf_km_s", "min_sun_distance_au", *angles):
        assert getattr(tour, name) == pytest.approx(getattr(transfer, name), abs=1e-7), name
    ours = trajcat.approach(catalog=tour.catalog, store=False)
    theirs = trajcat.approach("venus", tour.launch_date, tour.arrival_date, frame="of-date")
    numbers = list(theirs.select_dtypes(float))
    assert ours[numbers].to_numpy() == pytest.approx(theirs[numbers].to_numpy(), rel=1e-7, nan_ok=True)


def test_the_least_distance_from_the_sun_is_on_the_path():
    best = trajcat.tours("mars", 2023, sequence="venus", step=10, polish=False, name="v")
    nearest_au = trajcat.path(catalog="v", step=0.05).sun_distance_au.min()
    assert best.min_sun_distance_au.item() == pytest.approx(nearest_au, abs=1000 / AU_KM)
    assert nearest_au < 0.72


def test_a_search_cut_short_goes_on(monkeypatch):
    monkeypatch.setattr(size, "CHUNK_CELLS", 1)
    wide = GRID | {
        "launch": "2024-09-01..2026-12-31",
        "step": 20,
        "max_c3": 90,
        "max_flyby_dv": 2,
        "name": "wide",
    }
    trajcat.tours("jupiter", **wide, db="whole.duckdb")
    real, solved = store.store_chunk, []

    def failing(database, draft, index, *rest):
        if index == 1:
            raise KeyboardInterrupt
        real(database, draft, index, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(store, "store_chunk", failing)
        with pytest.raises(KeyboardInterrupt):
            trajcat.tours("jupiter", **wide)
    solve = TourJob.solve
    monkeypatch.setattr(TourJob, "solve", lambda job, chunk: solved.append(chunk) or solve(job, chunk))
    trajcat.tours("jupiter", **wide)
    assert solved == [1, 2]
    whole, resumed = (
        trajcat.query("select * from tours order by tour", db=db) for db in ("whole.duckdb", None)
    )
    pd.testing.assert_frame_equal(whole, resumed)
    assert whole.tour.tolist() == list(range(1, len(whole) + 1))
    assert whole.total_dv_km_s.is_monotonic_increasing
    assert whole.launch_date.dt.year.nunique() > 1
    launches = trajcat.query("select date from tour_events where event = 'launch' order by tour")
    assert launches.date.tolist() == whole.launch_date.tolist()


def test_one_request_in_other_words_is_the_same_catalog():
    first = trajcat.tours("jupiter", **GRID, min_altitude="mars=300", resonances="2:1,1:1")
    for words in (
        {
            "sequence": "Earth-Mars-Earth-Jupiter",
            "min_altitude": {"Mars": 300e3 * u.m},
            "resonances": [(1, 1), "2:1"],
        },
        {"sequence": ["mars", "earth"], "min_altitude": ["mars = 300"], "resonances": "1:1, 2:1", "top": 5},
    ):
        again = trajcat.tours("Jupiter", **GRID | words)
        assert again.catalog.item() == first.catalog.item()
        assert "already stored" in again.attrs["remarks"][-1]


def test_the_default_limit_on_the_total_is_stored_in_whole_metres_a_second():
    """It comes from the ephemeris, whose last bits differ between processors."""
    trajcat.tours("jupiter", **GRID, **HIGH_ORBIT)
    request = json.loads(trajcat.query("select request from catalogs").request.item())
    assert request["max_dv"] == round(request["max_dv"], 3)


def test_a_quicker_valley_of_the_same_sequence_is_polished_too():
    """On the lattice, a 3:1 return is best, and the best 2:1 return polishes to 0.1 km/s above a quicker one."""
    legs = {"sequence": "venus,earth,earth", "max_flight": 2920}
    trajcat.tours("jupiter", launch="2032-07-19..2032-08-13", **legs, **HIGH_ORBIT)
    slow, quick = trajcat.query("select * from tours order by total_dv_km_s limit 2").itertuples()
    assert (slow.flight_time_days, quick.flight_time_days) == pytest.approx((2911, 2533), abs=5)
    assert quick.total_dv_km_s < slow.total_dv_km_s + 0.01


def test_a_plan_makes_what_the_command_makes():
    Path("plan.toml").write_text(
        '[[tours]]\ntarget = "jupiter"\nname = "j"\nlaunch = "2024-09-01..2024-12-01"\nsequence = ["mars", "earth"]\n'
        "step = 10\nmax-flight = 2200\nmax_c3 = 45\npolish = false\n"
        'min_altitude = {mars = 300}\nrequire = "dla_deg=..40"'
    )
    assert trajcat.run("plan.toml", dry_run=True).status.item() == "missing"
    trajcat.tours("jupiter", **GRID, name="j", min_altitude="mars=300", require="dla_deg=..40")
    assert trajcat.run("plan.toml", dry_run=True).status.item() == "unchanged"


@pytest.mark.parametrize(
    ("column", "most"),
    [("dla_deg", 30.5), ("arrival_vinf_km_s", 5.9), ("flight_time_days", 1950)],
)
def test_a_requirement_steers_the_search(column, most):
    free, held = (
        trajcat.tours("jupiter", **CLIPPER | {"max_c3": 60}, require=each)
        for each in (None, {column: (None, most)})
    )
    assert held[column].item() <= most
    assert held.is_polished.item()
    assert held.total_dv_km_s.item() >= free.total_dv_km_s.item() - 1e-4
    assert (
        trajcat.query(
            f"select max({column}) as most from tours where catalog = '{held.catalog.item()}'"
        ).most[0]
        <= most
    )


def test_a_launch_date_narrows_the_search_and_a_limit_that_nothing_meets_is_named():
    later = trajcat.tours("jupiter", **GRID, require=["launch_date>2024-10-26", "c3_km2_s2<44"])
    assert later.launch_date.item() > pd.Timestamp("2024-10-26")
    assert json.loads(trajcat.catalogs().request.item())["max_c3"] == 44
    nothing = trajcat.tours("jupiter", **GRID, require="c3_km2_s2<0")
    assert "c3_km2_s2<0 removed the last" in nothing.attrs["remarks"][-1]


def test_beyond_saturn_the_default_admits_a_launch_straight_to_jupiter():
    best = trajcat.tours("neptune", 1977, sequence="jupiter,saturn,uranus", step=20, polish=False)
    assert 80 < best.c3_km2_s2.item() < 120


def test_a_vehicle_and_a_capture_give_the_mass_in_orbit():
    orbit = {"capture_altitude": 3e5, "capture_period": 4800}
    Path("rocket.csv").write_text("c3,mass_kg\n0,10000\n100,2000\n")
    [best] = trajcat.tours("jupiter", **GRID, **orbit, vehicle="rocket.csv", isp=320, name="j").itertuples()
    assert best.capture_dv_km_s > 0.8
    assert best.launch_mass_kg == pytest.approx(10000 - 80 * best.c3_km2_s2)
    burns_km_s = best.total_dv_km_s - best.departure_dv_km_s
    assert best.delivered_mass_kg == pytest.approx(
        best.launch_mass_kg * np.exp(-burns_km_s / (320 * 9.80665e-3))
    )
    [again] = trajcat.search("j", top=1, vehicle="rocket.csv", isp=320).itertuples()  # by the stored capture
    assert (again.tour, again.delivered_mass_kg) == (best.tour, pytest.approx(best.delivered_mass_kg))
    assert trajcat.tour(catalog="j").total_dv_km_s.iloc[-1] == pytest.approx(best.total_dv_km_s, abs=1e-12)
    assert trajcat.approach(catalog="j").periapsis_km.item() == 71492 + 3e5
    assert trajcat.approach(catalog="j", periapsis_radii=2).periapsis_km.item() == 2 * 71492
    assert trajcat.fly(catalog="j").periapsis_km.item() == pytest.approx(71492 + 3e5, abs=1)
    assert not trajcat.search("j", **orbit).attrs["remarks"]
    [circle] = trajcat.search("j", capture_altitude=3e5).attrs["remarks"]
    assert "found for capture_altitude=300000.0 and capture_period=4800.0" in circle


def test_the_list_says_what_it_does_not_show():
    search = GRID | {"sequence": None, "via": "mars,earth", "max_flybys": 2}
    quickest = trajcat.tours("jupiter", **search, rank="flight_time_days", vehicle="vulcan-vc4")
    assert quickest.dla_deg.abs().max() <= 28.5  # which the vehicle can reach
    assert quickest.tour[0] == 1
    assert "No direct flight" in quickest.attrs["remarks"][-1]
    assert "No direct flight" in trajcat.tours("jupiter", **search).attrs["remarks"][-1]


def test_with_no_flyby_the_default_admits_a_direct_launch():
    direct = trajcat.tours("jupiter", 2030, max_flybys=0, step=10, polish=False)
    assert 75 < direct.c3_km2_s2.item() < 85  # a Hohmann transfer needs 77
    assert not any("at a flyby" in text or "No direct" in text for text in direct.attrs["remarks"])


def test_a_comet_is_passed_or_met():
    Path("comet.csv").write_text(COMET)
    search = {
        "launch": "2009",
        "via": "earth,venus",
        "max_flybys": 2,
        "step": 20,
        "max_flight": 2400,
        "polish": False,
    }
    passed, met = (
        trajcat.tours(
            "Chury-G 1", **search, elements="comet.csv", rendezvous=each, name=str(each), max_dv=12, top=1
        )
        for each in (False, True)
    )
    assert passed.capture_dv_km_s.item() == 0
    assert met.capture_dv_km_s.item() == pytest.approx(met.arrival_vinf_km_s.item())
    assert met.arrival_vinf_km_s.item() < passed.arrival_vinf_km_s.item()
    assert_they_fly(elements="comet.csv")
    legend = [text.get_text() for text in trajcat.plot("True").legends[0].get_texts()]
    assert legend[0].endswith("–Chury-G 1")
    alone, with_file = (trajcat.periods("True", length=1, elements=each) for each in (None, "comet.csv"))
    assert len(alone) == 2
    assert alone.equals(with_file)


def test_an_empty_search_names_its_limit_each_time(cli):
    for _ in range(2):
        printed = cli("tours", "jupiter", 2024, "--sequence", "mars,earth", "--step", 20, "--max-c3", 2)
        assert printed.code == 0
        assert "removed by this limit: C3 2 km²/s². Raise --max-c3." in printed.err
    with pytest.raises(InputError, match="holds no routes"):
        trajcat.plot(trajcat.catalogs().catalog.item())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sequence": "venus,ceres"}, "sequence=?: Unknown body 'ceres'"),
        ({"via": "moon"}, "via=?: 'moon' is a moon"),
        (
            {"sequence": "venus,neptune", "max_flight": 900},
            "No route fits in 900 days.*\n.*Raise max_flight=",
        ),
        ({"sequence": ["venus"] * 13}, "the limit is 12"),
        ({"sequence": "venus", "via": "mars"}, "sequence= stands in place of via="),
        ({"each_leg": "100..200"}, "needs a sequence="),
        ({"sequence": "venus", "each_leg": "100..200"}, "has 2 legs, and each_leg= has 1"),
        ({"launch": "2031-01-01..2030-01-01"}, "is reversed"),
        ({"launch": "2645"}, "past the end of de440"),
        ({"launch": None}, "Give either a year"),
        ({"step": 0.1}, "past the limit of 18,000,000.\nRaise step="),
        ({"max_flybys": 12}, "sequences, which is past the limit"),
        ({"resonances": "2-1"}, "Cannot read '2-1' as a resonance"),
        ({"resonances": "0:1"}, "0:1 is no resonance"),
        ({"max_dsm": -1}, "max_dsm"),
        ({"min_periapsis": 0.5}, "under the surface"),
        ({"require": "dla_deg=95.."}, "No declination meets"),
        ({"require": "transfer_type=1"}, "holds tours, which have no transfer_type"),
        ({"rank": "launch_mass_kg"}, "launch_mass_kg needs vehicle="),
        ({"vehicle": "trebuchet"}, "Unknown vehicle"),
    ],
)
def test_refusals_come_before_any_work(options, words):
    with pytest.raises(InputError, match=words):
        trajcat.tours("jupiter", **{"launch": "2030"} | options)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"step": 1e-4}, "legs for one launch window, which is past the limit"),
        ({"launch": "2030-01-01..2600-12-31", "step": 2.5}, "legs, which is past the limit"),
        ({"max_flybys": 12}, "797,161 sequences"),
        ({"max_flight": 100}, "No route fits in 100 days"),
        ({"step": 0}, "step: 0 is not positive"),
        ({"revolutions": -1}, "revolutions: -1 is not positive"),
        ({"resonances": "2:0"}, "2:0 is no resonance"),
        ({"require": ["dla_deg=20..", "dla_deg=..-20"]}, "No declination meets every dla_deg"),
        ({"launch": "2030-01-01..2029-12-31"}, "is reversed"),
        ({"each_leg": "1..2"}, "each_leg= needs a sequence="),
        ({"sequence": "ceres"}, "Unknown body 'ceres'"),
        ({"min_periapsis": 0.9}, "under the surface"),
    ],
)
def test_a_search_that_cannot_be_made_is_refused_with_its_cause(options, cause):
    with pytest.raises(trajcat.InputError, match=cause):
        trajcat.tours("jupiter", **{"launch": "2030-01-01..2030-12-31"} | options)
