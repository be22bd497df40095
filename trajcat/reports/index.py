"""The page that compares the opportunities of a folder of reports."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from trajcat.exports.files import replacing
from trajcat.reports.charts.chart import Axis, Chart, Dash, Key, Line, Mark
from trajcat.reports.drawing import draw
from trajcat.reports.figures import svg_url, type_colour
from trajcat.reports.handbook import Handbook
from trajcat.reports.page import render
from trajcat.reports.sheets import day_numbers
from trajcat.reports.tables import USUAL_PERIOD_DAYS, Heading, TextTable, remarks, text_table
from trajcat.reports.words import number, route_name, type_name

_PERIOD = f"C3 for {USUAL_PERIOD_DAYS} days"
_COLUMNS = (
    *("catalog", "transfer_type", "launch_date", "flight_time_days", "c3_km2_s2", _PERIOD),
    *("dla_deg", "arrival_vinf_km_s", "Note"),
)
_COMPARED = {"c3_km2_s2": "Launch energy", "arrival_vinf_km_s": "Arrival V∞"}


@dataclass(frozen=True)
class Entry:
    route: str
    file: str
    rows: pd.DataFrame  # the cheapest transfer of each type

    @classmethod
    def of(cls, book: Handbook, file: str) -> "Entry":
        rows = book.minima[book.minima.is_absolute].sort_values("transfer_type")
        periods = book.periods[book.periods.length_days == USUAL_PERIOD_DAYS].set_index("transfer_type")
        period_c3 = [number("c3_km2_s2", c3) for c3 in periods.c3_km2_s2.reindex(rows.transfer_type)]
        added = {"catalog": book.catalog.catalog, "file": file, "Note": remarks(rows), _PERIOD: period_c3}
        return cls(route_name(book.catalog), file, rows.assign(**added))


def write_index(entries: list[Entry], path: Path) -> None:
    routes = []
    in_order = sorted(entries, key=lambda entry: (entry.route, entry.rows.launch_date.min()))
    for route, group in groupby(in_order, lambda entry: entry.route):
        rows = pd.concat([entry.rows for entry in group], ignore_index=True)
        picture = _picture(route, rows) if rows.file.nunique() > 1 else None
        routes.append({"table": _table(route, rows), "links": rows.file.tolist(), "picture": picture})
    with replacing(path) as draft:
        draft.write_text(render("index.html", routes=routes, count=len(entries)), encoding="utf-8")


def _table(route: str, rows: pd.DataFrame) -> TextTable:
    table = text_table(route, "", rows, _COLUMNS)
    table.headings[_COLUMNS.index(_PERIOD)] = Heading(_PERIOD, "km²/s²", numeric=True)
    return table


def _picture(route: str, rows: pd.DataFrame) -> str:
    rows = rows.sort_values("launch_date")
    x, charts = Axis.around("launch_date", day_numbers(rows.launch_date), 0.1), []
    for name, title in _COMPARED.items():
        lines, marks, keys = [], [], []
        for kind in sorted(rows.transfer_type.unique().tolist()):
            own, colour = rows[rows.transfer_type == kind], type_colour(kind)
            days, values = day_numbers(own.launch_date), own[name].to_numpy(float)
            dash: Dash = "solid" if kind % 2 else "dash"
            lines.append(Line(days, values, colour, 1.0, dash))
            marks += [Mark(day, value, colour, "circle") for day, value in zip(days, values, strict=True)]
            keys.append(Key(type_name(kind), colour, dash))
        charts.append(
            Chart(x, Axis.around(name, np.array(rows[name], float), 0.12), lines, marks, keys, title)
        )
    title = f"{route}: the opportunities compared"
    return svg_url(draw(charts, title, "The cheapest transfer of each type", height_in=4.8))
