"""The schemes or methods of one case, as bars."""

import numpy as np
from matplotlib.axes import Axes

from trajcat.reports.drawing.chart import Axis, Chart, Key
from trajcat.reports.drawing.figures import COLOURS, INK, blend
from trajcat.reports.pictures.sweeps.kinds import KEYS
from trajcat.reports.pictures.sweeps.layout import KIND, SweepPanel
from trajcat.reports.words import number

_FLYABLE, _NOT_FLYABLE = COLOURS[0], blend(COLOURS[0], 0.3)


class Bars:
    def __init__(self, panel: SweepPanel) -> None:
        self.panel = panel
        self.values = panel.rows[panel.result].to_numpy(float)
        keys = [Key("Flyable", _FLYABLE, "fill"), Key("Not flyable", _NOT_FLYABLE, "fill")]
        across = Axis.around(panel.result, np.append(self.values, 0), 0.12)
        if not (self.values < 0).any():
            across = Axis(across.title, 0, across.high)
        self.chart = Chart(across, Axis("", len(self.values) - 0.4, -0.6), [], keys=keys)

    def paint(self, axes: Axes) -> None:
        rows, places = self.panel.rows, range(len(self.values))
        colours = [_FLYABLE if flyable else _NOT_FLYABLE for flyable in rows.flyable]
        bars = axes.barh(places, np.nan_to_num(self.values), height=0.62, color=colours)
        labels = [number(self.panel.result, value) for value in self.values]
        axes.bar_label(bars, labels, padding=3, fontsize=8.5, color=INK)
        axes.set_yticks(places, [KEYS[kind].name for kind in rows[KIND]])
        axes.grid(False, axis="y")
