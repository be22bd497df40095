"""Where a hyperbola meets the top of the air, and so which latitudes a lander can reach.

At the entry radius r, the speed is V² = V∞² + 2 GM/r. An entry angle γ, from the horizontal, then fixes the angular
momentum h = r V cos γ, and so the whole shape of the hyperbola (Vallado, Fundamentals of Astrodynamics, ch. 1):

    p = h²/GM        e² = 1 + (h V∞/GM)²        cos ν = (p/r − 1)/e        cos ν∞ = −1/e

From far away to entry, the probe goes round the planet by θ = ν∞ − ν. Only the hyperbola's plane is still free, so the
entry points form a circle of radius θ about the direction that it comes from, at latitude −δ. With the aim point at
an angle ψ from the equator toward the north:

    sin(latitude) = −cos θ sin δ + sin θ cos δ sin ψ

The latitudes run from |90° − δ − θ| − 90° to 90° − |90° + δ − θ|. They are planetocentric, and the planet is a sphere.
"""

from dataclasses import dataclass
from math import cos, radians
from typing import Any, Self

import numpy as np

from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM
from trajcat.models.planets import Planet


@dataclass(frozen=True)
class Entry:
    """The formulas take arrays; or SQL, if `maths` has the database's functions under NumPy's names."""

    gm: float
    radius_km: float
    angle_deg: float
    maths: Any = np

    @classmethod
    def at(cls, planet: Planet, angle_deg: float, maths: Any = np) -> Self:
        return cls(planet.moons.own_gm, planet.radius_km + ENTRY_ALTITUDE_KM, angle_deg, maths)

    def _shape(self, vinf_km_s: Any) -> tuple[Any, Any]:
        """p/r, and r V∞²/GM. Their product is e² − 1."""
        energy = vinf_km_s * vinf_km_s * (self.radius_km / self.gm)
        return (energy + 2) * cos(radians(self.angle_deg)) ** 2, energy

    def periapsis_km(self, vinf_km_s: Any) -> Any:
        latus, energy = self._shape(vinf_km_s)
        return self.radius_km * latus / (1 + self.maths.sqrt(1 + latus * energy))

    def cone_deg(self, vinf_km_s: Any) -> Any:
        """θ. Each anomaly is taken from its sine and its cosine, since a cosine may round to just past 1."""
        maths, (latus, energy) = self.maths, self._shape(vinf_km_s)
        far = maths.arctan2(maths.sqrt(latus * energy), -1.0)
        return maths.degrees(
            far - maths.arctan2(latus * abs(float(np.tan(radians(self.angle_deg)))), latus - 1)
        )

    def latitudes_deg(self, vinf_km_s: Any, declination_deg: Any) -> tuple[Any, Any]:
        """The least and the greatest."""
        cone_deg = self.cone_deg(vinf_km_s)
        return (
            self.maths.abs(90 - declination_deg - cone_deg) - 90,
            90 - self.maths.abs(90 + declination_deg - cone_deg),
        )

    def north_of_equator_deg(self, vinf_km_s: float, declination_deg: float, latitude_deg: float) -> float:
        """ψ, of the prograde entry. A latitude that is out of reach gives the nearest."""
        cone, declination, latitude = np.radians([self.cone_deg(vinf_km_s), declination_deg, latitude_deg])
        sine = (np.sin(latitude) + np.cos(cone) * np.sin(declination)) / (np.sin(cone) * np.cos(declination))
        return float(np.degrees(np.arcsin(np.clip(sine, -1, 1))))
