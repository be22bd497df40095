"""The colours beneath a porkchop's lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_hex
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from trajcat.db.registry import COLUMNS
from trajcat.models.arrays import Floats
from trajcat.reports.charts.chart import Chart, Key, opened, seam_deg
from trajcat.reports.charts.porkchop import Porkchop
from trajcat.reports.drawing import HATCH, degrees, hatched
from trajcat.reports.figures import INK, MUTED, PALE, axis_label, blend

# Viridis, lightened so that dark lines and labels show on all of it.
SCALE = [blend(to_hex(colour), 0.72) for colour in colormaps["viridis"](np.linspace(0.08, 1, 64))]


def shaded_chart(porkchop: Porkchop, colour: str, dla_limit_deg: float | None) -> Chart:
    """The porkchop's chart, with the legend that suits its shading."""
    keys = [key for key in porkchop.chart.keys if key.look != "fill" or colour == "c3_km2_s2"]
    if dla_limit_deg is not None:
        keys.append(Key(f"Declination beyond ±{dla_limit_deg:g}°", MUTED, "hatch"))
    lines = porkchop.chart.lines
    if colour != "c3_km2_s2":  # the types' own colours would clash with the scale
        lines = [line if line.guide else replace(line, colour=INK, width=0.55) for line in lines]
    return replace(porkchop.chart, lines=lines, keys=keys)


def shade(
    panels: Sequence[Axes], porkchops: Sequence[Porkchop], colour: str, dla_limit_deg: float | None
) -> None:
    """Fill each type's contours by C3 or by another column, and hatch the declinations beyond the limit."""
    shown = np.concatenate([each.sheet.values[colour][each.coloured] for each in porkchops])
    seam = seam_deg(shown) if COLUMNS[colour].wraps else -np.inf
    bands = _bands(opened(shown, seam))
    fill = None
    for axes, porkchop in zip(panels, porkchops, strict=True):
        sheet, surface = porkchop.sheet, porkchop.plane.surface
        # The ground is grey where there are transfers; a field is NaN only where there is none.
        ground = np.fmax.reduce(list(porkchop.fields.values()))
        axes.contourf(*surface(ground), [-1, np.inf], colors=PALE, zorder=0.2)
        for kind, field in porkchop.fields.items():
            edges = [*(1 / np.array(porkchop.levels[::-1])), 2 / sheet.least_c3]
            tints = axes.contourf(*surface(field), edges, colors=porkchop.tints[kind][::-1])
            outline = Path.make_compound_path(*tints.get_paths())
            if not len(outline.vertices):  # type: ignore[arg-type]
                continue
            if colour != "c3_km2_s2":
                tints.remove()
                values = _of_type(porkchop, kind, opened(sheet.values[colour], seam), COLUMNS[colour].wraps)
                fill = axes.contourf(*surface(values), bands, cmap=ListedColormap(SCALE), extend="both")
                fill.set_clip_path(outline, axes.transData)
            if dla_limit_deg is not None:
                steep = _of_type(porkchop, kind, np.abs(sheet.values["dla_deg"]))
                hatch = axes.contourf(*surface(steep), [dla_limit_deg, 91], colors="none", hatches=[HATCH])
                hatched(hatch, MUTED if colour == "c3_km2_s2" else INK)
                hatch.set_clip_path(outline, axes.transData)
    if fill is not None:
        bar = panels[0].figure.colorbar(
            fill,
            ax=list(panels),
            ticks=bands[:: 1 + len(bands) // 12],
            aspect=35,
            pad=0.015,
            fraction=0.04,
        )
        bar.set_label(axis_label(colour), fontsize=9.5, color=INK)
        bar.ax.tick_params(labelsize=8.5, labelcolor=INK)
        if COLUMNS[colour].wraps:
            bar.formatter = FuncFormatter(degrees)


def _bands(values: Floats) -> Floats:
    """Round edges of colour that a few extreme cells do not stretch."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [0.5, 98]) if len(finite) else (0.0, 1.0)
    return np.asarray(MaxNLocator(24, steps=[1, 2, 5, 10]).tick_values(low, high))


def _of_type(porkchop: Porkchop, kind: int, values: Floats, wraps: bool = False) -> Floats:
    """One type's values, carried one cell past its edge so that they reach its last contour."""
    own = np.where(porkchop.sheet.values["transfer_type"] == kind, values, np.nan)
    for axis in (0, 1):
        view = np.moveaxis(own, axis, 0)
        view[1:] = np.where(np.isnan(view[1:]), view[:-1], view[1:])
        view[:-1] = np.where(np.isnan(view[:-1]), view[1:], view[:-1])
    for axis in (0, 1) if wraps else ():  # no false band of every colour along the seam
        view = np.moveaxis(own, axis, 0)
        view[1:][np.abs(np.diff(view, axis=0)) > 180] = np.nan
    return own
