import numpy as np
import pytest

from tests.support import fly
from trajcat.models.conics import seconds_from_periapsis
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.propagator import propagate

START_KM = np.array([0.6, -0.8, 0.0]) * AU_KM
ESCAPE_KM_S = np.sqrt(2 * GM_SUN / AU_KM)
# Speed as a share of escape speed, and days: ellipses, many turns, the parabola and its neighbours, hyperbolas.
CASES = [
    (0.5, 100),
    (0.72, 3000),
    (0.8, 1e-4),
    (1 - 1e-9, 400),
    (1, 400),
    (1 + 1e-9, 400),
    (1.2, 5000),
    (30, 90),
    (0.72, -3000),
    (1.2, -400),
]


def velocity_km_s(share):
    heading = np.array([0.5, 0.8, 0.2])
    return share * ESCAPE_KM_S * heading / np.linalg.norm(heading)


def after(gm, velocity, days):
    return np.array(propagate(gm, START_KM[:, None], velocity[:, None], np.array([days * DAY_S])))[..., 0]


@pytest.mark.parametrize(("share", "days"), CASES)
def test_position_and_velocity_agree_with_numerical_integration(share, days):
    expected = fly(GM_SUN, START_KM, velocity_km_s(share), days * DAY_S)
    errors = after(GM_SUN, velocity_km_s(share), days) - expected
    assert (np.linalg.norm(errors, axis=1) < 1e-9 * np.linalg.norm(expected, axis=1)).all()


@pytest.mark.parametrize(("share", "days"), [case for case in CASES if case[1] > 1])
def test_a_complex_step_gives_the_derivative(share, days):
    velocity, nudge, gm_nudge = velocity_km_s(share), np.array([1e-4, -2e-4, 3e-4]), 1e6
    ahead, behind = (
        fly(GM_SUN + sign * gm_nudge, START_KM, velocity + sign * nudge, days * DAY_S)[0] for sign in (1, -1)
    )
    derivative = after(GM_SUN + 1e-30j * gm_nudge, velocity + 1e-30j * nudge, days)[0].imag * 1e30
    assert np.linalg.norm(derivative - (ahead - behind) / 2) < 1e-5 * np.linalg.norm(derivative)


def test_no_time_means_no_motion():
    assert after(GM_SUN, velocity_km_s(0.7), 0) == pytest.approx(np.array([START_KM, velocity_km_s(0.7)]))


def test_a_circle_has_no_periapsis_to_count_from():
    angles = np.array([0.3, -2, np.pi, 100])
    position, velocity = propagate(1.0, np.array([[1.0], [0], [0]]), np.array([[0.0], [1], [0]]), angles)
    assert position[:2] == pytest.approx(np.array([np.cos(angles), np.sin(angles)]), abs=1e-13)
    assert velocity[:2] == pytest.approx(np.array([-np.sin(angles), np.cos(angles)]), abs=1e-13)


def test_random_conics_keep_their_energy_and_momentum_and_come_back():
    random = np.random.default_rng(3)
    position, velocity = random.normal(size=(2, 3, 20_000))
    seconds = random.normal(0, 5, 20_000)
    later = propagate(1.0, position, velocity, seconds)

    def integrals(r, v):
        return np.vstack([np.cross(r, v, axis=0), (v * v).sum(0) / 2 - 1 / np.linalg.norm(r, axis=0)])

    assert np.abs(integrals(*later) - integrals(position, velocity)).max() < 1e-9
    assert np.abs(propagate(1.0, *later, -seconds)[0] - position).max() < 1e-8


@pytest.mark.parametrize("share", [0.8, 1 - 1e-9, 1, 1.2])
def test_time_from_periapsis(share):
    position, velocity = fly(GM_SUN, [AU_KM, 0, 0], [0, share * ESCAPE_KM_S, 0], 1e7)
    radius = np.linalg.norm(position)
    radial, transverse = position @ velocity / radius, np.cross(position, velocity)[2] / radius
    assert seconds_from_periapsis(GM_SUN, radius, radial, transverse) == pytest.approx(1e7, rel=1e-11)
