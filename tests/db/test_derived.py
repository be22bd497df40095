"""The columns that SQL works out, against the same from the ephemeris's own vectors."""

import numpy as np
import pandas as pd
import pytest

import trajcat
from trajcat.columns.transfers import DERIVED
from trajcat.models.constants import AU_KM, GM_SUN
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.planets import PLANETS
from trajcat.models.poles import planet_equator_axes
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.vectors import angle_deg, bearing_deg, cross, dot, length, signed_deg, unit

NAMES = [column.name for column in DERIVED]
# A century of launches, with flights short enough to be hyperbolas.
CENTURY = {"launch": "1960-01-01..2060-01-01", "step": 977, "flight": "40..940", "flight_step": 300}
SEASON_DEG = {"venus": 0.1, "earth": 0.02, "mars": 0.04}  # elsewhere, 0.5


def from_vectors(rows, origin, target):
    ends = (origin, rows.launch_date), (target, rows.arrival_date), ("earth", rows.arrival_date)
    (r1, u1), (r2, u2), (earth, _) = (
        np.split(trajcat.states(body, dates.to_numpy()).iloc[:, 1:7].to_numpy().T, 2) for body, dates in ends
    )
    seconds = rows.flight_time_days.to_numpy() * 86400
    v1, v2 = (v.T for v in trajcat.lambert(r1.T, r2.T, seconds, pole=ICRF_TO_ECLIPTIC[2]))
    origin_pole, pole = (
        planet_equator_axes(body, days_since_j2000(as_dates(dates)))[2] for body, dates in ends[:2]
    )
    normal, planet = unit(cross(r2, u2)), PLANETS[target]
    equinox = unit(cross(pole, normal))
    return {
        "approach_declination_deg": 90 - angle_deg(v2 - u2, pole),
        "departure_declination_deg": 90 - angle_deg(v1 - u1, origin_pole),
        "entry_speed_km_s": np.sqrt(
            dot(v2 - u2, v2 - u2) + 2 * planet.moons.own_gm / (planet.radius_km + 125)
        ),
        "sun_earth_target_angle_deg": angle_deg(-earth, r2 - earth),
        "solar_longitude_deg": bearing_deg(dot(-r2, cross(normal, equinox)), dot(-r2, equinox)),
        "target_sun_distance_au": length(r2) / AU_KM,
        "semi_major_axis_au": 1 / (2 / length(r1) - dot(v1, v1) / GM_SUN) / AU_KM,
        "eccentricity": length(cross(v1, cross(r1, v1)) / GM_SUN - unit(r1)),
    }


def assert_right(origin, target, frame, db):
    trajcat.generate(target, origin=origin, frame=frame, **CENTURY, db=db)
    rows = trajcat.query("select * from transfers order by launch_date, arrival_date", db=db)
    true = from_vectors(rows, origin, target)
    assert (rows.eccentricity > 1).any()
    for name in ("entry_speed_km_s", "target_sun_distance_au", "semi_major_axis_au", "eccentricity"):
        np.testing.assert_allclose(rows[name], true[name], rtol=1e-6, err_msg=name)
    for name in ("approach_declination_deg", "departure_declination_deg"):
        np.testing.assert_allclose(rows[name], true[name], atol=3e-4, err_msg=name)
    if target == "earth":
        assert rows.sun_earth_target_angle_deg.isna().all()
    else:
        np.testing.assert_allclose(
            rows.sun_earth_target_angle_deg, true["sun_earth_target_angle_deg"], atol=0.03
        )
    if target == "mercury":
        assert rows.solar_longitude_deg.isna().all()
    else:
        errors_deg = signed_deg(rows.solar_longitude_deg.to_numpy() - true["solar_longitude_deg"])
        assert np.abs(errors_deg).max() < SEASON_DEG.get(target, 0.5)
    return rows


def test_the_views_and_a_search_agree_with_the_vectors_on_each_database(db):
    rows = assert_right("earth", "mars", "of-date", db)
    found = trajcat.search(rank="launch_date", top=1000, db=db)
    pd.testing.assert_frame_equal(found[NAMES], rows[NAMES], rtol=1e-12)


@pytest.mark.parametrize("target", sorted(PLANETS.keys() - {"mars", "emb"}))
def test_every_planet(target):
    assert_right("mars", target, "j2000", "planets.sqlite")


def test_mars_is_approached_from_its_north_though_from_the_earths_south(missions):
    dates = ["launch_date=2026-10-31", "arrival_date=2027-08-20"]
    row = trajcat.search(require=[*dates, "approach_declination_deg=-20..0"], db=missions).iloc[0]
    assert (round(row.approach_declination_deg, 2), round(row.arrival_declination_deg, 2)) == (-13.90, 17.63)


def test_periods_and_plots_take_them(missions):
    wishes = {"require": "solar_longitude_deg=170..10", "rank": "entry_speed_km_s"}
    days = trajcat.periods("earth-mars-2026", length=5, top=1, **wishes, db=missions)
    assert len(days) == 6
    assert not days.solar_longitude_deg.between(10, 170).any()
    figure = trajcat.plot("venus65", colour="approach_declination_deg", db=missions)
    assert "target's equator" in figure.axes[-1].get_ylabel()


def test_a_departure_from_mars_is_shown_on_its_own_equator(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    shown = cli("generate", "earth", 2033, "--from", "mars", "--flight-step", 5).out
    assert "origin's" in shown
    assert "Earth's" in shown
    rows = trajcat.minima("mars-earth-2033")
    [row] = rows[rows.dla_deg.round(1) == 48.7].itertuples()
    assert row.departure_declination_deg == pytest.approx(14.94, abs=0.005)
    assert "14.938" in shown
    assert "least arrival V∞" in shown


def test_a_small_body_has_no_equator(db, tmp_path):
    (tmp_path / "near.csv").write_text(
        "name,epoch,a,e,i,om,w,ma\nNear,2461800.5,1.12,0.19,3.3,204.4,126.4,180.4\n"
    )
    trajcat.generate(
        "Near", launch="2028-01-01..2028-01-09", flight="200..210", elements="near.csv", name="n", db=db
    )
    rows = trajcat.search(rank="entry_speed_km_s", db=db)
    assert "is no planet" in rows.attrs["remarks"][0]
    for table in (rows, trajcat.query("select * from energy_minima", db=db)):
        empty = table[NAMES].isna()
        assert (
            list(empty.columns[empty.any()])
            == list(empty.columns[empty.all()])
            == [NAMES[0], NAMES[2], NAMES[4]]
        )
    with pytest.raises(trajcat.InputError, match="entry_speed_km_s is empty"):
        trajcat.plot("n", colour="entry_speed_km_s", db=db)


def test_a_period_takes_them_with_a_vehicle_and_one_arrival_on_each_database(db):
    trajcat.generate("mars", launch="2026-10-25..2026-11-05", flight="285..300", name="m", db=db)
    craft = {"vehicle": "vulcan-vc2", "capture_altitude": 400, "isp": 320, "rank": "delivered_mass_kg"}
    days = trajcat.periods(
        "m", length=3, require="approach_declination_deg=-13..", fixed_arrival=True, **craft, db=db
    )
    assert len(days) == 4
    assert days.approach_declination_deg.min() >= -13


def test_a_search_of_many_catalogs_has_them_for_its_winners():
    for day in (28, 29, 30, 31):
        trajcat.generate("mars", launch=f"2026-10-{day}", flight=293, db="many.sqlite")
    rows = trajcat.search(top=2, db="many.sqlite")
    wanted = trajcat.query("select * from transfers order by c3_km2_s2 limit 2", db="many.sqlite")
    pd.testing.assert_frame_equal(rows[wanted.columns], wanted)
    assert trajcat.search(require="c3_km2_s2=..1", db="many.sqlite").empty
