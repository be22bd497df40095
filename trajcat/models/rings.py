"""The giants' rings, and where an orbit crosses their plane, which is the planet's equator.

The edges are the published ones, rounded outward. The faint sheets of dust that lie farther out,
such as Saturn's G and E rings, are not counted.
"""

from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Bools, Floats
from trajcat.models.vectors import unit


class Rings(NamedTuple):
    inner_km: float
    outer_km: float

    def hold(self, radius_km: Floats) -> Bools:
        return (self.inner_km < radius_km) & (radius_km < self.outer_km)

    def widened(self, share: float) -> "Rings":
        return Rings(self.inner_km * (1 - share), self.outer_km * (1 + share))


RINGS = {
    "jupiter": Rings(92_000.0, 130_000.0),  # from the halo to the main ring
    "saturn": Rings(66_000.0, 145_000.0),  # D to F
    "uranus": Rings(37_000.0, 52_000.0),  # ζ to ε
    "neptune": Rings(40_000.0, 64_000.0),  # Galle to Adams
}


def node_anomalies_rad(periapsis_states: Floats, pole: Floats) -> Floats:
    """The true anomalies, (2, n), at which planes cross an equator: the one nearer the periapsis, and the other.

    With P toward the periapsis and Q along the velocity there, the height is r (P·pole cos ν + Q·pole sin ν).
    """
    p, q = (pole @ unit(each) for each in np.split(periapsis_states, 2))
    near = (np.arctan2(-p, q) + np.pi / 2) % np.pi - np.pi / 2
    return np.array([near, near - np.copysign(np.pi, near)])


def radii_km(periapsis_km: float, eccentricity: float, anomalies_rad: Floats) -> Floats:
    """r = p/(1 + e cos ν). It is infinite past a hyperbola's asymptote."""
    below = 1 + eccentricity * np.cos(anomalies_rad)
    return np.where(below > 0, periapsis_km * (1 + eccentricity) / np.maximum(below, 1e-300), np.inf)
