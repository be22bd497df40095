"""Maps of the broken-plane transfers over launch and arrival dates: their cost, and their burns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.path import Path

from trajcat.columns.costs import DSM_DV, MASSES, TOTAL_DV
from trajcat.columns.registry import COLUMNS
from trajcat.models.arrays import Floats
from trajcat.pipeline.transfers.columns import BALLISTIC_DV
from trajcat.pipeline.windows.mission import USABLE, MissionView
from trajcat.reports.drawing.chart import Chart, Key, Line, opened, round_numbers, seam_deg
from trajcat.reports.drawing.contours import SCALE, add_bar, contour_labels, round_levels
from trajcat.reports.drawing.figures import FAILED, INK, PALE
from trajcat.reports.pictures.transfers.plane import Plane
from trajcat.reports.pictures.transfers.porkchop import (
    FLIGHT_KEY,
    PERIOD_KEY,
    RIDGE_KEY,
    flight_lines,
    mark_of,
    period_lines,
    ridge_line,
    traced,
)
from trajcat.reports.pictures.transfers.shading import carried, paint_limits, steep_keys
from trajcat.reports.pictures.transfers.sheets import Sheet
from trajcat.reports.pictures.transfers.subject import Subject, with_mission
from trajcat.reports.pictures.transfers.view import View

BURN_TIME = "dsm_after_days"
PANELS = (TOTAL_DV.name, DSM_DV.name, BURN_TIME)  # those after the first
_TITLES = {
    BALLISTIC_DV.name: "Total Δv with no burn on the way",
    TOTAL_DV.name: "Total Δv with a DSM where it pays",
    DSM_DV.name: "How large the DSM is",
    BURN_TIME: "When the DSM is",
}
_REACH_SHARE = 0.35  # the contours of total Δv go so far above the least
_ROOM_KM_S = 0.3  # and so far above any marked transfer's
# Closer where they are small, since those are the burns that get flown. Below the first there is none.
_BURN_LEVELS_KM_S = np.array([1e-6, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 15, 20])
_NO_BURN = Key("No DSM pays", "#fbf3df", "fill")


@dataclass(frozen=True)
class _Panel:
    name: str
    values: Floats
    levels: Floats

    @property
    def is_total(self) -> bool:
        """The two totals share their levels, and end at the last."""
        return self.name in (TOTAL_DV.name, BALLISTIC_DV.name)


class BurnMaps:
    """Four panels over the same dates: one column, and then the total Δv and the DSM's size and time."""

    def __init__(
        self, sheet: Sheet, first: str, mission: MissionView, view: View, dla_limit_deg: float | None
    ) -> None:
        self._plane, self._values = Plane.of(sheet, view.arrival is not None), sheet.values
        self._dla_limit_deg = dla_limit_deg
        self._subject = subject = with_mission(Subject([]), mission)
        self._period: list[Line] = []
        self._marks = [mark_of(spot, self._plane) for spot in subject.spots]
        marked_km_s = list(mission.best.total_dv_km_s)
        if subject.period is not None:
            self._period, ends = period_lines(subject.period, self._plane, subject.period_label)
            self._marks = ends + self._marks
            marked_km_s += list(subject.period.total_dv_km_s)

        total_km_s = sheet.values[TOTAL_DV.name]
        seen_km_s = total_km_s[view.holds(self._plane) & np.isfinite(total_km_s)]
        self._dv_levels = _dv_levels(seen_km_s if len(seen_km_s) else total_km_s, marked_km_s)
        self._inside = total_km_s <= self._dv_levels[-1]
        places = np.reshape([(mark.x, mark.y) for mark in self._marks], (-1, 2)).T
        self._axes = view.around(self._plane, self._inside, places)
        self._shown = self._inside & view.holds(self._plane)
        self._panels = [self._panel(name) for name in (first, *PANELS)]

    def _panel(self, name: str) -> _Panel:
        values = self._values[name]
        if name in (TOTAL_DV.name, BALLISTIC_DV.name):
            return _Panel(name, values, self._dv_levels)
        if name == DSM_DV.name:
            count = np.searchsorted(_BURN_LEVELS_KM_S, values[self._shown].max(initial=0.05)) + 1
            return _Panel(name, values, _BURN_LEVELS_KM_S[:count])
        if COLUMNS[name].wraps:
            values = opened(values, seam_deg(values[self._shown]))
        return _Panel(name, values, round_levels(values[self._shown], name in MASSES))

    @property
    def charts(self) -> list[Chart]:
        guides, keys = [], [_NO_BURN]
        if self._plane.by_arrival:
            guides += flight_lines(self._plane.sheet, *self._axes)
            keys.append(FLIGHT_KEY)
        from_ridge_deg = self._values["transfer_angle_deg"] - 180
        if ridge := ridge_line(self._plane, np.where(np.abs(from_ridge_deg) < 90, from_ridge_deg, np.nan)):
            guides.append(ridge)
            keys.append(RIDGE_KEY)
        keys += [spot.key for spot in self._subject.spots] + ([PERIOD_KEY] if self._period else [])
        if (self._values[USABLE][self._shown] == 0).any():
            keys.append(Key(self._subject.failing, FAILED, "fill"))
        keys += steep_keys(self._dla_limit_deg)
        charts = []
        for panel in self._panels:
            lines, marks = guides + self._contours(panel), []
            if panel.name == TOTAL_DV.name:
                lines, marks = lines + self._period, self._marks
            title = _TITLES.get(panel.name, COLUMNS[panel.name].label)
            charts.append(Chart(*self._axes, lines, marks, keys, title))
        return charts

    def _contours(self, panel: _Panel) -> list[Line]:
        """Every second level, since the panels are small."""
        labels = contour_labels(panel.levels[1::2], COLUMNS[panel.name])
        values = panel.values if panel.is_total else np.where(self._inside, panel.values, np.nan)
        return traced(self._plane, values, labels, INK)

    def paint(self, panels: Sequence[Axes]) -> None:
        totals = self._plane.surface(self._values[TOTAL_DV.name])
        for axes, panel in zip(panels, self._panels, strict=True):
            axes.contourf(*totals, [-1, np.inf], colors=PALE, zorder=0.2)
            ground = _NO_BURN.colour if panel.name in (DSM_DV.name, BURN_TIME) else PALE
            inside = axes.contourf(*totals, [-1, self._dv_levels[-1]], colors=ground)
            if np.isnan(panel.values[self._shown]).all():
                continue
            fill = axes.contourf(
                *self._plane.surface(carried(panel.values) if panel.name == BURN_TIME else panel.values),
                panel.levels,
                cmap=ListedColormap(SCALE),
                norm=BoundaryNorm(panel.levels, len(SCALE)),
                extend="neither" if panel.is_total else "max" if panel.name == DSM_DV.name else "both",
            )
            layers = [fill]
            if panel.name == TOTAL_DV.name:
                layers += paint_limits(axes, self._plane, self._values, self._dla_limit_deg, INK)
            for layer in layers:
                layer.set_clip_path(Path.make_compound_path(*inside.get_paths()), axes.transData)
            add_bar(fill, [axes], panel.levels, panel.name)


def _dv_levels(totals_km_s: Floats, marked_km_s: list[float]) -> Floats:
    least, greatest = np.nanmin(totals_km_s), np.nanmax(totals_km_s)
    top = min(np.nanmax([least * (1 + _REACH_SHARE), *np.add(marked_km_s, _ROOM_KM_S)]), greatest)
    return round_numbers(least, max(top, least + 0.01), 14)
