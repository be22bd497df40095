"""From a sweep's rows to its figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trajcat.errors import InputError
from trajcat.pipeline.near_planet.columns import SWEPT
from trajcat.pipeline.near_planet.sweep import Sweep
from trajcat.reports.drawing.draw import draw
from trajcat.reports.pictures.sweeps.bars import Bars
from trajcat.reports.pictures.sweeps.contours import ContourMap
from trajcat.reports.pictures.sweeps.curves import curve_chart
from trajcat.reports.pictures.sweeps.layout import KIND, SweepLayout, setting
from trajcat.reports.words import body_name
from trajcat.spelling import o


def sweep_figure(sweep: Sweep[Any], layout: SweepLayout, rows: pd.DataFrame) -> Figure:
    rows = layout.with_kinds(sweep, rows).replace([np.inf, -np.inf], np.nan)
    for name in layout.results:
        if name not in rows or rows[name].isna().all():
            raise InputError(f"These rows have no {name} to draw. Give another column to {o.draw}.")
    panels = list(layout.panels(rows))
    painted: list[Bars | ContourMap] = []
    if layout.across is None:
        painted += [Bars(panel) for panel in panels]
    elif layout.up is not None:
        painted += [ContourMap(layout, panel, rows) for panel in panels]
    charts = [each.chart for each in painted] or [curve_chart(layout, panel, rows) for panel in panels]

    def paint(all_axes: Sequence[Axes]) -> None:
        for axes in all_axes:
            for ruler in (axes.xaxis, axes.yaxis):
                if max(np.abs(ruler.get_view_interval())) >= 1e4:
                    ruler.set_major_formatter("{x:,.10g}")
            if layout.ticks:
                axes.set_xticks(range(len(layout.ticks)), layout.ticks)
        for each, axes in zip(painted, all_axes, strict=False):
            each.paint(axes)

    fixed = [setting(SWEPT[name], value) for name, value in sweep.settings().items()]
    if sweep.kind and rows[KIND].nunique() == 1:
        fixed.insert(0, setting(KIND, rows[KIND].iloc[0]))
    title, subtitle = sweep.title.format(body_name(sweep.body)), "  ·  ".join(fixed)
    height_in = 2.2 + 0.36 * len(rows) if layout.across is None else 6.2
    return draw(charts, title, subtitle, page=3 < len(charts) <= 6, height_in=height_in, paint=paint)
