"""The design tables of a catalog."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from trajcat.columns.transfers import PARAMETERS
from trajcat.db.arrow import Tables, arrow_rows, arrow_table
from trajcat.models.windows.curves import (
    PERIOD_LENGTHS_DAYS,
    arc_of,
    best_period,
    ceiling_c3,
    round_levels,
    steps_in,
)
from trajcat.models.windows.pieces import Pieces
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.transfers.columns import (
    CONSTANT_ENERGY,
    ENERGY_MINIMA,
    LAUNCH_PERIOD_RANGES,
    LAUNCH_PERIODS,
    MINIMUM_ENERGY,
)
from trajcat.pipeline.transfers.energy import EnergyMap

# Where along a piece its parameters are sampled: closer near its ends, where they change fastest.
_RANGE_SAMPLES = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, 49))
_MAX_RANGE_DATES = 121


def design_tables(energy: EnergyMap, step_days: float, levels: Sequence[float]) -> Tables:
    periods = list(_launch_periods(energy, step_days))
    ranges = parallel_map(lambda period: list(_ranges(energy, *period)), periods)
    constant = parallel_map(lambda c3: arrow_table(CONSTANT_ENERGY, energy.constant_energy(c3)), levels)
    return {
        MINIMUM_ENERGY.name: arrow_table(MINIMUM_ENERGY, energy.minimum_energy(energy.cheapest)),
        ENERGY_MINIMA.name: arrow_table(ENERGY_MINIMA, energy.energy_minima()),
        CONSTANT_ENERGY.name: pa.concat_tables([arrow_rows(CONSTANT_ENERGY, []), *constant]),
        LAUNCH_PERIODS.name: arrow_rows(LAUNCH_PERIODS, [period for period, _ in periods]),
        LAUNCH_PERIOD_RANGES.name: arrow_rows(LAUNCH_PERIOD_RANGES, [row for rows in ranges for row in rows]),
    }


def default_levels(energy: EnergyMap, max_c3: float | None) -> list[float]:
    minima = [float(curve.min()) for curve in energy.curves.values()]
    if not minima:
        return []
    cap = max_c3 if max_c3 is not None and max_c3 > min(minima) else np.inf
    return [level for level in round_levels(min(minima), min(ceiling_c3(minima), cap)) if level <= cap]


def _launch_periods(energy: EnergyMap, step_days: float) -> Iterator[tuple[dict[str, Any], Pieces]]:
    """Each period's row, and the pieces of its type and dates."""
    pieces = energy.pieces
    for transfer_type, curve in energy.curves.items():
        for length_days in PERIOD_LENGTHS_DAYS:
            steps = steps_in(length_days, step_days)
            if (first := best_period(curve, steps)) is None:
                continue
            launches = np.linspace(first, first + steps, min(steps + 1, _MAX_RANGE_DATES)).round()
            row = {
                "transfer_type": transfer_type,
                "length_days": length_days,
                "open_date": energy.launch_dates[first].item(),
                "close_date": energy.launch_dates[first + steps].item(),
                "c3_km2_s2": curve[first : first + steps + 1].max(),
            }
            yield row, pieces[(pieces.transfer_type == transfer_type) & np.isin(pieces.launch, launches)]


def _ranges(energy: EnergyMap, period: dict[str, Any], pieces: Pieces) -> Iterator[dict[str, Any]]:
    pieces = energy.window.below(pieces, period["c3_km2_s2"])
    days = pieces.short_days[:, None] + (pieces.long_days - pieces.short_days)[:, None] * _RANGE_SAMPLES
    points = pieces[np.repeat(np.arange(len(pieces)), len(_RANGE_SAMPLES))]
    columns = energy.transfers(points, days.ravel())
    for transfer_class in (1, 2):
        of_class = points.transfer_class == transfer_class
        for parameter in PARAMETERS:
            values = columns[parameter.name][of_class]
            if len(values := values[~np.isnan(values)]):
                low, high = arc_of(values) if parameter.wraps else (values.min(), values.max())
                key = {"transfer_class": transfer_class, "parameter": parameter.name}
                yield period | key | {"min_value": low, "max_value": high}
