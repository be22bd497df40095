"""The stored trade is that of new searches, and a search lowers what it is ranked by."""

from pathlib import Path

import numpy as np
import pytest

import trajcat
from tests.pipeline.tours.test_tours import CLIPPER, HIGH_ORBIT, assert_they_fly

BY_MASS = {"max_flybys": 3, "max_flight": 2500, "isp": 320, "rank": "delivered_mass_kg"} | HIGH_ORBIT
ORBITS = {"jupiter": HIGH_ORBIT, "saturn": {"capture_altitude": 90_000, "capture_period": 3000}}


def test_the_front_of_a_sequence_is_polished_all_along():
    trajcat.tours("jupiter", 2024, max_c3=45, max_flybys=2, max_flight=2200, name="j")
    stored = trajcat.query("select * from tours order by tour")
    assert stored.is_polished.all()
    assert stored.tour.tolist() == list(range(1, len(stored) + 1))
    assert stored.total_dv_km_s.is_monotonic_increasing
    own = stored.query("sequence == 'earth-mars-earth-jupiter'")
    totals = [own.total_dv_km_s[own.flight_time_days <= days].min() for days in (1910, 1950, 2010, 2100)]
    assert totals == pytest.approx([5.164, 5.058, 4.927, 4.831], abs=0.005)
    assert own.query("flight_time_days > 1900").total_dv_km_s.diff().max() < 0.01
    assert_they_fly()


def seeded_request(seed):
    rng, target = np.random.default_rng(seed), ("jupiter", "saturn")[seed % 2]
    search = {"launch": str(rng.integers(2026, 2042)), "max_flybys": 2 + seed % 2} | ORBITS[target]
    return target, search | ({"vehicle": "falcon-heavy-expendable", "isp": 320} if seed % 3 == 0 else {})


@pytest.mark.parametrize("seed", range(6))
def test_narrower_limits_find_the_stored_tours_and_no_better(seed):
    (target, search), rng = seeded_request(seed), np.random.default_rng(seed)
    pricing = {name: search[name] for name in ("vehicle", "isp") if name in search}
    rank, within = ("delivered_mass_kg", {"rel": 0.005}) if pricing else ("total_dv_km_s", {"abs": 0.01})
    best = trajcat.tours(target, **search, name="wide").iloc[0]
    quicker = round(best.flight_time_days * rng.uniform(0.88, 0.97))
    [stored] = trajcat.search("wide", require={"flight_time_days": (None, quicker)}, top=1, **pricing)[rank]
    just_met = {
        "c3_km2_s2": (None, 1.01 * best.c3_km2_s2),
        "min_sun_distance_au": (best.min_sun_distance_au - 0.002, None),
    }
    for limits, expected in (({"max_flight": quicker}, stored), ({"require": just_met}, best[rank])):
        assert trajcat.tours(target, **search, **limits)[rank][0] == pytest.approx(expected, **within)


def test_a_vehicle_steers_the_search_to_the_most_mass():
    search = BY_MASS | {"launch": "2030", "vehicle": "new-glenn"}
    best = trajcat.tours("jupiter", **search, name="wide").iloc[0]
    narrow = trajcat.tours("jupiter", **search, max_c3=12, require="dla_deg=-28.5..28.5").iloc[0]
    assert best.tour == 1
    assert best.delivered_mass_kg >= max(3185, 0.995 * narrow.delivered_mass_kg)
    priced = trajcat.search("wide", vehicle="new-glenn", isp=320, top=10**5)
    assert priced.tour.tolist() == list(
        range(1, trajcat.catalogs().set_index("catalog").row_count["wide"] + 1)
    )
    assert trajcat.tour(catalog="wide").date[0] == best.launch_date
    assert trajcat.search("wide", top=1).delivered_mass_kg.item() == pytest.approx(best.delivered_mass_kg)
    assert "delivered mass" in trajcat.plot("wide").texts[0].get_text()


def test_a_limit_that_the_best_tour_meets_does_not_remove_it():
    search = BY_MASS | {"launch": "2031", "vehicle": "falcon-9-asds"}
    free, held = (trajcat.tours("jupiter", **search, max_c3=each).iloc[0] for each in (None, 10))
    assert free.delivered_mass_kg >= 1259
    assert held.delivered_mass_kg == pytest.approx(free.delivered_mass_kg, rel=0.005)


def test_a_limit_does_not_remove_a_tour_whose_start_on_the_lattice_is_far_past_it():
    """A return of one year polishes into one of half a year."""
    search = {"launch": "2030", "max_flybys": 1, "capture_altitude": 400, "capture_period": 120}
    trajcat.tours("venus", **search, name="wide")
    [stored] = trajcat.search("wide", require="flight_time_days=..320", top=1).itertuples()
    quick = trajcat.tours("venus", **search, max_flight=320).iloc[0]
    assert quick.sequence == "earth-earth-venus"
    assert quick.total_dv_km_s == pytest.approx(stored.total_dv_km_s, abs=0.01)


@pytest.mark.parametrize("rank", ["c3_km2_s2", "arrival_vinf_km_s"])
def test_a_part_of_the_total_is_lowered_if_it_is_the_rank(rank):
    usual = trajcat.tours("jupiter", **CLIPPER, name="usual")
    ranked = trajcat.tours("jupiter", **CLIPPER, rank=rank, name="ranked")
    assert ranked[rank].item() < 0.98 * trajcat.search("usual", rank=rank, top=1)[rank].item()
    assert ranked.total_dv_km_s.item() > usual.total_dv_km_s.item()
    assert trajcat.search("ranked", top=1).tour.item() == ranked.tour.item() == 1


def test_the_distance_from_the_sun_steers_the_search_and_is_shown(cli):
    search = {"launch": "2032", "sequence": "venus,earth,earth", "step": 10}
    free = trajcat.tours("jupiter", **search).iloc[0]
    least_au = round(free.min_sun_distance_au + 0.005, 4)
    held = trajcat.tours("jupiter", **search, require={"min_sun_distance_au": (least_au, None)}, name="far")
    assert held.min_sun_distance_au.item() == pytest.approx(least_au, abs=1e-4)
    assert trajcat.search("far", rank="min_sun_distance_au", top=1).min_sun_distance_au.item() >= least_au
    printed = cli("tours", "jupiter", 2032, "--sequence", "venus,earth,earth", "--step", 10)
    assert f"{free.min_sun_distance_au:.4f}" in printed.out
    assert len([line for line in printed.err.splitlines() if "km²/s²" in line]) == 1


def test_an_arrival_date_steers_the_search():
    best = trajcat.tours("jupiter", **CLIPPER, require="arrival_date=..2030-03-01")
    assert str(best.arrival_date.item().round("h")) == "2030-03-01 00:00:00"


def test_a_target_needs_states_only_where_it_is_met():
    Path("ceres.csv").write_text("name,epoch,a,e,i,node,peri,m\nRock,2462502.5,2.0,0.1,3,80,73,10\n")
    rock = {"elements": "ceres.csv", "two_body": True}
    trajcat.states("Rock", "2031-01-01..2036-01-01", step=2, **rock, output="rock.csv")
    search = {"launch": "2030-01-01..2030-10-01", "max_flybys": 1, "rendezvous": True, "max_flight": 1800}
    tabled = trajcat.tours("Rock", **search, elements="rock.csv", name="table")
    whole = trajcat.tours("Rock", **search, **rock, require="arrival_date=2031-01-01..2036-01-01")
    assert tabled.total_dv_km_s[0] == pytest.approx(whole.total_dv_km_s[0], abs=0.01)


def test_a_sequence_that_ends_in_the_target_is_shown_as_it_was_read():
    with pytest.raises(
        trajcat.InputError, match=r"reads earth-mars-earth-jupiter-jupiter.*\n.*leave out its last jupiter"
    ):
        trajcat.tours("jupiter", 2024, sequence="mars,earth,jupiter")


def test_a_step_that_would_pass_the_memory_is_refused_at_once():
    with pytest.raises(trajcat.InputError, match=r"past the limit of 18,000,000.\nRaise step="):
        trajcat.tours("jupiter", 2030, step=1.25)
