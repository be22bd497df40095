import numpy as np
import pytest
import spiceypy

from tests.support import fly
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN, J2000_JD
from trajcat.models.kepler import orbit_states


def states(q_au, e, days, angles_deg=(20.0, 50.0, 110.0)):
    """With perihelion at J2000."""
    elements = np.array([[J2000_JD, J2000_JD, q_au, e, *angles_deg]]).T
    return orbit_states(elements, np.array([0, 1]), np.array(days, float))[:, 0]


def test_a_comet_just_past_parabolic():
    assert np.linalg.norm(states(1.11238, 1.00022, [-83.18])[:3]) / AU_KM == pytest.approx(1.70816, abs=1e-5)


def test_a_parabola_obeys_barkers_equation():
    q_km, tangent = 1.11238 * AU_KM, np.array([-40, -0.7, 0, 1e-6, 3])  # of half the true anomaly
    days = np.sqrt(2 * q_km**3 / GM_SUN) * (tangent + tangent**3 / 3) / DAY_S
    for e in (1.0, 1 - 2e-16, 1 + 3e-16):
        radius_km = np.linalg.norm(states(1.11238, e, days)[:3], axis=0)
        np.testing.assert_allclose(radius_km, q_km * (1 + tangent**2), rtol=1e-12)


def test_a_circle_keeps_its_radius_and_rate():
    quarter_days = 0.5 * np.pi * np.sqrt((2 * AU_KM) ** 3 / GM_SUN) / DAY_S
    start, later = states(2.0, 0.0, [0, 41 * quarter_days])[:3].T / AU_KM
    assert (start @ start, later @ later, start @ later) == pytest.approx((4, 4, 0), abs=1e-12)


def test_random_conics_agree_with_spice():
    rng = np.random.default_rng(8)
    to_icrf = spiceypy.sxform("ECLIPJ2000", "J2000", 0.0)
    for _ in range(400):
        q_au, angles = 10 ** rng.uniform(-2, 1.7), rng.uniform(0, [180, 360, 360])
        e = rng.choice(
            [rng.random(), 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-6, -1), 10 ** rng.uniform(0, 2)]
        )
        days = rng.choice([-1, 1], 4) * 10 ** rng.uniform(-3, 4, 4)
        conic = [q_au * AU_KM, e, *np.radians(angles), 0, 0, GM_SUN]
        expected = to_icrf @ np.array([spiceypy.conics(conic, day * DAY_S) for day in days]).T
        error = states(q_au, e, days, angles) - expected
        for part in (slice(3), slice(3, 6)):
            assert (np.linalg.norm(error[part], axis=0) < 1e-9 * np.linalg.norm(expected[part], axis=0)).all()


@pytest.mark.parametrize("e", [0.0, 0.5, 0.97, 1.0, 1.00022, 3.36])
def test_states_follow_newtons_law(e):
    start, end = states(0.9, e, [-150, 420]).T
    np.testing.assert_allclose(np.concatenate(fly(GM_SUN, start[:3], start[3:], 570 * DAY_S)), end, rtol=1e-9)


def test_a_body_passes_evenly_from_one_epoch_to_the_next():
    sizes, days = [1.0, 1.1, 1.3], np.array([-5, 0, 2.5, 10, 25, 30, 99])
    elements = np.array(
        [[J2000_JD + day, J2000_JD, q, 0.2, 20, 50, 110] for day, q in zip([0, 10, 30], sizes, strict=True)]
    )
    shares = [np.interp(days, [0, 10, 30], row) for row in np.eye(3)]
    expected = sum(share * states(q, 0.2, days) for share, q in zip(shares, sizes, strict=True))
    np.testing.assert_allclose(orbit_states(elements.T, np.array([0, 3]), days)[:, 0], expected, rtol=1e-12)
