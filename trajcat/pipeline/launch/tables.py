"""What the products share: reading rows of transfers, and making rows of their own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from trajcat.db.registry.launch import STUDY
from trajcat.db.registry.types import Table
from trajcat.models.arrays import Dates, Floats, Ints
from trajcat.models.frames import Frame, ecliptic_pole, equator_axes
from trajcat.models.launch.approach import b_plane_axes
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.vectors import direction, to_icrf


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


def incoming_km_s(transfers: pd.DataFrame, frame: Frame) -> Floats:
    """The excess velocities at arrival, in the ICRF."""
    vinf_km_s, *angles_deg = floats_of(
        transfers, "arrival_vinf_km_s", "arrival_declination_deg", "arrival_right_ascension_deg"
    )
    return to_icrf(axes_of(transfers, frame), vinf_km_s * direction(*angles_deg))


def b_plane_of(transfers: pd.DataFrame, frame: Frame) -> Floats:
    pole = ecliptic_pole(frame, days_since_j2000(dates_of(transfers, "launch_date")))
    return b_plane_axes(incoming_km_s(transfers, frame), pole)


def product_rows(
    table: Table, transfers: pd.DataFrame, which: Ints, columns: Mapping[str, Any]
) -> pd.DataFrame:
    """A table's rows, less the study's columns. Those not given are copied from the numbered transfers."""
    return pd.DataFrame(
        {
            column.name: columns[column.name]
            if column.name in columns
            else transfers[column.name].to_numpy()[which]
            for column in table.columns
            if column not in STUDY
        }
    )
