"""The colours beneath a porkchop's lines."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeGuard

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.contour import QuadContourSet
from matplotlib.path import Path

from trajcat.columns.costs import MASSES
from trajcat.columns.registry import COLUMNS
from trajcat.models.arrays import Bools, Floats
from trajcat.pipeline.windows.mission import USABLE
from trajcat.reports.drawing.chart import Chart, Key, Line, opened, seam_deg
from trajcat.reports.drawing.contours import SCALE, add_bar, contour_labels, round_levels
from trajcat.reports.drawing.draw import STIPPLE, stippled
from trajcat.reports.drawing.figures import FAILED, INK, MUTED, PALE, axis_label
from trajcat.reports.pictures.transfers.plane import Plane
from trajcat.reports.pictures.transfers.porkchop import C3_KEY, Porkchop, traced

_FAINT = "#e6e9ee"


class Shading:
    """Fills each type's contours by C3 or by another column, and stipples the declinations beyond a limit."""

    def __init__(self, porkchops: Sequence[Porkchop], colour: str, dla_limit_deg: float | None) -> None:
        self.porkchops, self.colour, self.column = porkchops, colour, COLUMNS[colour]
        self.dla_limit_deg = dla_limit_deg
        self.is_by_c3 = colour == "c3_km2_s2"
        shown = np.concatenate(
            [each.sheet.values[colour][each.coloured & _usable(each)] for each in porkchops]
        )
        self.seam = seam_deg(shown) if self.column.wraps else -np.inf
        self.levels = round_levels(opened(shown, self.seam), colour in MASSES)

    def chart(self, porkchop: Porkchop) -> Chart:
        """With the lines and the legend that suit the shading."""
        chart = porkchop.chart
        if not self.is_by_c3:
            keys = [
                key for key in chart.keys if (key.look != "fill" or key.colour == FAILED) and key != C3_KEY
            ]
            own = [Key(axis_label(self.colour), INK, width=0.8), replace(C3_KEY, colour=FAILED)]
            of_c3, kept = set(map(id, porkchop.contours)), {f"{level:g}" for level in porkchop.levels[::-2]}
            lines = [_faint(line) for line in porkchop.contours if line.label in kept]
            lines += [line for line in chart.lines if id(line) not in of_c3]
            chart = replace(chart, lines=self._contours(porkchop) + lines, keys=own + keys)
        return replace(chart, keys=chart.keys + steep_keys(self.dla_limit_deg))

    def paint(self, panels: Sequence[Axes]) -> None:
        fills = [
            fill
            for axes, each in zip(panels, self.porkchops, strict=True)
            for fill in self._fills(axes, each)
        ]
        if fills:
            add_bar(fills[0], panels, self.levels, self.colour)

    def _values(self, porkchop: Porkchop, kind: int) -> Floats:
        return _of_type(
            porkchop, kind, opened(porkchop.sheet.values[self.colour], self.seam), self.column.wraps
        )

    def _contours(self, porkchop: Porkchop) -> list[Line]:
        labels, lines = contour_labels(self.levels, self.column), []
        for kind, field in porkchop.fields.items():
            inside = (field >= 1 / porkchop.levels[-1]) & _usable(porkchop)
            lines += traced(
                porkchop.plane, np.where(inside, self._values(porkchop, kind), np.nan), labels, INK
            )
        return lines

    def _fills(self, axes: Axes, porkchop: Porkchop) -> list[ScalarMappable]:
        """Paint one panel. Gives the fills that need a colour bar."""
        sheet, surface, fills = porkchop.sheet, porkchop.plane.surface, list[ScalarMappable]()
        # The ground is grey where there are transfers; a field is NaN only where there is none.
        ground = np.fmax.reduce(list(porkchop.fields.values()))
        axes.contourf(*surface(ground), [-1, np.inf], colors=PALE, zorder=0.2)
        for kind, field in porkchop.fields.items():
            edges = [*(1 / np.array(porkchop.levels[::-1])), 2 / sheet.least_c3]
            tints = axes.contourf(*surface(field), edges, colors=porkchop.tints[kind][::-1])
            outline = Path.make_compound_path(*tints.get_paths())
            if not len(outline.vertices):  # type: ignore[arg-type]
                continue
            layers = []
            if not self.is_by_c3:
                tints.remove()
                bands = np.linspace(self.levels[0], self.levels[-1], 2 * len(self.levels) - 1)
                values = surface(self._values(porkchop, kind))
                layers.append(axes.contourf(*values, bands, cmap=ListedColormap(SCALE), extend="both"))
                fills.append(layers[-1])
            limited = [name for name in (USABLE, "dla_deg") if name in sheet.values]
            own = {name: _of_type(porkchop, kind, sheet.values[name]) for name in limited}
            layers += paint_limits(
                axes, porkchop.plane, own, self.dla_limit_deg, MUTED if self.is_by_c3 else INK
            )
            for layer in layers:
                layer.set_clip_path(outline, axes.transData)
        return fills


def paint_limits(
    axes: Axes, plane: Plane, values: Mapping[str, Floats], dla_limit_deg: float | None, dots_colour: str
) -> list[QuadContourSet]:
    """Grey the cells that a mission cannot use, and stipple those whose declination is too steep."""
    layers = []
    if USABLE in values:
        layers.append(axes.contourf(*plane.surface(values[USABLE]), [-1, 0.5], colors=FAILED))
    if _is_a_limit(dla_limit_deg):
        steepness = plane.surface(np.abs(values["dla_deg"]))
        layers.append(axes.contourf(*steepness, [dla_limit_deg, 91], colors="none", hatches=[STIPPLE]))
        stippled(layers[-1], dots_colour)
    return layers


def steep_keys(dla_limit_deg: float | None) -> list[Key]:
    if not _is_a_limit(dla_limit_deg):
        return []
    return [Key(f"Launch declination beyond ±{dla_limit_deg:g}° on Earth's equator", MUTED, "stipple")]


def _is_a_limit(dla_limit_deg: float | None) -> TypeGuard[float]:
    return dla_limit_deg is not None and dla_limit_deg < 90


def _usable(porkchop: Porkchop) -> Bools:
    values = porkchop.sheet.values
    return np.asarray(values[USABLE] == 1 if USABLE in values else np.isfinite(values["c3_km2_s2"]))


def _faint(contour: Line) -> Line:
    """Beneath another column's contours, every second one of C3 stays, steps back and says what it is."""
    return replace(contour, colour=_FAINT, width=0.6, label=f"C3 {contour.label}", guide=True)


def carried(values: Floats) -> Floats:
    """With each empty cell beside a full one filled from it."""
    values = values.copy()
    for axis in (0, 1):
        view = np.moveaxis(values, axis, 0)
        view[1:] = np.where(np.isnan(view[1:]), view[:-1], view[1:])
        view[:-1] = np.where(np.isnan(view[:-1]), view[1:], view[:-1])
    return values


def _of_type(porkchop: Porkchop, kind: int, values: Floats, wraps: bool = False) -> Floats:
    """One type's values, carried one cell past its edge so that they reach its last contour."""
    own = carried(np.where(porkchop.sheet.values["transfer_type"] == kind, values, np.nan))
    for axis in (0, 1) if wraps else ():  # no false band of every colour along the seam
        view = np.moveaxis(own, axis, 0)
        view[1:][np.abs(np.diff(view, axis=0)) > 180] = np.nan
    return own
