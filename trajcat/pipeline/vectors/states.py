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
from trajcat.inputs.dates import parse_date
from trajcat.inputs.ranges import Range, count_steps, parse_range, step_dates
from trajcat.models.arrays import Dates
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.route import BodyOptions
from trajcat.pipeline.engine.threads import parallel_map, slices

MAX_DATES = 10_000_000
_SLICE_DATES = 65_536


def _range_or_each(value: object) -> Range[datetime] | Dates:
    if isinstance(value, tuple) or not (isinstance(value, list) or getattr(value, "ndim", 0) > 0):
        return parse_range(value, parse_date)
    each = np.asarray(value, object if isinstance(value, list) else None)
    if each.ndim != 1 or not len(each):
        raise InputError("Give a range such as 2026-10-31..2026-11-30, or a flat list of one date or more.")
    if each.dtype.kind != "M":
        return as_dates([parse_date(date) for date in each.tolist()])
    for end in (each.min(), each.max()):  # a missing date is both
        parse_date(end)
    return as_dates(each)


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
