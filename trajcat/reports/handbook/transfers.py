"""The handbook of a catalog of transfers."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from matplotlib.figure import Figure

from trajcat.columns.transfers import PARAMETERS
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.inputs.ranges import Range
from trajcat.pipeline.choosing.request import Criteria
from trajcat.pipeline.windows.mission import MissionView, mission_fields
from trajcat.pipeline.windows.stored import StoredTransfers
from trajcat.reports import mission
from trajcat.reports.handbook import tables
from trajcat.reports.handbook.broken_planes import broken_plane_section
from trajcat.reports.handbook.budget import budget_table
from trajcat.reports.handbook.daily import daily_section, launch_options
from trajcat.reports.handbook.launch_targets import launch_target_tables
from trajcat.reports.handbook.outline import Handbook
from trajcat.reports.handbook.page import write_page
from trajcat.reports.handbook.pdf import Beside, Facts, Paragraph, Part, section_parts
from trajcat.reports.pictures.transfers import figures
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.pictures.transfers.parameters import panels
from trajcat.reports.pictures.transfers.porkchop import porkchop, why_no_porkchop
from trajcat.reports.pictures.transfers.subject import subject_of
from trajcat.reports.pictures.transfers.view import View
from trajcat.reports.request import ReportOptions


class TransferHandbook(Handbook):
    def __init__(self, database: Database, catalog: Catalog, options: ReportOptions) -> None:
        launch, criteria = launch_options(options), Criteria.of(options)
        view = MissionView(StoredTransfers(database, catalog, criteria)) if mission_fields(criteria) else None
        self.book = Book(database, catalog, options.max_dla, mission=view)
        self.name, self.title = catalog.catalog, self.book.title
        self._daily = daily_section(self.book, launch) if launch else None
        self._budget = (
            budget_table(view.best if view.days is None else view.days, view.options) if view else None
        )
        self._targets = launch_target_tables(
            database, catalog, view.days if view and options.stated else None
        )

    def write_page(self, path: Path) -> None:
        write_page(self.book, path, daily=self._daily, budget=self._budget, targets=self._targets)

    def printed_parts(self) -> Iterator[Part]:
        book = self.book
        if book.mission:
            yield Paragraph(mission.summary(book.mission))
            facts = Facts("The mission", mission.facts(book.mission))
            yield Beside([facts, self._budget]) if self._budget else facts
            yield from filter(None, [tables.mission_table(book)])
            yield Facts("The whole catalog")
        yield from map(
            Paragraph, filter(None, [tables.answer(book), why_no_porkchop(book), *book.catalog.caution_lines])
        )
        yield tables.best_table(book)
        yield Beside([tables.periods_table(book), Facts("What made this catalog", tables.recipe(book))])
        yield from filter(None, [tables.ranges_table(book), *self._targets])
        yield from _figures(book)
        for section in filter(None, [broken_plane_section(book), self._daily]):
            yield from section_parts(section)


def _figures(book: Book) -> Iterator[Figure]:
    launches: list[datetime] = book.grid.launch_dates[[0, -1]].tolist()
    for sheet in [] if why_no_porkchop(book) else book.sheets:
        colours = [book.colour, "c3_km2_s2", *([] if sheet.turns else ["arrival_vinf_km_s"])]
        for colour in filter(sheet.has, dict.fromkeys(colours)):
            yield figures.porkchop_figure(book, [sheet], colour, View(), page=True)
        if porkchop(subject_of(book), sheet, View()).cropped:
            yield figures.porkchop_figure(book, [sheet], "c3_km2_s2", View(Range(*launches)), page=True)
    yield figures.energy_figure(book, page=True)
    yield figures.orbits_figure(book, page=True)
    if not book.has_one_date:
        parts = panels(book)
        for parameter in PARAMETERS:
            yield figures.parameter_figure(book, parts, parameter.name, page=True)
