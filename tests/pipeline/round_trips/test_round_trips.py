from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.writers import Orbit, query_csv, save
from tests.support import reference
from trajcat.models.kernel.solve import solve
from trajcat.models.parking.names import SCHEMES
from trajcat.models.parking.schemes import Visit, plan
from trajcat.models.planets import PLANETS
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.bodies import find_bodies
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.engine.request import BodyOptions
from trajcat.pipeline.near_planet.parking import parking_ellipse
from trajcat.pipeline.near_planet.request import EllipseOptions
from trajcat.pipeline.round_trips import job

DATES = ["launch_date", "arrival_date", "departure_date", "return_date"]
SMALL = {
    "launch": "2033-03-01..2033-05-01",
    "outbound": "150..250",
    "stay": "30..600",
    "inbound": "150..250",
    "step": 30,
}
FLYABLE = [scheme for scheme in SCHEMES if scheme != "parallel_elliptic"]


@pytest.mark.parametrize("row", reference("round_trips").to_dict("records"))
def test_reference_trips(row, db):
    ranges = {name: row[name] for name in SMALL}
    best = trajcat.round_trips(row["target"], **ranges, parking="low_circular", top=1, db=db).iloc[0]
    assert best.total_dv_km_s == pytest.approx(row["total_dv_km_s"], abs=1e-6)
    assert list(best[DATES]) == [pd.Timestamp(row[name]) for name in DATES]


@cache
def leg(origin, target, start, end):
    route = find_bodies(BodyOptions(origin=origin), target)
    excess = solve(route.cells(as_dates(start), as_dates(end)), ["outgoing", "incoming"])
    return excess["outgoing"][:, 0], excess["incoming"][:, 0]


def brute_force(
    target, first, ranges, step, parking="best", max_days=np.inf, max_entry_speed=np.inf, **ellipse
):
    """Every scheme on every combination, with nothing pruned."""
    earth, orbit = PLANETS["earth"], parking_ellipse(EllipseOptions(**ellipse), PLANETS[target])
    schemes = [SCHEMES.index(name) for name in (FLYABLE if parking == "best" else [parking])]
    best = {}
    for days in product(*(range(low, high + 1, step) for low, high in ranges)):
        if sum(days[1:]) > max_days:
            continue
        dates = np.datetime64(first) + np.cumsum(days)
        leaving, arriving = leg("earth", target, *dates[:2])
        departing, returning = leg(target, "earth", *dates[2:])
        speeds = np.linalg.norm(arriving), np.linalg.norm(departing)
        stop = Visit(orbit, *map(float, speeds), float(np.arccos(arriving @ departing / np.prod(speeds))))
        low_km = earth.radius_km + 185
        home = np.sqrt(leaving @ leaving + 2 * earth.gm / low_km) - np.sqrt(earth.gm / low_km)
        home += max(
            np.sqrt(returning @ returning + 2 * earth.gm / (earth.radius_km + 125)) - max_entry_speed, 0
        )
        for each in (plan(scheme, stop) for scheme in schemes):
            total, key = home + sum(each[:3]), (days[0], sum(days[1:]))
            if each.least_stay_s <= days[2] * 86400 and total < best.get(key, np.inf):
                best[key] = total
    return best


SEARCHES = {
    "long stays, fine steps": ("mars", "2033-04-15", [(0, 2), (194, 206), (536, 548), (194, 206)], 2, {}),
    "wide": ("mars", "1979-10-01", [(0, 80), (120, 320), (20, 420), (140, 300)], 40, {}),
    "stays too short for some": ("mars", "1979-11-01", [(0, 4), (250, 266), (2, 22), (200, 216)], 4, {}),
    "limits": (
        "mars",
        "1979-11-01",
        [(0, 20), (180, 280), (20, 80), (160, 260)],
        20,
        {"max_days": 490, "max_entry_speed": 13},
    ),
    "low ellipse": (
        "mars",
        "2033-04-01",
        [(0, 20), (180, 240), (500, 580), (180, 240)],
        20,
        {"apoapsis_radii": 1.3},
    ),
    "venus": ("venus", "2032-11-20", [(0, 15), (110, 170), (5, 65), (220, 280)], 15, {}),
    "jupiter": ("jupiter", "2033-04-20", [(0, 0), (900, 990), (10, 220), (900, 990)], 30, {}),
    "jupiter, near ties": ("jupiter", "2032-03-01", [(0, 0), (840, 850), (20, 40), (840, 850)], 2, {}),
    **{
        scheme: ("mars", "1979-10-15", [(0, 15), (220, 295), (10, 55), (190, 235)], 15, {"parking": scheme})
        for scheme in SCHEMES
    },
}


@pytest.mark.parametrize(("target", "first", "ranges", "step", "options"), SEARCHES.values(), ids=SEARCHES)
def test_pruned_search_equals_brute_force(target, first, ranges, step, options):
    launch = tuple(str(np.datetime64(first) + np.timedelta64(day, "D")) for day in ranges[0])
    spans = dict(zip(("outbound", "stay", "inbound"), ranges[1:], strict=True))
    request = job.RoundTripRequest(target=target, launch=launch, **spans, step=step, **options)
    trips = prepare(request).solve(0).tables["round_trips"].to_pandas()
    keys = zip((trips.launch_date - pd.Timestamp(first)).dt.days, trips.total_days, strict=True)
    expected = brute_force(target, first, ranges, step, **options)
    assert expected
    assert dict(zip(keys, trips.total_dv_km_s, strict=True)) == pytest.approx(expected, abs=1e-7)
    assert (trips.least_stay_days <= trips.stay_days).all()


def test_a_row_agrees_with_transfer_and_parking():
    trips = trajcat.round_trips("mars", **SMALL, max_entry_speed=11.4, top=3)
    assert len(trips) == 3
    for _, trip in trips.iterrows():
        out = trajcat.transfer("mars", trip.launch_date, trip.arrival_date).iloc[0]
        back = trajcat.transfer("earth", trip.departure_date, trip.return_date, origin="mars").iloc[0]
        assert (trip.c3_km2_s2, trip.arrival_vinf_km_s) == pytest.approx(
            (out.c3_km2_s2, out.arrival_vinf_km_s)
        )
        assert (trip.departure_vinf_km_s**2, trip.return_vinf_km_s) == pytest.approx(
            (back.c3_km2_s2, back.arrival_vinf_km_s)
        )
        stop = {"arrival_vinf": trip.arrival_vinf_km_s, "departure_vinf": trip.departure_vinf_km_s}
        scheme = trajcat.parking("mars", **stop, turn=trip.turn_deg).set_index("scheme").loc[trip.scheme]
        names = ["saving_km_s", "sigma_deg", "least_stay_days"]
        assert [trip.parking_dv_km_s, *trip[names]] == pytest.approx([scheme.dv_km_s, *scheme[names]])
        assert trip.entry_speed_km_s == 11.4
        assert trip.total_dv_km_s == pytest.approx(
            trip.departure_dv_km_s + trip.parking_dv_km_s + trip.entry_dv_km_s
        )


def test_trips_are_stored_plotted_and_the_same_in_any_chunks(db, monkeypatch, tmp_path):
    whole = trajcat.round_trips("mars", **SMALL, name="whole", top=1000, output=tmp_path / "trips.svg", db=db)
    monkeypatch.setattr(job, "CHUNK_TRIPS", 1)
    parts = trajcat.round_trips("mars", **SMALL, name="parts", top=1000, db=db)
    pd.testing.assert_frame_equal(whole.drop(columns="catalog"), parts.drop(columns="catalog"))
    stored = trajcat.query("select launch_date, total_days from round_trips where catalog = 'whole'", db=db)
    assert len(stored) == len(stored.drop_duplicates()) == 3 * 26
    assert "Off-periapsis burns" in (tmp_path / "trips.svg").read_text()


def test_a_small_body_is_met_and_left_at_its_excess_speeds():
    eros = {"elements": save(query_csv(Orbit())), **SMALL}
    trips = trajcat.round_trips("eros", **eros, output="eros.png")
    assert set(trips.scheme) == {"rendezvous"}
    assert list(trips.parking_dv_km_s) == pytest.approx(
        list(trips.arrival_vinf_km_s + trips.departure_vinf_km_s)
    )
    with pytest.raises(trajcat.InputError, match="no parking orbit"):
        trajcat.round_trips("eros", **eros, parking="apo_twist")
    with pytest.raises(trajcat.InputError, match="Change origin="):
        trajcat.round_trips("mars", **eros, origin="eros")


def test_each_unnamed_request_is_stored_once():
    names = [
        trajcat.round_trips("mars", **SMALL, parking=parking).catalog[0]
        for parking in ("best", "apo_twist", "best")
    ]
    assert names[0] == names[2] != names[1]
    assert len(trajcat.catalogs()) == 2


def test_a_stay_too_short_for_the_scheme_leaves_no_trips(caplog):
    assert trajcat.round_trips("mars", **SMALL | {"stay": 5}, parking="apo_twist").empty
    assert "Lengthen stay=" in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"periapsis_radii": 0.5}, "under its surface"),
        ({"apoapsis_radii": 1.05}, "below the periapsis"),
        ({"apoapsis_radii": 500}, "outside its sphere of influence"),
        ({"max_entry_speed": 0}, "not positive"),
        ({"max_days": 300}, "shortest trip in these ranges takes 330 days"),
        ({"parking": "apotwist"}, "Did you mean apo_twist"),
        ({"step": 0.01}, "the limit is"),
        ({"launch": "2649-01-01"}, "past the end of de440"),
        ({"top": 0}, "top"),
        ({"output": "trips.doc"}, "format"),
    ],
)
def test_refusals_come_before_any_work(options, words, tmp_path):
    with pytest.raises(trajcat.InputError, match=words):
        trajcat.round_trips("mars", **SMALL | options)
    assert not list(tmp_path.iterdir())
