"""A body's positions and velocities on some dates."""

from datetime import datetime
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import PlainValidator

from trajcat import options as o
from trajcat.db.registry.vectors import DATE, STATE
from trajcat.errors import InputError, blaming
from trajcat.inputs.checked import Days, Text
from trajcat.inputs.dates import parse_date, parse_dates
from trajcat.inputs.ranges import Range, count_steps, is_array, parse_range, step_dates
from trajcat.models.arrays import Dates
from trajcat.pipeline.engine.route import BodyOptions
from trajcat.pipeline.engine.threads import parallel_map, slices

MAX_DATES = 10_000_000
_SLICE_DATES = 65_536


def _range_or_each(value: object) -> Range[datetime] | Dates:
    return parse_dates(value) if is_array(value) else parse_range(value, parse_date)


class StateOptions(BodyOptions):
    target: Text
    dates: Annotated[Range[datetime] | Dates, PlainValidator(_range_or_each)]
    step: Days

    def table(self) -> pd.DataFrame:
        ephemeris, dates = self.ephemeris(), self._dates()
        with blaming(o.TARGET):
            body = ephemeris.body(self.target)
        body.require(dates, "A state", "Choose other dates")
        parts = parallel_map(lambda part: body.states_on(dates[part]), slices(len(dates), _SLICE_DATES))
        components = zip((column.name for column in STATE), np.hstack(parts), strict=True)
        return pd.DataFrame({DATE.name: dates, **dict(components)})

    def _dates(self) -> Dates:
        count = count_steps(self.dates, self.step) if isinstance(self.dates, Range) else len(self.dates)
        if count > MAX_DATES:
            raise InputError(
                f"That is {count:,} dates, and the limit is {MAX_DATES:,}. Ask for fewer, or raise {o.STEP}."
            )
        return step_dates(self.dates, self.step) if isinstance(self.dates, Range) else self.dates
