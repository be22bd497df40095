"""A body's positions and velocities on some dates."""

from datetime import datetime
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import PlainValidator

from trajcat import options as o
from trajcat.db.arrow import repeated
from trajcat.db.registry.vectors import AXES, CENTRE, DATE, STATE, TIME_SCALE
from trajcat.errors import InputError, blaming
from trajcat.inputs.checked import AxesName, Days, Text
from trajcat.inputs.dates import parse_date, parse_dates
from trajcat.inputs.ranges import Range, count_steps, is_array, parse_range, step_dates
from trajcat.models.arrays import Dates, Floats
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.pipeline.engine.route import FileOptions
from trajcat.pipeline.engine.threads import parallel_map, slices

MAX_DATES = 10_000_000
_SLICE_DATES = 65_536


def _range_or_each(value: object) -> Range[datetime] | Dates:
    return parse_dates(value) if is_array(value) else parse_range(value, parse_date)


def reference_columns(count: int, axes: str = "icrf", centre: str = "sun") -> dict[str, Any]:
    """What a table of states says of itself."""
    texts = {AXES.name: axes, CENTRE.name: centre, TIME_SCALE.name: "tdb"}
    return {name: repeated(text, count).to_pandas().array for name, text in texts.items()}


class StateOptions(FileOptions):
    target: Text
    dates: Annotated[Range[datetime] | Dates, PlainValidator(_range_or_each)]
    step: Days
    axes: AxesName = o.AXES.default
    centre: Text = o.CENTRE.default

    def table(self) -> pd.DataFrame:
        ephemeris, dates = self.ephemeris(), self._dates()
        with blaming(o.TARGET):
            body = ephemeris.point(self.target)
        with blaming(o.CENTRE):
            centre = ephemeris.point(self.centre)
        for each in (body, centre):
            each.require_each(dates, "A state", "Choose other dates")

        def states_on(part: slice) -> Floats:
            states = body.states_on(dates[part])
            if centre.name != "sun":
                states = states - centre.states_on(dates[part])
            if self.axes == "ecliptic":
                return np.vstack([ICRF_TO_ECLIPTIC @ states[:3], ICRF_TO_ECLIPTIC @ states[3:]])
            return states

        states = np.hstack(parallel_map(states_on, slices(len(dates), _SLICE_DATES)))
        components = dict(zip((column.name for column in STATE), states, strict=True))
        return pd.DataFrame(
            {DATE.name: dates, **components, **reference_columns(len(dates), self.axes, centre.name)}
        )

    def _dates(self) -> Dates:
        count = count_steps(self.dates, self.step) if isinstance(self.dates, Range) else len(self.dates)
        if count > MAX_DATES:
            raise InputError(
                f"That is {count:,} dates, and the limit is {MAX_DATES:,}. Ask for fewer, or raise {o.STEP}."
            )
        return step_dates(self.dates, self.step) if isinstance(self.dates, Range) else self.dates
