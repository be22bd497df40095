"""The figure of a catalog's broken-plane transfers."""

from matplotlib.figure import Figure

from trajcat.columns.costs import TOTAL_DV
from trajcat.errors import InputError
from trajcat.pipeline.choosing.selection import DERIVED_AT_ENDS, NEEDS
from trajcat.pipeline.transfers.columns import BALLISTIC_DV
from trajcat.pipeline.windows.mission import USABLE, MissionView
from trajcat.reports.drawing.draw import Arrangement, draw
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.pictures.transfers.burn_maps import PANELS, BurnMaps
from trajcat.reports.pictures.transfers.sheets import Sheet, sheets_of
from trajcat.reports.pictures.transfers.view import View
from trajcat.spelling import o

_FIELDS = ("transfer_angle_deg", "dla_deg", *PANELS, USABLE)
_ARRANGEMENT = Arrangement([[0, 1], [2, 3]], (13.0, 10.5))


def broken_plane_figure(book: Book, colour: str | None, view: View, page: bool = False) -> Figure:
    """The book's mission is one of broken-plane transfers."""
    mission = book.mission
    assert mission is not None
    first = _first_panel(mission, colour)
    sheet = _sheet(book, mission, first)
    maps = BurnMaps(sheet, first, mission, view, book.dla_limit_deg)
    title = f"{book.title}: broken-plane transfers"
    return draw(maps.charts, title, book.subtitle(), page=page, arrangement=_ARRANGEMENT, paint=maps.paint)


def _first_panel(mission: MissionView, colour: str | None) -> str:
    """What the user asks for or the mission is about; or else the ballistic total, to compare with."""
    measures = mission.selection.measures
    if colour in NEEDS and colour not in measures:
        raise InputError(f"{colour} needs {NEEDS[colour]}.")
    if colour and colour not in (*measures, *DERIVED_AT_ENDS):
        raise InputError(
            f"A broken-plane transfer has no {colour}. Give another {o.colour}, such as dla_deg."
        )
    names = colour, mission.measure, BALLISTIC_DV.name if BALLISTIC_DV.name in measures else "c3_km2_s2"
    return next(name for name in names if name and name not in PANELS)


def _sheet(book: Book, mission: MissionView, first: str) -> Sheet:
    names = list(dict.fromkeys([*_FIELDS, first]))
    rows = book.drawn_cells(mission.cells(), names)
    for name in (TOTAL_DV.name, first):
        if rows[name].isna().all():
            raise InputError(
                f"{name} is empty in every cell of {book.catalog.catalog}, so it cannot be drawn."
            )
    [sheet] = sheets_of(rows.assign(branch=0), book.lattice, names)
    return sheet
