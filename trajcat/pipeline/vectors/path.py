"""The states along a trajectory, and where the probe stands to the Earth and the Sun (TR 32-77, Figs. 3-17, 3-18)."""

import numpy as np
import pandas as pd

from trajcat.columns.vectors import PATH
from trajcat.errors import InputError
from trajcat.inputs.ranges import Range, count_steps, step_dates
from trajcat.models.constants import AU_KM
from trajcat.models.time import days_between
from trajcat.models.trajectory import States, Trajectory
from trajcat.models.vectors import angle_deg, length
from trajcat.pipeline.vectors.states import reference_columns
from trajcat.spelling import o

MAX_STEPS = 1_000_000
_AT_THE_EARTH_KM = 1.0


def path_table(trajectory: Trajectory, earth: States, step_days: float) -> pd.DataFrame:
    """Of one trajectory: a row for each step from launch, and for each event."""
    events = np.concatenate([event.dates for event in trajectory.events])
    span = Range(*events[[0, -1]].tolist())
    if (count := count_steps(span, step_days)) > MAX_STEPS:
        raise InputError(f"That is {count:,} steps, and the limit is {MAX_STEPS:,}. Raise {o.step}.")
    dates = np.union1d(np.minimum(step_dates(span, step_days), events[-1]), events)
    states, earth_km = trajectory.states_on(dates), earth(dates)[:3]
    probe_km = states[:3]
    range_km = length(probe_km - earth_km)
    is_away = range_km > _AT_THE_EARTH_KM
    from_earth_km = np.where(is_away, probe_km - earth_km, np.nan)
    values = (
        *(dates, days_between(events[0], dates), *states),
        *(length(probe_km) / AU_KM, np.where(is_away, range_km / AU_KM, 0)),
        *(angle_deg(from_earth_km, probe_km), angle_deg(from_earth_km, -earth_km)),
        np.searchsorted(events[:-1], dates, side="right").astype(np.int16),
        *reference_columns(len(dates)).values(),
    )
    return pd.DataFrame({column.name: each for column, each in zip(PATH, values, strict=True)})
