import numpy as np
import pytest

from tests.models.flights.conics import mars_2026
from tests.models.flights.support import fly_with_scipy, loaded, true_pole
from tests.support import reference
from trajcat.bodies.solar_system import solar_system
from trajcat.models.flights.forward import refuse_impact
from trajcat.models.flights.hyperbolas import incoming_asymptote
from trajcat.models.flights.paths import State, coast
from trajcat.models.flights.reasons import Impact, Unflyable
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.launch.approach import b_plane_axes
from trajcat.models.nbody.forces import Forces
from trajcat.models.nbody.masses import EARTH, MOON, PLANET_MASSES, SUN
from trajcat.models.time import as_dates
from trajcat.models.vectors import length

MARS = PLANET_MASSES["mars"]


@pytest.fixture
def path():
    return mars_2026().legs[0].path


@pytest.mark.parametrize("row", reference("flights").to_dict("records"), ids=lambda row: row["case"])
def test_a_reference_state_arrives_where_the_reference_does(row):
    dates = as_dates([row["injection_date"], row["periapsis_date"]])
    system, target = solar_system(dates[:1], dates[1:]), PLANET_MASSES[row["target"]]
    start_s, due_s = system.seconds(dates)
    state = np.array(
        [row[f"injection_{part}"] for part in ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")]
    )
    forces = Forces(system, true_pole(dates[0]) if row["earth_j2"] else None)
    periapsis = coast(forces, State(start_s, EARTH, state), due_s + 3600).periapsis(target, due_s)
    vinf_km_s, b_km = incoming_asymptote(target.gm, periapsis.vector)
    _, t, r = b_plane_axes(vinf_km_s, ICRF_TO_ECLIPTIC[2])
    assert (b_km @ t, b_km @ r) == pytest.approx((row["b_dot_t_km"], row["b_dot_r_km"]), abs=0.01)
    assert periapsis.seconds == pytest.approx(due_s, abs=0.01)


@pytest.mark.parametrize("days", [0.01, 200])
def test_the_transition_matrix_is_that_of_finite_differences(path, days):
    start = path.state(path.seconds[0], EARTH)
    end_s = start.seconds + days * 86400

    def end(change):
        return (
            coast(path.forces, start._replace(vector=start.vector + change), end_s).state(end_s, EARTH).vector
        )

    nudges = np.diag([1e-2] * 3 + [1e-5] * 3)
    expected = np.array([(end(nudge) - end(-nudge)) / (2 * nudge.sum()) for nudge in nudges]).T
    found = coast(path.forces, start, end_s, is_varied=True).transition
    for rows in (slice(3), slice(3, 6)):
        assert (length(found[rows] - expected[rows]) < 1e-6 * length(expected[rows])).all()


def test_flown_backward_it_comes_home(path):
    end = path.state(path.seconds[-1] - 86400, MARS)
    back = coast(path.forces, end, path.seconds[0])
    times = np.linspace(path.seconds[0], end.seconds, 7)
    assert back.states(times, SUN)[:3] == pytest.approx(path.states(times, SUN)[:3], abs=1e-3, rel=0)


def test_a_state_between_steps_is_scipys(path):
    injection, seconds = mars_2026().injection, path.seconds[0] + 98765.4321
    date = path.forces.system.date(seconds)
    with loaded():
        expected = fly_with_scipy(injection.state, 399, injection.date, 301, date, true_pole(injection.date))
    assert path.state(seconds, MOON).vector == pytest.approx(expected, abs=1e-4, rel=0)


def test_the_least_distance_is_below_that_of_any_sample(path):
    closest = path.closest(MOON)
    sampled_km = length(path.states(closest.seconds + np.linspace(-3000, 3000, 601), MOON)[:3])
    assert length(closest.vector[:3]) == pytest.approx(sampled_km.min(), abs=1e-6)
    assert sampled_km.argmin() == 300


def test_a_path_through_the_moon_is_an_impact(path):
    inside = State(path.seconds[0] + 86400, MOON, np.array([1700.0, 0, 0, 0, 4, 0]))
    earlier = coast(path.forces, inside, inside.seconds - 7200).state(inside.seconds - 7200, EARTH)
    with pytest.raises(Impact) as caught:
        refuse_impact(coast(path.forces, earlier, inside.seconds + 7200), np.inf, None)
    assert (caught.value.body, caught.value.altitude_km) == ("moon", pytest.approx(-37.4, abs=1e-3))


@pytest.mark.parametrize(
    ("vector", "days"), [([7000.0, 0, 0, -1, 0, 0], 1), ([7000.0, 0, 0, 0, 12, 0], 1000), ([np.nan] * 6, 1)]
)
def test_a_fall_into_a_point_mass_or_a_date_out_of_range_is_unflyable(path, vector, days):
    with pytest.raises(Unflyable):
        coast(path.forces, State(0.0, EARTH, np.array(vector)), days * 86400)
