"""From what a vehicle can launch to what arrives, by Tsiolkovsky's equation.

    wet mass       = launch mass × (1 − launch margin) − adapter
    delivered mass = wet mass × exp(−(burns × (1 + Δv margin) + reserve) / (g0 Isp))

The first two methods are plain arithmetic, so they take numbers, arrays and SQL alike.
"""

from dataclasses import dataclass
from math import exp, inf
from typing import Any

from trajcat.models.constants import G0_KM_S2


@dataclass(frozen=True)
class Budget:
    isp_s: float | None = None
    launch_margin_percent: float = 0.0
    adapter_kg: float = 0.0
    dv_margin_percent: float = 0.0
    reserve_km_s: float = 0.0

    def wet_mass_kg(self, launch_mass_kg: Any) -> Any:
        """The spacecraft as it leaves the vehicle."""
        return launch_mass_kg * (1 - self.launch_margin_percent / 100) - self.adapter_kg

    def dv_km_s(self, burns_km_s: Any) -> Any:
        """What the tanks must hold for these burns."""
        return burns_km_s * (1 + self.dv_margin_percent / 100) + self.reserve_km_s

    @property
    def exhaust_km_s(self) -> float:
        """With no engine there is no burn, and so no propellant."""
        return G0_KM_S2 * self.isp_s if self.isp_s else inf

    def mass_after_kg(self, mass_kg: float, dv_km_s: float) -> float:
        return mass_kg * exp(-dv_km_s / self.exhaust_km_s)
