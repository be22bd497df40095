"""One launch day, sampled for drawing: the azimuth against the time of liftoff, and the ground tracks."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from trajcat.inputs.ranges import Range
from trajcat.models.arrays import Floats
from trajcat.models.frames import Frame
from trajcat.models.launch import timing
from trajcat.models.launch.ascent import Flights
from trajcat.models.launch.timing import Ascent, Site
from trajcat.pipeline.launch.liftoffs import asymptotes_of

_ESCAPE_S = 3600  # how long after injection a ground track goes on
_TRACK_POINTS = 600


class Curve(NamedTuple):
    hours: Floats
    azimuth_deg: Floats


class GroundTrack(NamedTuple):
    """Each place is a latitude and a longitude in degrees."""

    liftoff_h: float
    azimuth_deg: float
    coast_s: float
    path: tuple[Floats, Floats]
    ignition: tuple[Floats, Floats]
    injection: tuple[Floats, Floats]


class DailyWindow(NamedTuple):
    curve: Curve
    tracks: list[GroundTrack]  # from its opening, and from its closing if that is later


@dataclass(frozen=True)
class LaunchDay:
    date: datetime
    site: Site
    azimuths: Range[float]
    curve: Curve
    windows: list[DailyWindow]


def launch_day(
    transfer: pd.DataFrame, frame: Frame, site: Site, azimuths: Range[float], ascent: Ascent
) -> LaunchDay:
    asymptote = asymptotes_of(transfer, frame)
    found = timing.windows(asymptote, site, azimuths.low, azimuths.high)

    def curve(seconds: Floats) -> Curve:
        middle_deg = (azimuths.low + azimuths.high) / 2
        return Curve(seconds / 3600, timing.azimuth_at_deg(asymptote, site, seconds, middle_deg))

    def track(liftoff_s: float, azimuth_deg: float) -> GroundTrack:
        each = np.zeros(_TRACK_POINTS, np.int64)  # the same flight, once for each point
        ones = np.ones(_TRACK_POINTS)
        flights = Flights(asymptote[each], site, ones * azimuth_deg, ones * liftoff_s, ascent)
        path = flights.track_deg(
            np.linspace(0, flights.injection_s[0] - liftoff_s + _ESCAPE_S, _TRACK_POINTS)
        )
        ignition = flights.ground_deg(flights.ignition_arc_deg, flights.ignition_s)
        injection = flights.ground_deg(flights.injection_arc_deg, flights.injection_s)
        return GroundTrack(liftoff_s / 3600, azimuth_deg, flights.coast_s[0], path, ignition, injection)

    windows = []
    for n, (open_s, close_s) in enumerate(zip(found.open_s, found.close_s, strict=True)):
        ends = dict.fromkeys([(open_s, found.open_azimuth_deg[n]), (close_s, found.close_azimuth_deg[n])])
        within_s = open_s + (close_s - open_s) * np.linspace(1e-6, 1 - 1e-6, 300)
        windows.append(DailyWindow(curve(within_s), [track(*end) for end in ends]))
    whole = curve(np.linspace(0, max(24 * 3600, found.close_s.max() + 1800), 3000))
    return LaunchDay(asymptote.midnight[0].item(), site, azimuths, whole, windows)
