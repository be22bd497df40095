import numpy as np
import pytest

from tests.support import fly
from trajcat.models.conics import position_after
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN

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
]


def velocity_km_s(share):
    heading = np.array([0.5, 0.8, 0.2])
    return share * ESCAPE_KM_S * heading / np.linalg.norm(heading)


def after(gm, velocity, days):
    return position_after(gm, START_KM[:, None], velocity[:, None], np.array([days * DAY_S]))[:, 0]


@pytest.mark.parametrize(("share", "days"), CASES)
def test_position_agrees_with_numerical_integration(share, days):
    expected, _ = fly(GM_SUN, START_KM, velocity_km_s(share), days * DAY_S)
    assert np.linalg.norm(after(GM_SUN, velocity_km_s(share), days) - expected) < 1e-9 * np.linalg.norm(
        expected
    )


@pytest.mark.parametrize(("share", "days"), [case for case in CASES if case[1] > 1])
def test_a_complex_step_gives_the_derivative(share, days):
    velocity, nudge, gm_nudge = velocity_km_s(share), np.array([1e-4, -2e-4, 3e-4]), 1e6
    ahead, behind = (
        fly(GM_SUN + sign * gm_nudge, START_KM, velocity + sign * nudge, days * DAY_S)[0] for sign in (1, -1)
    )
    derivative = after(GM_SUN + 1e-30j * gm_nudge, velocity + 1e-30j * nudge, days).imag * 1e30
    assert np.linalg.norm(derivative - (ahead - behind) / 2) < 1e-5 * np.linalg.norm(derivative)


def test_no_time_means_no_motion():
    assert after(GM_SUN, velocity_km_s(0.7), 0) == pytest.approx(START_KM)
