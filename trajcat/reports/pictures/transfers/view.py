"""The part of a porkchop that is shown."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from trajcat.inputs.ranges import Range
from trajcat.models.arrays import Bools, Floats
from trajcat.pipeline.windows.mission import USABLE
from trajcat.reports.drawing.chart import Axis, day_numbers
from trajcat.reports.pictures.transfers.plane import Plane
from trajcat.reports.pictures.transfers.sheets import Mesh, Sheet

_MARGIN, _MISSION_MARGIN = 0.09, 0.3  # a mission's picture also shows what its limits cut off


@dataclass(frozen=True)
class View:
    """The dates to show. Those left out follow the contours."""

    launch: Range[datetime] | None = None
    arrival: Range[datetime] | None = None

    def meets(self, grid: Mesh) -> bool:
        first, last = day_numbers(grid.launch_dates[[0, -1]])
        opens, closes = _ends(self.launch)
        earliest, latest = _ends(self.arrival) - grid.flight_days[[-1, 0]]
        return bool(max(first, opens, earliest) < min(last, closes, latest))

    def axes(self, plane: Plane, sheet: Sheet, levels: list[float], marked: Floats) -> tuple[Axis, Axis]:
        """About the contours of `sheet`. `marked` holds the x and the y of points that a first view must keep."""
        margin = _MARGIN
        if self.launch or self.arrival:
            shown = sheet.values["c3_km2_s2"] <= levels[-1]
        else:
            shown = _heart(sheet, plane.mesh[0], levels, marked[0])
            if USABLE in sheet.values and (usable := shown & (sheet.values[USABLE] == 1)).any():
                shown, margin = usable, _MISSION_MARGIN if usable.sum() < shown.sum() / 2 else _MARGIN
        return self.around(plane, shown, marked, margin)

    def holds(self, plane: Plane) -> Bools:
        launch, upward = plane.mesh
        return _within(launch, self.launch) & _within(upward, self.arrival)

    def around(
        self, plane: Plane, shown: Bools, marked: Floats, margin: float = _MARGIN
    ) -> tuple[Axis, Axis]:
        """Axes about some cells and points, as far as the view has no dates of its own."""
        launch, upward = plane.mesh
        if self.launch or self.arrival:
            shown, marked = shown & self.holds(plane), np.empty((2, 0))
        return (
            _axis("launch_date", self.launch, np.append(launch[shown], marked[0]), launch, margin),
            _axis(plane.upward, self.arrival, np.append(upward[shown], marked[1]), upward, margin),
        )


def _heart(sheet: Sheet, launch: Floats, levels: list[float], marked: Floats) -> Bools:
    """The cells within the contours, less any long and costly tail that would squeeze the rest into a corner."""
    c3 = sheet.values["c3_km2_s2"]
    inside = c3 <= levels[-1]
    cheap = launch[c3 <= levels[len(levels) // 3]]
    lobes = [
        days for kind in sheet.types if len(days := launch[inside & (sheet.values["transfer_type"] == kind)])
    ]
    room = 0.3 * np.ptp(cheap)
    kept = np.concatenate([cheap - room, cheap + room, min(lobes, key=np.ptp), marked])
    heart = inside & (launch >= kept.min()) & (launch <= kept.max())
    return heart if np.ptp(launch[heart]) < 0.7 * np.ptp(launch[inside]) else inside


def _ends(span: Range[datetime] | None) -> Floats:
    return day_numbers([span.low, span.high]) if span else np.array([-np.inf, np.inf])


def _within(days: Floats, span: Range[datetime] | None) -> Bools:
    first, last = _ends(span)
    return np.asarray((days >= first) & (days <= last))


def _axis(name: str, span: Range[datetime] | None, wanted: Floats, whole: Floats, share: float) -> Axis:
    """The given dates; or else the wanted ones with a margin, within the catalog's."""
    if span or not len(wanted):
        return Axis.around(name, _ends(span) if span else whole, 0)
    margin = max(share * np.ptp(wanted), 0.02 * np.ptp(whole))
    ends = np.clip([wanted.min() - margin, wanted.max() + margin], whole.min(), whole.max())
    return Axis.around(name, ends, 0)
