"""From rows of transfers back to vectors. This is the one place where that is done."""

import numpy as np
import pandas as pd

from trajcat.models.arrays import Dates, Floats
from trajcat.models.frames import Frame, equator_axes
from trajcat.models.poles import POLES, planet_equator_axes
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.trajectory import Event, States, Trajectory
from trajcat.models.vectors import angle_deg, declination_and_right_ascension_deg, direction, onto, to_icrf


def dates_of(transfers: pd.DataFrame, column: str) -> Dates:
    return as_dates(transfers[column].to_numpy())


def floats_of(transfers: pd.DataFrame, *columns: str) -> Floats:
    return transfers[list(columns)].to_numpy(np.float64).T


def axes_of(transfers: pd.DataFrame, frame: Frame) -> Floats:
    """The axes of each row's declinations and right ascensions."""
    return equator_axes(frame, days_since_j2000(dates_of(transfers, "launch_date")))


def outgoing_km_s(transfers: pd.DataFrame, frame: Frame) -> Floats:
    """The excess velocities at launch, in the ICRF."""
    c3, *angles_deg = floats_of(transfers, "c3_km2_s2", "dla_deg", "rla_deg")
    return to_icrf(axes_of(transfers, frame), np.sqrt(c3) * direction(*angles_deg))


def asymptote_columns(axes: Floats, launch_km_s: Floats, arrival_km_s: Floats) -> dict[str, Floats]:
    """The other way: the angles of a row, from its two excess velocities in the ICRF."""
    names = ("dla_deg", "rla_deg", "arrival_declination_deg", "arrival_right_ascension_deg")
    launch, arrival = (
        declination_and_right_ascension_deg(onto(axes, each)) for each in (launch_km_s, arrival_km_s)
    )
    return dict(zip(names, (*launch, *arrival), strict=True))


def conics_of(transfers: pd.DataFrame, frame: Frame, origin: States, target: States) -> Trajectory:
    """One conic for each row, side by side. Of a route with events on the way, only the two ends are right."""
    vinf_km_s, *angles_deg = floats_of(
        transfers, "arrival_vinf_km_s", "arrival_declination_deg", "arrival_right_ascension_deg"
    )
    incoming = to_icrf(axes_of(transfers, frame), vinf_km_s * direction(*angles_deg))
    at_rest = np.zeros_like(incoming)
    launch = Event(
        "launch", dates_of(transfers, "launch_date"), origin, at_rest, outgoing_km_s(transfers, frame)
    )
    return Trajectory(
        (launch, Event("arrival", dates_of(transfers, "arrival_date"), target, incoming, at_rest))
    )


def departure_declination_deg(transfers: pd.DataFrame, frame: Frame, origin: str) -> Floats:
    """On the origin's own equator; NaN at a small body."""
    if origin not in POLES:
        return np.full(len(transfers), np.nan)
    pole = planet_equator_axes(origin, days_since_j2000(dates_of(transfers, "launch_date")))[2]
    return 90 - angle_deg(outgoing_km_s(transfers, frame), pole)
