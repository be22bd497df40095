"""Why there is no tour. A front end puts these into words."""

from dataclasses import dataclass

import numpy as np

from trajcat.models.tours.limits import Limit


class NoTour(Exception):
    """Any of the reasons below."""


@dataclass(eq=False)
class NoRouteFits(NoTour):
    """No legs of whole steps within their ranges add up to so short a flight."""

    max_flight_days: float
    step_days: float


@dataclass(eq=False)
class NoArc(NoTour):
    """The two ends of a leg are in line with the Sun."""

    leg: int  # from 0


@dataclass(eq=False)
class NoBurn(NoTour):
    """No burn in deep space joins the dates."""


@dataclass(eq=False)
class SlowFlyby(NoTour):
    body: str
    date: np.datetime64
    vinf_km_s: float


@dataclass(eq=False)
class LowFlyby(NoTour):
    body: str
    date: np.datetime64
    turn_deg: float
    altitude_km: float
    least_altitude_km: float


@dataclass(eq=False)
class TooFewTurns(NoTour):
    """The route flies, but only with more whole turns on a leg than this."""

    revolutions: int


@dataclass(eq=False)
class PastLimit(NoTour):
    """No route near the given one keeps this limit."""

    limit: Limit
