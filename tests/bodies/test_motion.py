"""True orbits, held to JPL Horizons' states; their close passes; and what a result says of them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import DOP853

import trajcat
from tests.bodies.elements.writers import Orbit, query_csv, sample, save
from tests.jpl_server import APOPHIS, look_up
from tests.support import reference, run_python
from trajcat.bodies.lookup import Ephemeris
from trajcat.errors import InputError
from trajcat.models.constants import AU_KM
from trajcat.models.nbody import tableau, true_orbit
from trajcat.models.planets import PLANETS

STATE = ["x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s"]
SPHERE_KM = PLANETS["earth"].sphere_of_influence_km
GRID = {"launch": "2029-06-01..2029-12-31", "flight": "30..600", "step": 4, "flight_step": 4}
PUSHED = {"name": "Apophis", "A1": float(APOPHIS["A1"]), "A2": float(APOPHIS["A2"])}
TRIPS = {"outbound": "70..103", "stay": "1..5", "inbound": "60..70"}


@pytest.fixture
def apophis():
    return save(json.dumps(look_up(APOPHIS)), "apophis.json")


def remarks(rows):
    return " ".join(rows.attrs["remarks"])


def aimed_at(planet, date, offset_km, velocity_km_s, name="Rock"):
    """A lone state vector, near a planet."""
    rows = trajcat.states(planet, date).assign(name=name)
    rows[STATE] += [*offset_km, *velocity_km_s]
    return rows


@pytest.fixture
def impactor():
    """Its state is of half a year before it hits the Earth, on 2030-06-01."""
    near = aimed_at("earth", "2030-06-01", (3e5, 0, 0), (-10, 0, 0))
    return trajcat.states("Rock", "2029-12-01", elements=near).assign(name="Rock")


@pytest.mark.parametrize("row", list(reference("true_orbits").itertuples()), ids=lambda row: row.target)
def test_reference_states(row):
    found, conic = (
        trajcat.states(row.target, f"JD {row.jd_tdb}", elements=sample(row.file), two_body=each)[
            STATE
        ].to_numpy()[0]
        - [getattr(row, name) for name in STATE]
        for each in (False, True)
    )
    assert np.linalg.norm(found[:3]) < row.within_km
    assert np.linalg.norm(found[3:]) < row.within_km * 4e-7  # the mean motion at 0.6 au
    assert np.linalg.norm(conic[:3]) == pytest.approx(row.two_body_km, rel=0.06)


def test_the_tableau_is_scipys():
    np.testing.assert_array_equal(tableau.WEIGHTS, np.vstack([DOP853.A, DOP853.B]))
    np.testing.assert_array_equal(
        [tableau.TIMES, tableau.ERROR_5, tableau.ERROR_3], [DOP853.C, DOP853.E5[:12], DOP853.E3[:12]]
    )


@pytest.mark.parametrize("file", ["asteroids/mpc_NEA_2019.txt", "mpc_CometEls.txt"])
def test_shorter_steps_change_no_place_by_a_km_in_25_years(file, monkeypatch):
    names = Ephemeris(elements=sample(file)).small_bodies.orbits.column("small_body").to_pylist()
    days = np.linspace(7305, 7305 + 9131, 999)

    def places_km():
        ephemeris = Ephemeris(elements=sample(file))
        return np.array([ephemeris.body(name).states(days)[:3] for name in names[:: len(names) // 15]])

    usual = places_km()
    monkeypatch.setattr(true_orbit, "LONGEST_STEP_DAYS", 1)
    assert 0 < np.linalg.norm(usual - places_km(), axis=1).max() < 1


def test_a_state_does_not_depend_on_the_other_dates_asked_for(apophis):
    script = (
        "import trajcat; print(trajcat.states('Apophis', {}, elements='apophis.json').iloc[0, 1:7].tolist())"
    )
    alone, among = (
        run_python(script.format(dates)).stdout
        for dates in (["2040-03-04"], ["2040-03-04", "1990-01-01", "2070-01-01"])
    )
    assert alone == among


def test_apophis_after_its_pass():
    elements, dates = sample("faults/apophis_2028.csv"), ("2029-09-01", "2030-06-01")
    true, conic = (
        trajcat.transfer("Apophis", *dates, elements=elements, two_body=each) for each in (False, True)
    )
    assert (true.c3_km2_s2.item(), true.arrival_vinf_km_s.item()) == pytest.approx((14.15, 2.38), abs=0.005)
    assert (conic.c3_km2_s2.item(), conic.arrival_vinf_km_s.item()) == pytest.approx((403.8, 26.85), abs=0.05)
    assert "passes the Earth at 38,011 km on 2029-04-13" in remarks(true)
    assert not remarks(conic)
    assert trajcat.survey(elements, **GRID).total_dv_km_s.item() == pytest.approx(5.11, abs=0.01)


def test_a_pass_is_told_only_of_dates_beyond_it(apophis):
    assert not remarks(trajcat.transfer("Apophis", "2028-01-01", "2029-03-01", elements=apophis))
    later = trajcat.states("Apophis", "2030-01-01", elements=apophis).assign(**PUSHED)
    assert "38,011 km on 2029-04-13" in remarks(trajcat.states("Apophis", "2029-01-01", elements=later))


def test_a_catalog_stores_its_passes(apophis, db):
    trajcat.generate("Apophis", **GRID, elements=apophis, db=db)
    earth, moon = trajcat.query("select * from close_passes order by pass_date", db=db).itertuples()
    assert (earth.passed_body, moon.passed_body, earth.is_impact) == ("earth", "moon", False)
    assert earth.pass_distance_km == pytest.approx(38011.46, abs=0.2)  # JPL's
    assert f"{earth.pass_date:%Y-%m-%d %H:%M}" == "2029-04-13 21:46"
    assert earth.pass_speed_km_s == pytest.approx(7.42, abs=0.005)


def test_a_flight_meets_the_true_body(apophis):
    trajcat.fly("Apophis", "2026-12-01", "2027-10-15", elements=apophis, output="flown.oem")
    name = Ephemeris(elements=Path("flown.oem")).small_bodies.orbits.column("small_body")[0].as_py()
    probe, true, conic = (
        trajcat.states(body, "2027-10-15", elements=file, two_body=each)[STATE[:3]].to_numpy()
        for body, file, each in (
            (name, "flown.oem", False),
            ("Apophis", apophis, False),
            ("Apophis", apophis, True),
        )
    )
    assert np.linalg.norm(probe - true) < 0.1
    assert np.linalg.norm(probe - conic) == pytest.approx(150_000, rel=0.1)


@pytest.mark.parametrize("two_body", [False, True])
def test_no_search_ends_within_the_origins_sphere_of_influence(apophis, two_body):
    given = {"elements": apophis, "two_body": two_body}
    grid = {"launch": "2028-10-01..2029-02-01", "step": 5}
    found = [
        trajcat.generate("Apophis", 2028, step=3, **given),
        trajcat.minima("earth-apophis-2028", daily=True),
        trajcat.search("earth-apophis-2028"),
        trajcat.opportunities("Apophis", "2028", **given),
        trajcat.transfers("Apophis", **grid, flight="30..300", **given),
        trajcat.survey(**grid, flight="30..300", rank="c3_km2_s2", **given),
        trajcat.tours("Apophis", **grid, max_flybys=0, max_flight=300, **given),
        trajcat.round_trips("Apophis", launch="2029-01-01..2029-02-01", step=1, **TRIPS, **given),
    ]
    for rows in found:
        states = trajcat.states("Apophis", rows.arrival_date.unique(), centre="earth", **given)
        assert np.linalg.norm(states[STATE[:3]], axis=1).min() > SPHERE_KM
    least = found[0].loc[found[0].c3_km2_s2.idxmin()]
    assert least.on_edge


def test_one_transfer_that_ends_there_is_given_with_a_warning(apophis):
    rows = trajcat.transfer("Apophis", "2029-01-01", "2029-04-14", elements=apophis)
    assert len(rows) == 1
    assert "within the sphere of influence of the Earth" in remarks(rows)


def test_a_path_ends_at_an_impact(impactor):
    assert len(trajcat.states("Rock", "2030-06-01T07:00", elements=impactor))
    with pytest.raises(InputError, match="beyond the path of Rock, which hits the Earth on 2030-06-01"):
        trajcat.transfer("Rock", "2030-01-01", "2030-06-02", elements=impactor)
    with pytest.raises(InputError, match="hits the Earth"):
        trajcat.generate("Rock", 2031, elements=impactor)
    with pytest.raises(InputError, match="hits the Earth"):
        trajcat.tours("Rock", 2031, elements=impactor)
    trajcat.tours("Rock", launch="2029-01-01..2029-06-01", elements=impactor, db="tours.duckdb")
    last = trajcat.query("select max(arrival_date) from tours", db="tours.duckdb").iloc[0, 0]
    assert last < pd.Timestamp("2030-06-01T08:00")

    assert "Its path ends there" in remarks(trajcat.generate("Rock", 2029, step=3, elements=impactor))
    assert trajcat.query("select max(arrival_date) from transfers").iloc[0, 0] < pd.Timestamp("2030-06-01")
    [impact] = trajcat.query("select * from close_passes where is_impact").itertuples()
    assert impact.pass_distance_km == pytest.approx(6378.137, abs=0.001)
    assert impact.pass_speed_km_s == pytest.approx(np.sqrt(100 + 2 * 398600 * (1 / 6378 - 1 / 3e5)), abs=0.01)
    assert trajcat.report("earth-rock-2029") is not None


def test_a_survey_names_what_hits_and_goes_on(impactor, db):
    diver = replace(Orbit(), name="C/2029 X1", q=0.003, e=0.9999, tp=2462300.5)
    others = save(query_csv(Orbit(), diver))
    rows = trajcat.survey(
        [impactor, others], launch="2030-01-01..2030-03-01", flight="60..300", step=5, db=db
    )
    assert set(rows.target) == {"Rock", "(433) Eros"}
    assert "C/2029 X1 meets the surface of the Sun" in remarks(rows)
    assert "In all, 2 bodies have a path that ends at a surface" in remarks(rows)


@pytest.mark.parametrize(("planet", "within_km"), [("pluto", 1), ("mars", 200), ("emb", 1000)])
def test_a_planets_own_state_is_not_pulled_by_it(planet, within_km):
    start = trajcat.states(planet, "2026-01-01").assign(name="it")
    rows, true = trajcat.states("it", "2028-01-01", elements=start), trajcat.states(planet, "2028-01-01")
    assert np.linalg.norm(rows[STATE[:3]] - true[STATE[:3]]) < within_km
    assert "taken for that body itself" in remarks(rows)


def test_a_satellite_is_not_followed_for_ever():
    low = aimed_at("earth", "2026-01-01", (7000, 0, 0), (0, 7.55, 0))
    with pytest.raises(InputError, match="circles a planet too closely"):
        trajcat.states("Rock", "2036-01-01", elements=low)


def test_dates_and_epochs_outside_de440():
    old = save(query_csv(replace(Orbit(), epoch=2250000.5, tp=2250010.5)))
    assert "lies outside DE440" in remarks(trajcat.states("Eros", "1551-01-01", elements=old))
    with pytest.raises(InputError, match="two_body=True"):
        trajcat.states("Eros", "1550-01-10", elements=old)
    rows = trajcat.states("Eros", "1550-01-10", elements=old, two_body=True)
    assert 1.1 < np.linalg.norm(rows[STATE[:3]]) / AU_KM < 1.8


def test_a_survey_integrates_on_from_the_last_row_of_a_table(apophis):
    table = trajcat.states("Apophis", "2028-11-01..2029-01-01", elements=apophis).assign(**PUSHED)
    rows, true = trajcat.survey(table, **GRID), trajcat.survey(apophis, **GRID)
    assert rows.total_dv_km_s.item() == pytest.approx(true.total_dv_km_s.item(), abs=1e-6)
    assert "Warning" not in remarks(rows)


def test_each_date_follows_the_nearest_epoch():
    first, second = Orbit(), replace(Orbit(), epoch=2461400.5, tp=2461090.5)
    both = save(query_csv(first, second), "both.csv")
    for jd, orbit in ((2461000.5, first), (2461300.4, first), (2461300.6, second), (2462000.5, second)):
        alone = trajcat.states("Eros", f"JD {jd}", elements=save(query_csv(orbit)))
        assert trajcat.states("Eros", f"JD {jd}", elements=both).equals(alone)


def test_what_limits_a_result_stays_with_its_catalog(db):
    rough = {"e": "0.1912", "a": "0.9224", "condition_code": "7"}
    elements = save(json.dumps(look_up(APOPHIS | rough)))
    trajcat.generate("Apophis", **GRID, elements=elements, name="one", db=db)
    trajcat.survey(elements, **GRID, name="many", db=db)
    elements.unlink()
    for name in ("one", "many"):
        trajcat.report(name, output="page.html", db=db)
        stored = trajcat.query(
            f"select cautions from catalogs where catalog = '{name}'", db=db
        ).cautions.item()
        for text in (stored, remarks(trajcat.search(name, db=db)), Path("page.html").read_text("utf-8")):
            assert "are coarse" in text
            assert "poorly known (condition code 7)" in text
    assert "rounded; condition code 7" in Path("page.html").read_text("utf-8")
    assert "are coarse" in remarks(trajcat.periods("one", db=db))
    assert "are coarse" in remarks(trajcat.search(db=db))
    assert trajcat.search("many", db=db).caution.item().startswith("rounded; condition code 7")


def test_later_commands_keep_to_the_catalogs_own_model(apophis):
    for name, two_body in (("true", False), ("conic", True)):
        trajcat.generate("Apophis", **GRID, elements=apophis, two_body=two_body, name=name)
        end = trajcat.path(catalog=name).iloc[-1:]
        body = trajcat.states("Apophis", end.date.item(), elements=apophis, two_body=two_body)
        assert np.linalg.norm(end[STATE[:3]].to_numpy() - body[STATE[:3]].to_numpy()) < 0.01
    with pytest.raises(InputError, match="was made on true orbits"):
        trajcat.path(catalog="true", two_body=True)
    with pytest.raises(InputError, match="two_body was False and is now True"):
        trajcat.generate("Apophis", **GRID, elements=apophis, two_body=True, name="true")


def test_two_body_changes_nothing_between_planets():
    trajcat.generate("mars", **GRID)
    assert "already stored" in remarks(trajcat.generate("mars", **GRID, two_body=True))
