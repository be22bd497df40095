"""The curves of a trajectory's picture. Places are in au on the J2000 ecliptic, of shape (3, n)."""

from dataclasses import dataclass
from itertools import pairwise
from math import pi

import numpy as np
import pandas as pd

from trajcat.models.arrays import Floats
from trajcat.models.conics import conic_points
from trajcat.models.constants import AU_KM, GM_SUN
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.time import add_days, days_between
from trajcat.models.trajectory import States, Trajectory
from trajcat.models.vectors import length
from trajcat.pipeline.vectors.path import path_table

_STEPS = 3000  # whatever the table's own step, which could miss a sharp dip of an angle
_SHORTEST_STEP_DAYS = 1e-4
_ORBIT_REACH = 2  # a body's orbit is drawn out to this many times the probe's greatest distance


@dataclass(frozen=True)
class DrawnEvent:
    """One event of the trajectory."""

    kind: str
    date: pd.Timestamp
    place_au: Floats
    orbit_au: Floats | None  # of the body that is met; a burn in deep space has none


@dataclass(frozen=True)
class PathPicture:
    rows: pd.DataFrame  # as `path` gives them
    path_au: Floats
    stops: list[DrawnEvent]
    earth_at_arrival_au: Floats


@dataclass(frozen=True)
class RoutePicture:
    legs_au: list[Floats]  # from each event to the next
    stops: list[DrawnEvent]


def path_picture(trajectory: Trajectory, earth: States) -> PathPicture:
    """Of one trajectory, with any number of events."""
    days = float(days_between(trajectory.launch.dates, trajectory.arrival.dates)[0])
    rows = path_table(trajectory, earth, max(days / _STEPS, _SHORTEST_STEP_DAYS))
    path_au = _ecliptic_au(rows[["x_km", "y_km", "z_km"]].to_numpy().T)
    stops = _stops(trajectory, rows.sun_distance_au.max())
    return PathPicture(rows, path_au, stops, _ecliptic_au(earth(trajectory.arrival.dates)[:3]))


def route_picture(trajectory: Trajectory) -> RoutePicture:
    """It needs no ephemeris."""
    legs_au = []
    for start, end in pairwise(trajectory.events):
        days = np.linspace(0, days_between(start.dates, end.dates)[0], _STEPS)
        legs_au.append(_ecliptic_au(Trajectory((start, end)).states_on(add_days(start.dates, days[:-1]))[:3]))
    return RoutePicture(legs_au, _stops(trajectory, length(np.hstack(legs_au)).max()))


def _stops(trajectory: Trajectory, farthest_au: float) -> list[DrawnEvent]:
    reach_km = _ORBIT_REACH * farthest_au * AU_KM
    return [
        DrawnEvent(
            event.kind,
            pd.Timestamp(event.dates[0]),
            _ecliptic_au(event.position_km),
            None
            if event.kind == "burn"
            else _ecliptic_au(conic_points(GM_SUN, event.position_km, event.body_km_s, 2 * pi, reach_km)),
        )
        for event in trajectory.events
    ]


def _ecliptic_au(icrf_km: Floats) -> Floats:
    return np.asarray(ICRF_TO_ECLIPTIC @ icrf_km / AU_KM)
