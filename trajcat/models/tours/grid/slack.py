"""The limits of a lattice. Its routes are only starts for the polish, so they may pass the user's limits a little.

A route pays for that with a fine: the burn that would about mend it. With no slack, the limits are the user's own.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.tours.limits import Limits
from trajcat.models.tours.plan import SearchPlan
from trajcat.models.tours.polish.model import SUN_KM_PER_KM_S
from trajcat.models.vectors import length

_LAUNCH_DAYS_PER_KM_S, _DAYS_PER_KM_S = 60.0, 300.0  # about how far a burn moves a launch, and an arrival
_VINF_PER_KM_S = 2.0  # a burn that is well placed changes a V∞ by twice its size
_TURN_SLACKS = 1.3  # further slacks, for a turn
_FINE_STEP_DAYS = 5.0


@dataclass(frozen=True)
class Slack:
    plan: SearchPlan

    @property
    def km_s(self) -> float:
        return float(self.plan.slack_km_s)

    @property
    def launch_vinf_km_s(self) -> float:
        return sqrt(self.plan.limits.max_c3_km2_s2) + _VINF_PER_KM_S * self.km_s

    @property
    def arrival_vinf_km_s(self) -> float:
        return self.plan.limits.max_arrival_vinf_km_s + _VINF_PER_KM_S * self.km_s

    @property
    def flyby_vinf_km_s(self) -> float:
        return self.plan.max_flyby_vinf_km_s + self.km_s

    @property
    def flyby_dv_km_s(self) -> float:
        """On a lattice, the two speeds at a flyby differ even where the true ones match."""
        most_km_s = float(self.plan.limits.max_flyby_dv_km_s)
        return max(most_km_s, Limits().max_flyby_dv_km_s) + self.km_s / 2 if self.km_s else most_km_s

    @property
    def turn_km_s(self) -> float:
        """A DSM just beside a flyby can add to its turn, and a long step can miss the date on which it is least."""
        limits = self.plan.limits
        return self.km_s * (
            1 + _TURN_SLACKS * min(max(limits.max_dsm_km_s, limits.step_days / _FINE_STEP_DAYS - 1), 1.0)
        )

    @property
    def lead_km_s(self) -> float:
        """By which a part of a route must beat one with other arcs. Many launch windows share the room for them."""
        first, last = self.plan.launch_days
        return self.km_s / max((last - first) / self.plan.limits.window_days, 1.0)

    @property
    def dsm_km_s(self) -> float:
        return self.plan.limits.max_dsm_km_s and self.plan.limits.max_dsm_km_s + self.km_s / 2

    @property
    def total_km_s(self) -> float:
        """The default is wide already."""
        return max(min(self.plan.max_dv_km_s + self.km_s, self.plan.usual_max_dv_km_s), self.plan.max_dv_km_s)

    def least_return_vinf_km_s(self, body: int) -> float:
        """Only the polish is drawn to returns that are too slow."""
        return float(self.km_s and self.plan.mission.least_return_vinf_km_s[body] - self.km_s / 2)

    def launch_fines_km_s(self, launch_km_s: Floats) -> tuple[Floats, Floats]:
        """For the C3 and for the declination of each excess velocity."""
        limits, vinf_km_s = self.plan.limits, length(launch_km_s)
        allowed_km_s = vinf_km_s.clip(sqrt(limits.min_c3_km2_s2), sqrt(limits.max_c3_km2_s2))
        past = np.abs(vinf_km_s - allowed_km_s), vinf_km_s * limits.past_dla_rad(launch_km_s)
        return past[0] / _VINF_PER_KM_S, past[1] / _VINF_PER_KM_S

    def launch_date_fines_km_s(self, days: Floats) -> Floats:
        return np.asarray(np.abs(days - days.clip(*self.plan.launch_days)) / _LAUNCH_DAYS_PER_KM_S)

    def arrival_fines_km_s(self, vinf_km_s: Floats, days: Floats) -> Floats:
        limits = self.plan.limits
        too_fast_km_s = np.maximum(vinf_km_s - limits.max_arrival_vinf_km_s, 0)
        return too_fast_km_s / _VINF_PER_KM_S + self.date_fines_km_s(days)

    def date_fines_km_s(self, arrival_days: Floats) -> Floats:
        return np.asarray(
            np.abs(arrival_days - arrival_days.clip(*self.plan.limits.arrival_days)) / _DAYS_PER_KM_S
        )

    def flight_fines_km_s(self, flight_days: Floats) -> Floats:
        return np.maximum(flight_days - self.plan.max_flight_days, 0) / _DAYS_PER_KM_S

    def sun_fines_km_s(self, distance_km: Floats) -> Floats:
        return np.maximum(self.plan.limits.min_sun_distance_km - distance_km, 0) / SUN_KM_PER_KM_S
