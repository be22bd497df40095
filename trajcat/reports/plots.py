"""The handbook's figures, by name."""

from collections.abc import Sequence
from functools import partial
from pkgutil import resolve_name

from matplotlib.figure import Figure

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, find_catalog
from trajcat.db.registry import COLUMNS
from trajcat.errors import InputError
from trajcat.products import PRODUCTS
from trajcat.reports.charts.energy import flight_time_chart, minimum_energy_chart
from trajcat.reports.charts.orbits import orbit_charts
from trajcat.reports.charts.parameters import Panel, panels
from trajcat.reports.charts.porkchop import View, porkchop, why_no_porkchop
from trajcat.reports.drawing import draw
from trajcat.reports.handbook import Handbook
from trajcat.reports.request import PlotOptions
from trajcat.reports.shading import shade, shaded_chart
from trajcat.reports.sheets import Sheet

_AXES = {"j2000": "J2000 axes", "of-date": "axes of date"}


def catalog_figure(database: Database, options: PlotOptions) -> Figure:
    """Each kind of catalog has a figure of its own. Only one of transfers offers a choice."""
    is_chosen = options.shapes_porkchop or options.figure != o.FIGURE.default
    catalog = find_catalog(database, options.name, "transfers" if is_chosen else None)
    if (draw_kind := PRODUCTS[catalog.kind].figure) is None:
        drawn = " or ".join(product.kind for product in PRODUCTS.values() if product.figure)
        raise InputError(f"{catalog.catalog} holds {catalog.kind}, and this needs a catalog of {drawn}.")
    figure: Figure = resolve_name(draw_kind)(database, catalog, options)
    return figure


def handbook_figure(database: Database, catalog: Catalog, options: PlotOptions) -> Figure:
    book, name = Handbook(database, catalog, options.max_dla), options.figure
    if name == "porkchop":
        sheets = book.sheets_with(options.colour)
        return porkchop_figure(book, sheets, options.colour, View(options.launch, options.arrival))
    if name == "minimum-energy":
        return energy_figure(book)
    if name == "orbits":
        return orbits_figure(book)
    if book.grid.shape[0] == 1:
        raise InputError(
            f"{book.catalog.catalog} has one launch date, so nothing can be drawn against it.\n"
            f"Give {o.FIGURE('minimum-energy')} or {o.FIGURE('orbits')}, or generate it with a wider {o.LAUNCH}."
        )
    return parameter_figure(book, panels(book), name)


def porkchop_figure(
    book: Handbook, sheets: Sequence[Sheet], colour: str, view: View, page: bool = False
) -> Figure:
    if reason := why_no_porkchop(book):
        raise InputError(f"{reason}\nOr give {o.FIGURE('minimum-energy')}.")
    if not view.meets(book.grid):
        raise InputError(
            f"{book.catalog.catalog} has no cell on those dates: its launch dates are {book.catalog.launch_range}, "
            f"and its flights {book.catalog.flight_range} days.\nGive another {o.LAUNCH} or {o.ARRIVAL}."
        )
    porkchops = [porkchop(book, sheet, view) for sheet in sheets]
    charts = [shaded_chart(each, colour, book.dla_limit_deg) for each in porkchops]
    what = "launch energy" if colour == "c3_km2_s2" else f"launch energy and {_in_sentence(colour)}"
    paint = partial(shade, porkchops=porkchops, colour=colour, dla_limit_deg=book.dla_limit_deg)
    source = _source(book) + (" · grid thinned for drawing" if book.thinned else "")
    if any(each.cropped for each in porkchops):
        source += f" · launch dates {book.catalog.launch_range.replace('..', ' to ')}, shown in part"
    return draw(charts, f"{book.title}: {what}", source, page=page, paint=paint)


def energy_figure(book: Handbook, page: bool = False) -> Figure:
    if book.grid.shape[0] == 1:
        return draw([flight_time_chart(book)], f"{book.title}: C3 by flight time", _source(book), page=page)
    return draw(
        [minimum_energy_chart(book)], f"{book.title}: least C3 by launch date", _source(book), page=page
    )


def orbits_figure(book: Handbook, page: bool = False) -> Figure:
    title = f"{book.title}: the cheapest transfers, from above the ecliptic"
    return draw(orbit_charts(book), title, _source(book), page=page, square=True)


def parameter_figure(book: Handbook, parts: Sequence[Panel], name: str, page: bool = False) -> Figure:
    title = f"{book.title}: {_in_sentence(name)} at constant C3"
    subtitle = COLUMNS[name].meaning + ("" if page else f"  {_source(book)}")
    return draw([panel.chart(name) for panel in parts], title, subtitle, page=page)


def _in_sentence(name: str) -> str:
    label = COLUMNS[name].label
    return label[0].lower() + label[1:]


def _source(book: Handbook) -> str:
    catalog = book.catalog
    return f"Catalog {catalog.catalog} · {catalog.ephemeris} · {_AXES[catalog.frame]}"
