import numpy as np
import pytest

from trajcat.bodies.lookup import Ephemeris
from trajcat.models.planets import PLANETS
from trajcat.models.poles import planet_equator_axes
from trajcat.models.vectors import angle_deg, cross, declination_and_right_ascension_deg

J2000 = np.zeros(1)
# The planets' well-known axial tilts. The IAU's north pole of Venus and Uranus is against their spin.
TILTS_DEG = {
    "mercury": 0.034,
    "venus": 180 - 177.36,
    "earth": 23.44,
    "emb": 23.44,
    "mars": 25.19,
    "jupiter": 3.12,
    "saturn": 26.73,
    "uranus": 180 - 97.77,
    "neptune": 28.32,
    "pluto": 119.6,
}


@pytest.mark.parametrize("planet", PLANETS)
def test_each_pole_has_its_known_tilt_to_the_orbit(planet):
    position, velocity = np.split(Ephemeris().body(planet).states(J2000), 2)
    axes = planet_equator_axes(planet, J2000)
    assert angle_deg(axes[2], cross(position, velocity))[0] == pytest.approx(TILTS_DEG[planet], abs=0.02)
    assert cross(axes[0], axes[1]) == pytest.approx(axes[2])


def test_the_pole_of_mars_includes_its_long_period_term():
    node, _, pole = planet_equator_axes("mars", J2000)
    assert np.ravel(declination_and_right_ascension_deg(pole)) == pytest.approx([52.886, 317.681], abs=1e-3)
    assert np.ravel(declination_and_right_ascension_deg(node)) == pytest.approx([0, 47.681], abs=1e-3)
