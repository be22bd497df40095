"""The graphs of JPL TR 32-77: a parameter against launch date at constant C3, with a panel for each type."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex

from trajcat.columns.registry import COLUMNS
from trajcat.models.arrays import Floats
from trajcat.reports.drawing.chart import (
    Axis,
    Chart,
    Key,
    Line,
    cut,
    day_numbers,
    opened,
    round_days,
    seam_deg,
)
from trajcat.reports.drawing.figures import INK, MUTED
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.pictures.transfers.energy import on_dates, top_c3
from trajcat.reports.pictures.transfers.minima import mark_keys, minimum_marks
from trajcat.reports.pictures.transfers.sheets import Sheet
from trajcat.reports.pictures.transfers.strands import strands
from trajcat.reports.words import type_name

MAX_PANELS = 6
_ARRIVAL_LINES = 7
_GUIDE = "#8a93a0"


class Panel:
    """The transfers of one type and branch. Its contours are joined once, and serve every parameter."""

    def __init__(self, book: Book, kind: int, branch: int) -> None:
        def own(rows: pd.DataFrame) -> pd.DataFrame:
            return rows[(rows.transfer_type == kind) & (rows.branch == branch) & (rows.c3_km2_s2 <= top)]

        top = top_c3(book)
        self.title, self.dates = type_name(kind, branch), day_numbers(book.curve_dates)
        self.minima, self.locus = own(book.minima), on_dates(book, own(book.minimum_energy))
        self.rows = own(book.constant_energy)
        span_days = max(np.ptp(book.grid.flight_days), book.catalog.options["flight_step"])
        shades = colormaps["plasma"](np.linspace(0.05, 0.74, len(book.levels)))
        self.contours = []
        for level, shade in zip(book.levels, shades, strict=True):
            rows = self.rows[self.rows.c3_km2_s2 == level]
            places = day_numbers(rows.launch_date), rows.flight_time_days.to_numpy()
            by_class = strands(self.dates, *places, rows.transfer_class.to_numpy(), span_days)
            self.contours.append((level, to_hex(shade), rows, by_class))
        sheets = [s for s in book.sheets if kind in s.types and s.branch == branch and len(s.flight_days) > 1]
        self.arrivals = [line for sheet in sheets for line in _arrival_lines(sheet, kind, top)]

    def chart(self, name: str) -> Chart:
        wraps, lines = COLUMNS[name].wraps, []
        for level, colour, rows, by_class in self.contours:
            column = rows[name].to_numpy(float)
            for transfer_class, line in by_class.items():
                y, label = line.values(column, wraps), f"{level:g}"
                lines.append(
                    Line(line.launch_days, y, colour, 1.2, "solid" if transfer_class == 1 else "dash", label)
                )
        jumps = _jumps(self.locus.flight_time_days.to_numpy(float), self.dates)
        lines.append(Line(*cut(self.dates, self.locus[name].to_numpy(float), jumps), INK, 2.0))
        marks = [replace(mark, colour=INK, label="") for mark in minimum_marks(self.minima, name)]
        guides = [arrival.line(name) for arrival in self.arrivals]

        if wraps:
            seam = seam_deg(np.concatenate([line.y for line in lines]))
            lines, guides = ([_unwrapped(line, seam) for line in each] for each in (lines, guides))
            marks = [replace(mark, y=(mark.y - seam) % 360 + seam) for mark in marks]
        launch, values = (np.concatenate([getattr(line, axis) for line in lines]) for axis in "xy")
        if name == "aphelion_au" and np.isfinite(values).any():
            # It has no bound as an orbit nears a parabola.
            values = values.clip(max=4 * np.nanmedian(values))
        x = Axis.around("launch_date", launch[np.isfinite(values)])
        keys = [Key("Class I, at the C3 shown (km²/s²)", MUTED), Key("Class II", MUTED, "dash")]
        keys += [Key("Minimum energy", INK, width=2.0), Key("Arrival date", _GUIDE, "dot", 0.9)]
        return Chart(x, Axis.around(name, values), guides + lines, marks, keys + mark_keys(marks), self.title)


def panels(book: Book) -> list[Panel]:
    """The cheapest types and branches that come under the greatest level of C3, in order of type."""
    rows = pd.concat([book.minimum_energy, book.constant_energy]).sort_values("c3_km2_s2")
    arcs = rows[rows.c3_km2_s2 <= top_c3(book)][["transfer_type", "branch"]].drop_duplicates()
    return [Panel(book, kind, branch) for kind, branch in sorted(arcs.head(MAX_PANELS).to_numpy().tolist())]


class _Arrival:
    """The transfers that arrive on one date: on each launch date, between two cells of the grid."""

    def __init__(self, sheet: Sheet, usable: np.ndarray, day: float) -> None:
        self.sheet, self.label = sheet, str(np.datetime64(int(day), "D"))
        flights, each = day - sheet.launch_days, np.arange(len(sheet.launch_days))
        below = (np.searchsorted(sheet.flight_days, flights) - 1).clip(0, len(sheet.flight_days) - 2)
        share = (flights - sheet.flight_days[below]) / np.diff(sheet.flight_days)[below]
        self.cells = (each, below), (each, below + 1)
        known = usable[self.cells[0]] & usable[self.cells[1]] & (share >= 0) & (share <= 1)
        self.share = np.where(known, share, np.nan)

    def line(self, name: str) -> Line:
        low, high = (self.sheet.values[name][cells] for cells in self.cells)
        wraps = COLUMNS[name].wraps
        values = low + self.share * ((high - low + 180) % 360 - 180 if wraps else high - low)
        y = values % 360 if wraps else values
        return Line(self.sheet.launch_days, y, _GUIDE, 0.8, "dot", self.label, guide=True)


def _arrival_lines(sheet: Sheet, kind: int, top: float) -> list[_Arrival]:
    # They run a little past the last contour, where there is room for their labels.
    c3 = np.where(sheet.values["transfer_type"] == kind, sheet.values["c3_km2_s2"], np.inf)
    arrivals = np.add.outer(sheet.launch_days, sheet.flight_days)[c3 <= top]
    if not len(arrivals):
        return []
    return [
        _Arrival(sheet, c3 <= 1.5 * top, day)
        for day in round_days(arrivals.min(), arrivals.max(), _ARRIVAL_LINES)
    ]


def _jumps(flight_days: Floats, launch_days: Floats) -> np.ndarray:
    """Where the cheapest transfer moves to another valley, so that no line joins the two dates."""
    rates = np.abs(np.diff(flight_days) / np.diff(launch_days))
    padded = np.pad(rates, 1, constant_values=np.nan)
    return np.asarray(rates > 3 * np.fmax(np.fmax(padded[:-2], padded[2:]), 1))


def _unwrapped(line: Line, seam: float) -> Line:
    y = opened(line.y, seam)
    x, y = cut(line.x, y, np.abs(np.diff(y)) > 180)
    return replace(line, x=x, y=y)
