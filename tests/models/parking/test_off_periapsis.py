import numpy as np
import pandas as pd
import pytest
from numba import njit

from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.names import OFF_PERIAPSIS, PARALLEL_ELLIPTIC
from trajcat.models.parking.schemes import Stop, off_periapsis, plan
from trajcat.models.parking.turn_table import new_table, off_periapsis_bound_km_s, table_place
from trajcat.models.planets import PLANETS


@njit
def bound_of(table, orbit, first, second, sigma):
    return off_periapsis_bound_km_s(table, orbit, table_place(first), table_place(second), sigma)


def orbit_of(name, apoapsis_radii):
    planet = PLANETS[name]
    return Orbit(
        planet.gm, 1.1 * planet.radius_km, apoapsis_radii * planet.radius_km, planet.sphere_of_influence_km
    )


def burns_by_direction(orbit, vinf):
    """The least burn in each half degree of λ, and its exact λ, from a grid of burn points and path angles."""
    gm, low, high, _ = orbit
    e, p = (high - low) / (high + low), 2 * low * high / (low + high)
    anomaly = np.linspace(-np.pi, np.pi, 721)[:, None]
    radius = p / (1 + e * np.cos(anomaly))
    path = np.linspace(-1.57, 1.57, 1201)
    speed = np.sqrt(vinf**2 + 2 * gm / radius)
    up, forward = speed * np.sin(path), speed * np.cos(path)
    e_cos, e_sin = radius * forward**2 / gm - 1, radius * forward * up / gm
    eccentricity = np.hypot(e_cos, e_sin)
    direction = anomaly + np.arccos(-1 / eccentricity) - np.arctan2(e_sin, e_cos)
    size = np.hypot(up - np.sqrt(gm / p) * e * np.sin(anomaly), forward - np.sqrt(gm * p) / radius)
    safe = (up >= 0) | (gm * (eccentricity - 1) / vinf**2 >= low)
    burns = pd.DataFrame({"dv": size[safe], "direction": direction[safe] % (2 * np.pi)})
    return burns.loc[burns.groupby(np.degrees(burns.direction) // 0.5).dv.idxmin()].to_numpy().T


@pytest.mark.parametrize(
    ("name", "apoapsis_radii", "speeds"),
    [
        ("mars", 55, (2.5, 6.0)),
        ("mars", 160, (4.264, 22.139)),
        ("venus", 55, (6.129, 3.027)),
        ("jupiter", 55, (0.692, 1.512)),
    ],
)
def test_no_point_of_a_fine_grid_beats_the_search(name, apoapsis_radii, speeds):
    orbit = orbit_of(name, apoapsis_radii)
    first, second = (burns_by_direction(orbit, vinf) for vinf in speeds)
    totals = np.add.outer(first[0], second[0]).ravel()
    turns = np.arccos(-np.cos(np.add.outer(first[1], second[1]))).ravel()  # eq. 41, on either side
    for n in pd.Series(totals).groupby(np.degrees(turns) // 3).idxmin():
        assert sum(plan(OFF_PERIAPSIS, Stop(orbit, *speeds, turns[n]))[:3]) <= totals[n] + 1e-6


@pytest.mark.parametrize(
    ("name", "apoapsis_radii"), [("mars", 55), ("mars", 1.5), ("jupiter", 600), ("pluto", 55)]
)
def test_tabulated_bound_never_passes_the_true_cost(name, apoapsis_radii):
    orbit, table, random = orbit_of(name, apoapsis_radii), new_table(), np.random.default_rng(7)
    shares = []
    for speeds, sigma in zip(
        np.exp(random.uniform(-1, 3.4, (40, 2))), random.uniform(-1.46, 1.46, 40) ** 3, strict=True
    ):
        for near in random.normal(0, 0.02, (4, 3)):  # neighbours share their nodes
            stop = Stop(orbit, *speeds * np.exp(near[:2]), 0.0)
            extra = sum(off_periapsis(stop, sigma + near[2])[:3]) - sum(plan(PARALLEL_ELLIPTIC, stop)[:3])
            shares.append(bound_of(table, orbit, *stop[1:3], sigma + near[2]) / max(extra, 1e-12))
    assert max(shares) <= 1
    assert np.median(shares) > 0.9
