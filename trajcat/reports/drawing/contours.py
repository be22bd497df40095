"""What maps of contours share: their levels, lines, labels and scale of colours."""

from collections.abc import Iterable, Sequence

import numpy as np
from contourpy import contour_generator
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_hex
from matplotlib.ticker import FuncFormatter

from trajcat.columns.registry import COLUMNS
from trajcat.columns.types import Column
from trajcat.models.arrays import Floats
from trajcat.reports.drawing.chart import round_numbers
from trajcat.reports.drawing.draw import degrees
from trajcat.reports.drawing.figures import INK, axis_label, blend
from trajcat.reports.words import with_minus

# Viridis, lightened so that dark lines and labels show on all of it.
SCALE = [blend(to_hex(colour), 0.72) for colour in colormaps["viridis"](np.linspace(0.08, 1, 64))]


def contour_pieces(x: Floats, y: Floats, z: Floats, levels: Iterable[float]) -> list[list[Floats]]:
    """For each level, the pieces of its contour. A piece has a row of x and y for each point."""
    tracer = contour_generator(x, y, z, line_type="Separate")
    return [list(map(np.asarray, tracer.lines(level))) for level in levels]


def round_levels(values: Floats, is_more_better: bool) -> Floats:
    """A few extreme cells do not stretch them, unless those are the best."""
    finite = values[np.isfinite(values)]
    low, high = (
        np.percentile(finite, [2, 100] if is_more_better else [0.5, 98]) if len(finite) else (0.0, 1.0)
    )
    margin = 1e-6 * max(abs(low), abs(high), 1e-3) * (high == low)
    return round_numbers(low - margin, high + margin, 12)


def add_bar(fill: ScalarMappable, panels: Sequence[Axes], ticks: Floats, name: str) -> None:
    bar = panels[0].figure.colorbar(fill, ax=list(panels), ticks=ticks, aspect=35, pad=0.015, fraction=0.04)
    bar.set_label(axis_label(name), fontsize=9.5, color=INK)
    bar.ax.tick_params(labelsize=8.5, labelcolor=INK)
    if COLUMNS[name].wraps:
        bar.formatter = FuncFormatter(degrees)


def contour_labels(levels: Floats, column: Column) -> dict[float, str]:
    unit = {"deg": "°", "": ""}.get(column.unit, f" {column.unit}")
    return {
        level: with_minus(f"{level % 360 if column.wraps else level:z.10g}{unit}")
        for level in levels.tolist()
    }
