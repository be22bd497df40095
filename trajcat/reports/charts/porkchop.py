"""The porkchop: contours of C3 over launch and arrival dates."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from contourpy import contour_generator
from matplotlib.ticker import MaxNLocator

from trajcat import options as o
from trajcat.inputs.ranges import Range
from trajcat.models.arrays import Bools, Floats
from trajcat.reports.charts.chart import Axis, Chart, Key, Line, Mark, joined
from trajcat.reports.charts.minima import mark_keys, minimum_marks
from trajcat.reports.charts.plane import Plane
from trajcat.reports.figures import INK, MUTED, blend, type_colour
from trajcat.reports.handbook import Handbook
from trajcat.reports.sheets import Lattice, Sheet, day_numbers
from trajcat.reports.words import arc_name, type_name
from trajcat.spelling import spell

_FEWEST_LEVELS = 4
_LEAST_SPAN_C3 = 0.03  # closer levels would differ in digits that are not shown
_MAX_LABELLED = 8  # pieces of one contour


@dataclass(frozen=True)
class View:
    """The dates to show. Those left out follow the contours."""

    launch: Range[datetime] | None = None
    arrival: Range[datetime] | None = None

    def meets(self, grid: Lattice) -> bool:
        first, last = day_numbers(grid.launch_dates[[0, -1]])
        opens, closes = _ends(self.launch)
        earliest, latest = _ends(self.arrival) - grid.flight_days[[-1, 0]]
        return bool(max(first, opens, earliest) < min(last, closes, latest))


@dataclass(frozen=True)
class Porkchop:
    plane: Plane
    levels: list[float]
    fields: dict[int, Floats]  # by type: 1 / C3
    tints: dict[int, list[str]]  # by type: the colour below each level
    chart: Chart

    @property
    def sheet(self) -> Sheet:
        return self.plane.sheet

    @property
    def coloured(self) -> Bools:
        """The cells that are within the contours and in view."""
        shown = self.sheet.values["c3_km2_s2"] <= self.levels[-1]
        for days, axis in zip(self.plane.mesh, (self.chart.x, self.chart.y), strict=True):
            shown &= (days >= axis.low) & (days <= axis.high)
        return shown

    @property
    def cropped(self) -> bool:
        return bool(self.coloured.sum() < (self.sheet.values["c3_km2_s2"] <= self.levels[-1]).sum())


def why_no_porkchop(book: Handbook) -> str | None:
    launches, flights = book.grid.shape
    if not book.catalog.row_count:
        cap = book.catalog.options.get("max_c3")
        advice = (
            f" No cell needs a C3 of {cap:g} or less: generate it with a higher {o.MAX_C3}." if cap else ""
        )
        return spell(f"{book.catalog.catalog} has no rows, so it has no porkchop plot.{advice}")
    if (arrival := book.catalog.options.get("arrival")) and (
        len(set(arrival.split(".."))) == 1 or book.lattice.shape[0] == 1 < launches
    ):
        return spell(
            f"{book.catalog.catalog} has no porkchop plot. That needs a range in {o.ARRIVAL}, "
            f"and a {o.STEP} and {o.FLIGHT_STEP} of which one is a multiple of the other."
        )
    if min(launches, flights) == 1:
        what, option = ("launch date", o.LAUNCH) if launches == 1 else ("flight time", o.FLIGHT)
        return spell(
            f"{book.catalog.catalog} has one {what}, so it has no porkchop plot. A wider {option} gives one."
        )
    return None


def porkchop(book: Handbook, sheet: Sheet, view: View) -> Porkchop:
    cap = book.catalog.options.get("max_c3")
    levels = _levels(book.levels, sheet, cap)
    fields = {kind: _field(sheet, kind, cap) for kind in sheet.types}
    plane = Plane.of(sheet, view.arrival is not None)
    launch, upward = plane.mesh
    minima = book.minima
    own = ((minima.transfer_type - 1) // 2 == sheet.turns) & (minima.branch == sheet.branch)
    marks = minimum_marks(minima[own & (minima.c3_km2_s2 <= levels[-1])], plane.upward)
    marks = [replace(mark, colour="white") for mark in marks]
    shown = _heart(sheet, launch, levels, marks)
    if view.launch or view.arrival:
        shown = (
            (sheet.values["c3_km2_s2"] <= levels[-1])
            & _within(launch, view.launch)
            & _within(upward, view.arrival)
        )
    x = _axis("launch_date", view.launch, launch[shown], launch)
    y = _axis(plane.upward, view.arrival, upward[shown], upward)

    lines = _flight_lines(sheet, x, y) if plane.by_arrival else []
    keys = [Key(type_name(kind), blend(type_colour(kind), 0.6), "fill") for kind in fields]
    keys.append(Key("C3 (km²/s²)", INK, width=0.8))
    keys += [Key("Flight time", MUTED, "dot", 0.8)] if lines else []
    if len(fields) == 2 and (ridge := _ridge(plane)):
        lines.append(ridge)
        keys.append(Key("180° ridge", ridge.colour, ridge.dash, ridge.width))
    for kind, field in fields.items():
        lines += _contours(plane, field, levels, blend(type_colour(kind), 0.55, "black"))
    title = arc_name(sheet.turns, sheet.branch) if book.catalog.options["revolutions"] else ""
    strengths = np.linspace(0.82, 0.1, len(levels))
    tints = {kind: [blend(type_colour(kind), strength) for strength in strengths] for kind in fields}
    return Porkchop(plane, levels, fields, tints, Chart(x, y, lines, marks, keys + mark_keys(marks), title))


def _levels(stored: list[float], sheet: Sheet, cap: float | None) -> list[float]:
    """The catalog's own levels, with round ones added if few of them cross this sheet."""
    least, greatest, cap = sheet.least_c3, np.nanmax(sheet.values["c3_km2_s2"]), cap or np.inf
    levels = [level for level in stored if least < level <= cap]
    crossing = [level for level in levels if level < greatest]
    if len(crossing) >= _FEWEST_LEVELS:
        return levels[: len(crossing) + 1]
    top = max(min(greatest, max([(np.sqrt(least) + 2) ** 2, *crossing])), least + _LEAST_SPAN_C3)
    ticks = np.round(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(least, top), 9).clip(max=cap).tolist()
    return sorted({*crossing, *(tick for tick in ticks if tick > least)}) or [1.001 * least]


def _field(sheet: Sheet, kind: int, cap: float | None) -> Floats:
    """1 / C3, which falls smoothly to nothing at the ridge. It is 0 on the other type, so contours close."""
    field = 1 / sheet.values["c3_km2_s2"]
    types = sheet.values["transfer_type"]
    if cap is not None:
        # Cells above --max-c3 have no row. Carrying the slope one cell on keeps the last contour smooth.
        own = np.pad(np.where(types == kind, field, np.nan), 2, constant_values=np.nan)
        beyond = np.full_like(own, np.nan)
        for axis, way in ((0, 1), (0, -1), (1, 1), (1, -1)):
            beyond = np.fmax(beyond, 2 * np.roll(own, way, axis) - np.roll(own, 2 * way, axis))
        field = np.where(np.isnan(field), np.nan_to_num(beyond[2:-2, 2:-2]).clip(0, 0.9999 / cap), field)
    return np.where(np.isnan(types) | (types == kind), field, 0.0)


def _heart(sheet: Sheet, launch: Floats, levels: list[float], marks: list[Mark]) -> Bools:
    """The cells within the contours, less any long and costly tail that would squeeze the rest into a corner."""
    c3 = sheet.values["c3_km2_s2"]
    inside = c3 <= levels[-1]
    cheap = launch[c3 <= levels[len(levels) // 3]]
    lobes = [
        days for kind in sheet.types if len(days := launch[inside & (sheet.values["transfer_type"] == kind)])
    ]
    room = 0.3 * np.ptp(cheap)
    kept = np.concatenate([cheap - room, cheap + room, min(lobes, key=np.ptp), [mark.x for mark in marks]])
    heart = inside & (launch >= kept.min()) & (launch <= kept.max())
    return heart if np.ptp(launch[heart]) < 0.7 * np.ptp(launch[inside]) else inside


def _ends(span: Range[datetime] | None) -> Floats:
    return day_numbers([span.low, span.high]) if span else np.array([-np.inf, np.inf])


def _within(days: Floats, span: Range[datetime] | None) -> Bools:
    first, last = _ends(span)
    return np.asarray((days >= first) & (days <= last))


def _axis(name: str, span: Range[datetime] | None, wanted: Floats, whole: Floats) -> Axis:
    """The given dates; or else the wanted ones with a margin, within the catalog's."""
    if span or not len(wanted):
        return Axis.around(name, _ends(span) if span else whole, 0)
    margin = max(0.09 * np.ptp(wanted), 0.02 * np.ptp(whole))
    ends = np.clip([wanted.min() - margin, wanted.max() + margin], whole.min(), whole.max())
    return Axis.around(name, ends, 0)


def _contours(plane: Plane, field: Floats, levels: list[float], colour: str) -> list[Line]:
    tracer = contour_generator(*plane.surface(field), line_type="Separate")
    lines = []
    for level in levels:
        pieces = sorted(map(np.asarray, tracer.lines(1 / level)), key=len, reverse=True)
        lines += [
            Line(piece[:, 0], piece[:, 1], colour, 0.7, label=f"{level:g}")
            for piece in pieces[:_MAX_LABELLED]
        ]
        if rest := pieces[_MAX_LABELLED:]:
            lines.append(Line(joined(p[:, 0] for p in rest), joined(p[:, 1] for p in rest), colour, 0.7))
    return lines


def _ridge(plane: Plane) -> Line | None:
    sweep, tilt = (np.radians(plane.sheet.values[name]) for name in ("transfer_angle_deg", "inclination_deg"))
    # The transfer angle leaps over 180°, but its sine as seen from the ecliptic pole passes smoothly through 0.
    field = np.where(np.cos(sweep) < 0, np.sin(sweep) * np.cos(tilt), np.nan)
    pieces = list(map(np.asarray, contour_generator(*plane.surface(field), line_type="Separate").lines(0)))
    if not pieces:
        return None
    return Line(
        joined(p[:, 0] for p in pieces), joined(p[:, 1] for p in pieces), MUTED, 0.8, "dash", guide=True
    )


def _flight_lines(sheet: Sheet, x: Axis, y: Axis) -> list[Line]:
    shortest, longest = sheet.flight_days[[0, -1]]
    seen = max(shortest, y.low - x.high), min(longest, y.high - x.low)
    # On a catalog of many years the lines lie close together.
    count = int(np.clip(12 * (seen[1] - seen[0]) / (y.high - y.low), 2, 12))
    flights = np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(*seen))
    ends = sheet.launch_days[[0, -1]]
    return [
        Line(ends, ends + days, MUTED, 0.7, "dot", f"{days:g} d", guide=True)
        for days in flights[(flights >= shortest) & (flights <= longest)]
    ]
