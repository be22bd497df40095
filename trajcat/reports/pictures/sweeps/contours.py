"""A result over two inputs, as a map of contours."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize

from trajcat.models.arrays import Floats
from trajcat.reports.drawing.chart import Axis, Chart, Line, round_numbers
from trajcat.reports.drawing.contours import SCALE, contour_pieces
from trajcat.reports.drawing.figures import INK, axis_label
from trajcat.reports.pictures.sweeps.layout import SweepLayout, SweepPanel
from trajcat.reports.words import number, with_minus


class ContourMap:
    def __init__(self, layout: SweepLayout, panel: SweepPanel, rows: pd.DataFrame) -> None:
        """All the rows set the colours, so that panels can be compared. Each has its own levels."""
        assert layout.across is not None and layout.up is not None  # noqa: PT018
        self.x, self.y = np.array(layout.values[layout.across]), np.array(layout.values[layout.up])
        cells = panel.rows.groupby([layout.up, layout.across])[panel.result].first().unstack()
        self.z = np.ma.masked_invalid(cells.reindex(index=self.y, columns=self.x).to_numpy(float))
        self.scale = Normalize(*_span(rows[panel.result].dropna().to_numpy(float)))
        self.levels = round_numbers(*_span(self.z.compressed()), 14)
        contours = zip(self.levels, contour_pieces(self.x, self.y, self.z, self.levels), strict=True)
        lines = [
            Line(piece[:, 0], piece[:, 1], INK, 0.6 if level else 1.4, label=with_minus(f"{level:zg}"))
            for level, pieces in contours
            for piece in pieces
        ]
        axes = Axis.around(layout.across, self.x, 0), Axis.around(layout.up, self.y, 0)
        heading = axis_label(panel.result)
        if not self.z.count():
            heading += ": none"
        elif np.ptp(self.z) < 1e-9 * max(np.abs(self.z).max(), 1):
            heading, lines = f"{heading}: {number(panel.result, self.z.mean())} everywhere", []
        self.chart = Chart(*axes, lines, title=f"{panel.title}\n{heading}".strip())

    def paint(self, axes: Axes) -> None:
        if self.z.count():
            # One colour for each band, and one more beyond each end.
            middles = np.convolve(np.pad(self.levels, 1, "edge"), [0.5, 0.5], "valid")
            colours = ListedColormap(SCALE)(self.scale(middles)).tolist()
            axes.contourf(self.x, self.y, self.z, self.levels, colors=colours, extend="both")


def _span(values: Floats) -> tuple[float, float]:
    """A few extreme cells do not stretch it, and a constant has one too."""
    low, high = np.percentile(values, [2, 99]) if len(values) else (0.0, 0.0)
    margin = 1e-6 * max(abs(low), abs(high), 1e-3)
    return low - margin, high + margin
