"""What the products share: the B-plane, and making rows of their own."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from trajcat.columns.types import Table
from trajcat.models.arrays import Floats, Ints
from trajcat.models.frames import Frame, ecliptic_pole
from trajcat.models.launch.approach import b_plane_axes
from trajcat.models.time import days_since_j2000
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.launch.columns import ASKED_BY, STUDY


def b_plane_of(path: Trajectory, frame: Frame) -> Floats:
    return b_plane_axes(path.arrival.incoming_km_s, ecliptic_pole(frame, days_since_j2000(path.launch.dates)))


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
            if column not in (*STUDY, *ASKED_BY)
        }
    )
