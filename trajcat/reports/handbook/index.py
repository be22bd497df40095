"""The page that compares the opportunities of a folder of reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from trajcat.reports.drawing.figures import svg_url
from trajcat.reports.handbook.outline import Handbook, SearchHandbook
from trajcat.reports.handbook.tables import USUAL_PERIOD_DAYS, Heading, TextTable, remarks, text_table
from trajcat.reports.handbook.templates import render, write_html
from trajcat.reports.handbook.transfers import TransferHandbook
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.pictures.transfers.opportunities import opportunities_figure
from trajcat.reports.words import number, route_name

_ROUTES_SHOWN = 5
_PERIOD = f"C3 for {USUAL_PERIOD_DAYS} days"
_COLUMNS = (
    *("catalog", "transfer_type", "launch_date", "flight_time_days", "c3_km2_s2", _PERIOD),
    *("dla_deg", "arrival_vinf_km_s", "Note"),
)


class _Part(NamedTuple):
    table: TextTable
    links: list[str]  # the file of each row
    picture: str | None = None


class Link(NamedTuple):
    mission: str | None
    catalog: str
    status: str
    file: str


def write_index(handbooks: Mapping[str, Handbook], links: Sequence[Link], path: Path) -> None:
    """The handbooks are by the names of their files. Catalogs of transfers between the same bodies share a table."""
    minima, of_routes = [], []
    for file, handbook in handbooks.items():
        if isinstance(handbook, TransferHandbook):
            minima.append(_least_c3(handbook.book, file))
        elif isinstance(handbook, SearchHandbook):
            of_routes.append(_best_routes(handbook, file))
    minima.sort(key=lambda rows: (_route(rows), rows.launch_date.min()))
    parts = [_opportunities(pd.concat(group, ignore_index=True)) for _, group in groupby(minima, _route)]
    write_html(render("index.html", parts=parts + of_routes, count=len(handbooks), links=links), path)


def _least_c3(book: Book, file: str) -> pd.DataFrame:
    """The cheapest transfer of each type."""
    rows = book.minima[book.minima.is_lowest].sort_values("transfer_type")
    periods = book.periods[book.periods.length_days == USUAL_PERIOD_DAYS].set_index("transfer_type")
    period_c3 = [number("c3_km2_s2", c3) for c3 in periods.c3_km2_s2.reindex(rows.transfer_type)]
    return book.catalog.identify(rows.assign(**{"file": file, "Note": remarks(rows), _PERIOD: period_c3}))


def _route(rows: pd.DataFrame) -> str:
    return route_name(rows.origin.iloc[0], rows.target.iloc[0])


def _opportunities(rows: pd.DataFrame) -> _Part:
    table = text_table(_route(rows), "", rows, _COLUMNS)
    table.headings[_COLUMNS.index(_PERIOD)] = Heading(_PERIOD, "km²/s²", numeric=True)
    picture = svg_url(opportunities_figure(rows)) if rows.file.nunique() > 1 else None
    return _Part(table, rows.file.tolist(), picture)


def _best_routes(handbook: SearchHandbook, file: str) -> _Part:
    title, rows = (
        f"{handbook.title} ({handbook.name})",
        handbook.best_table.rows[:_ROUTES_SHOWN],
    )
    return _Part(replace(handbook.best_table, title=title, rows=rows), [file] * len(rows))
