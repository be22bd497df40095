"""The handbook as a PDF to print, with vector figures."""

import textwrap
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from trajcat.db.registry.transfers import PARAMETERS
from trajcat.exports.files import replacing
from trajcat.inputs.ranges import Range
from trajcat.reports import plots, tables
from trajcat.reports.charts.parameters import panels
from trajcat.reports.charts.porkchop import View, porkchop, why_no_porkchop
from trajcat.reports.drawing import MARGIN_IN, PAGE_IN, write_heading
from trajcat.reports.figures import INK, MUTED, literal, saving
from trajcat.reports.handbook import Handbook
from trajcat.reports.tables import TextTable
from trajcat.reports.typeset import Pages
from trajcat.version import __version__


def write_pdf(book: Handbook, path: Path, daily: tables.Section | None = None) -> None:
    about = {"Title": book.title, "Subject": "Mission design handbook", "Creator": f"trajcat {__version__}"}
    with replacing(path) as draft, saving(), PdfPages(draft, metadata=about) as pdf:
        for number, figure in enumerate(
            chain(_front(book), _figures(book), _section(book, daily) if daily else []), 1
        ):
            left, low = MARGIN_IN / PAGE_IN[0], 0.3 / PAGE_IN[1]
            figure.text(left, low, literal(book.catalog.catalog), fontsize=7.5, color=MUTED)
            figure.text(1 - left, low, str(number), fontsize=7.5, color=MUTED, ha="right")
            pdf.savefig(figure)


def _front(book: Handbook) -> list[Figure]:
    pages = Pages(book.title, "Mission design handbook")
    pages.paragraph(tables.answer(book), 10.5, INK)
    if reason := why_no_porkchop(book):
        pages.paragraph(reason)
    pages.table(tables.best_table(book))
    facts = [[name, line] for title, fact in tables.recipe(book) for name, line in _wrapped(title, fact)]
    pages.side_by_side(tables.periods_table(book), TextTable("What made this catalog", "", [], facts))
    if ranges := tables.ranges_table(book):
        pages.table(ranges)
    return pages.figures


def _section(book: Handbook, section: tables.Section) -> list[Figure]:
    section.figure.set_size_inches(PAGE_IN)
    section.figure.set_layout_engine("constrained", rect=(0.05, 0.11, 0.9, 0.73))
    for legend in section.figure.legends:
        legend.set_bbox_to_anchor((0.5, 0.05))
        legend.set_in_layout(False)
    setting = section.figure.get_suptitle()
    section.figure.suptitle("")
    write_heading(section.figure, f"{book.title}: {section.table.title.lower()}", setting, MARGIN_IN)
    pages = Pages(book.title, setting)
    pages.table(section.table)
    return [section.figure, *pages.figures]


def _wrapped(title: str, fact: str) -> list[tuple[str, str]]:
    return [("" if place else title, line) for place, line in enumerate(textwrap.wrap(fact, 56))]


def _figures(book: Handbook) -> Iterator[Figure]:
    launches: list[datetime] = book.grid.launch_dates[[0, -1]].tolist()
    for sheet in [] if why_no_porkchop(book) else book.sheets:
        yield plots.porkchop_figure(book, [sheet], "c3_km2_s2", View(), page=True)
        if not sheet.turns:
            yield plots.porkchop_figure(book, [sheet], "arrival_vinf_km_s", View(), page=True)
        if porkchop(book, sheet, View()).cropped:
            yield plots.porkchop_figure(book, [sheet], "c3_km2_s2", View(Range(*launches)), page=True)
    yield plots.energy_figure(book, page=True)
    yield plots.orbits_figure(book, page=True)
    if book.grid.shape[0] > 1:
        parts = panels(book)
        for parameter in PARAMETERS:
            yield plots.parameter_figure(book, parts, parameter.name, page=True)
