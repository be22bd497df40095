"""What a search lowers: a tour's score, in km/s. By default that is its total Δv."""

from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Floats

LAUNCH_STEP_KM_S = 0.02


class Objective(NamedTuple):
    """The weight of each part in the score."""

    departure: float = 1.0
    flybys: float = 1.0
    dsms: float = 1.0
    capture: float = 1.0
    arrival_vinf: float = 0.0
    # A further price of the launch, at a V∞ of 0, 1, 2 … times LAUNCH_STEP_KM_S. It stands for a vehicle's mass.
    launch_km_s: Floats = np.zeros(3)

    @property
    def is_total_dv(self) -> bool:
        return self[:-1] == Objective()[:-1] and not self.launch_km_s.any()

    def of_launch(self, vinf_km_s: Floats, departure_km_s: Floats) -> Floats:
        speeds_km_s = LAUNCH_STEP_KM_S * np.arange(len(self.launch_km_s))
        return self.departure * departure_km_s + np.interp(vinf_km_s, speeds_km_s, self.launch_km_s)

    def of_arrival(self, vinf_km_s: Floats, capture_km_s: Floats) -> Floats:
        return self.capture * capture_km_s + self.arrival_vinf * vinf_km_s
