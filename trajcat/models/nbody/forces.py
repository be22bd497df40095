"""The equations of motion, and their variations (Montenbruck and Gill, Satellite Orbits, chapters 3 and 7).

The position ρ is from a nearby centre c, and the velocity v is from the barycentre. So no digits are lost near a
planet, and there is no indirect term. With dᵢ = ρ + (R_c − Rᵢ), from each mass to the probe:

    dρ/dt = v − V_c          dv/dt = −Σ GMᵢ dᵢ/|dᵢ|³ + a_J2

A small change of the state follows d(δρ)/dt = δv and d(δv)/dt = G δρ, where G is the gradient of that acceleration.
Each mass adds GM (3 d dᵀ/|d|⁵ − I/|d|³) to G. Sunlight falls off as gravity does, so it only lowers the Sun's GM.
"""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.flights.masses import EARTH, MASSES, MOON, SUN
from trajcat.models.flights.system import LANES, SolarSystem, in_lane, place_all, state_of
from trajcat.models.jit import inlined
from trajcat.models.kernel.vectors import Vector, combined, dot, minus, scaled
from trajcat.models.planets import PLANETS

EARTH_J2, EARTH_J2_RADIUS_KM = 1.08262539e-3, 6378.1366  # DE440's
STAGES = 12
VECTORS = 14  # a position and a velocity: of the probe, and then of its change with each number of the start
_COUNT, _EARTH = len(MASSES), MASSES.index(EARTH)

# A record gives each array a fixed place, so that the compiler sees that none overlap.
PROBE = np.dtype(
    [
        ("gm", float, LANES),
        ("sphere_km", float, LANES),  # inside which a mass is the centre
        ("oblateness", float),  # 3/2 J2 GM R²
        ("pole", float, 3),
        ("centre", int),
        ("size", int),  # the vectors in use: 2, or all
        ("state", float, (VECTORS, 3)),
        ("trial", float, (VECTORS, 3)),
        ("rates", float, (STAGES, VECTORS, 3)),
        ("places_km", float, 3 * LANES),
        ("gradient", float, (3, 3)),
    ],
    align=True,
)


@dataclass(frozen=True, eq=False)
class Forces:
    system: SolarSystem
    earth_pole: Floats | None = None  # about which J2 acts; None for a round Earth
    sunlight_gm: float = 0.0  # the change in the Sun's GM
    moon_share: float = 1.0  # of its true mass

    def probe(self) -> Records:
        """A workspace for one integration."""
        return self._probe.view(np.uint8).copy().view(PROBE)  # as bytes: NumPy copies a record field by field

    @cached_property
    def _probe(self) -> Records:
        changed = {SUN: SUN.gm + self.sunlight_gm, MOON: MOON.gm * self.moon_share}
        probe = np.zeros(1, PROBE)
        probe["size"] = 2
        for lane, mass in enumerate(MASSES):
            probe["gm"][0, lane] = changed.get(mass, mass.gm)
            if mass.name in PLANETS:
                probe["sphere_km"][0, lane] = PLANETS[mass.name].sphere_of_influence_km
        if self.earth_pole is not None:
            probe["oblateness"] = 1.5 * EARTH_J2 * EARTH.gm * EARTH_J2_RADIUS_KM**2
            probe["pole"] = self.earth_pole
        return probe


@inlined
def triple(row: Floats) -> Vector:
    return row[0], row[1], row[2]


@inlined
def put(row: Floats, a: Vector) -> None:
    row[0], row[1], row[2] = a


@inlined
def from_mass_km(probe: Any, position_km: Vector, lane: int) -> Vector:
    """dᵢ, with the masses where they were last placed."""
    return minus(position_km, minus(in_lane(probe.places_km, lane), in_lane(probe.places_km, probe.centre)))


@inlined
def find_rates(series: Any, probe: Any, seconds: float, rates: Floats) -> None:
    """The rate of each number of the trial state."""
    place_all(series, seconds, probe.places_km)
    position_km, is_varied = triple(probe.trial[0]), probe.size > 2
    for axis in range(3):
        put(probe.gradient[axis], (0.0, 0.0, 0.0))
    acceleration = _oblateness(probe, from_mass_km(probe, position_km, _EARTH), is_varied)
    for lane in range(_COUNT - 1, -1, -1):  # the Sun last, so that the small terms are not rounded away
        d = from_mass_km(probe, position_km, lane)
        per_d2 = 1 / dot(d, d)
        pull = probe.gm[lane] * per_d2 * sqrt(per_d2)
        acceleration = combined(1.0, acceleration, -pull, d)
        if is_varied:
            _add_to_gradient(probe, -pull, scaled(3 * pull * per_d2, d), d)

    put(rates[0], minus(triple(probe.trial[1]), state_of(series, seconds, probe.centre)[1]))
    put(rates[1], acceleration)
    for n in range(2, probe.size, 2):
        put(rates[n], triple(probe.trial[n + 1]))
        for axis in range(3):
            rates[n + 1, axis] = dot(triple(probe.gradient[axis]), triple(probe.trial[n]))


@inlined
def _oblateness(probe: Any, d: Vector, is_varied: bool) -> Vector:
    """a_J2 = k [(5z²/r² − 1) d − 2z p], with p the pole, z = d·p and k = 3/2 J2 GM R²/r⁵. Its gradient is

    k [(5z²/r² − 1) I + ((5 − 35z²/r²) d + 10z p) dᵀ/r² + (10z d/r² − 2p) pᵀ].
    """
    pole, per_r2 = triple(probe.pole), 1 / dot(d, d)
    k, z = probe.oblateness * per_r2 * per_r2 * sqrt(per_r2), dot(d, pole)
    outward, mixed = k * (5 * z * z * per_r2 - 1), 10 * k * z * per_r2
    if is_varied:
        _add_to_gradient(probe, outward, combined(k * (5 - 35 * z * z * per_r2) * per_r2, d, mixed, pole), d)
        _add_to_gradient(probe, 0.0, combined(mixed, d, -2 * k, pole), pole)
    return combined(outward, d, -2 * k * z, pole)


@inlined
def _add_to_gradient(probe: Any, diagonal: float, a: Vector, b: Vector) -> None:
    """G += diagonal · I + a bᵀ."""
    for row in range(3):
        probe.gradient[row, row] += diagonal
        for column in range(3):
            probe.gradient[row, column] += a[row] * b[column]
