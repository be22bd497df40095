"""A result against one input, with a curve for each value of another."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from trajcat.reports.drawing.chart import Axis, Chart, Dash, Key, Line, Mark
from trajcat.reports.drawing.figures import COLOURS
from trajcat.reports.pictures.sweeps.kinds import KEYS
from trajcat.reports.pictures.sweeps.layout import KIND, SweepLayout, SweepPanel, setting

_FEW = 4  # so few points are marked, as is a point with no neighbour


def curve_chart(layout: SweepLayout, panel: SweepPanel, rows: pd.DataFrame) -> Chart:
    """All the rows set the axes and the colours, so that panels can be compared."""
    assert layout.across is not None
    by = layout.coloured or KIND
    values = layout.values[layout.across]
    x = np.arange(len(values), dtype=float) if layout.ticks else np.array(values)
    lines, marks, keys = [], [], _keys(layout, rows, by)
    for value, key in keys.items():
        own = panel.rows[panel.rows[by] == value].drop_duplicates(layout.across)
        y = own.set_index(layout.across)[panel.result].reindex(values).to_numpy(float)
        lines.append(Line(x, y, key.colour, key.width, cast(Dash, key.look)))
        known = np.pad(np.isfinite(y), 1)
        marked = known[1:-1] & (~(known[:-2] | known[2:]) | (len(x) <= _FEW or bool(layout.ticks)))
        marks += [Mark(x[n], y[n], key.colour, "circle") for n in np.flatnonzero(marked)]
    lines.sort(key=lambda line: line.dash != "solid")
    axes = Axis.around(layout.across, x, (0.03 if marks else 0)), _result_axis(rows, panel.result, by)
    return Chart(*axes, lines, marks, list(keys.values()) if len(keys) > 1 else [], panel.title)


def _keys(layout: SweepLayout, rows: pd.DataFrame, by: str) -> dict[object, Key]:
    if by != KIND:
        return {each: Key(setting(by, each), COLOURS[n]) for n, each in enumerate(layout.values[by])}
    kinds = set(rows[KIND])
    if len(kinds) == 1:
        return {kinds.pop(): Key("", COLOURS[0])}
    return {kind: key for kind, key in KEYS.items() if kind in kinds}


def _result_axis(rows: pd.DataFrame, name: str, by: str) -> Axis:
    """A deep loss would flatten the savings, so it runs off the chart. Part of each curve stays in view."""
    values = rows[name].to_numpy(float)
    low, high = np.nanmin(values), np.nanmax(values)
    if name.endswith("saving_km_s") and high > 0:
        low = max(low, min(-0.4 * high, rows.groupby(by)[name].max().min()))
    axis = Axis.around(name, np.array([low, high]))
    if high - low < 1e-6 * abs(high):  # a constant, but for rounding
        return replace(axis, low=low - 0.1 * abs(low), high=high + 0.1 * abs(high))
    return axis
