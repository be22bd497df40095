"""The figure of a catalog's broken-plane transfers, and their section of the handbook."""

from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from trajcat import options as o
from trajcat.db.registry.broken_planes import BALLISTIC_DV
from trajcat.db.registry.design import TOTAL_DV
from trajcat.errors import InputError
from trajcat.pipeline.choosing.broken_planes import DERIVED_AT_ENDS, has_broken_planes, what_burns_gain
from trajcat.pipeline.choosing.mission import USABLE, Mission
from trajcat.pipeline.choosing.periods import PeriodOptions
from trajcat.pipeline.choosing.selection import NEEDS
from trajcat.remarks import muted, remark
from trajcat.reports import mission as mission_words
from trajcat.reports.charts.burn_maps import PANELS, BurnMaps
from trajcat.reports.charts.porkchop import why_no_plane
from trajcat.reports.charts.view import View
from trajcat.reports.drawing import Arrangement, draw
from trajcat.reports.handbook import Handbook
from trajcat.reports.sheets import Sheet, read_cells, sheets_of
from trajcat.reports.tables import Section, text_table
from trajcat.reports.words import source

_FIELDS = ("transfer_angle_deg", "dla_deg", *PANELS, USABLE)
_ARRANGEMENT = Arrangement([[0, 1], [2, 3]], (13.0, 10.5))
_WHAT = (
    "Near a transfer angle of 180°, a ballistic arc must climb steeply out of the planets' plane. One deep-space "
    "manoeuvre (DSM) avoids that."
)


def broken_plane_figure(book: Handbook, colour: str | None, view: View, page: bool = False) -> Figure:
    """The book's mission is one of broken-plane transfers."""
    mission = book.mission
    assert mission is not None
    first = _first_panel(mission, colour)
    sheet = _sheet(book, mission, first)
    maps = BurnMaps(sheet, first, mission, view, book.dla_limit_deg)
    subtitle = source(book.catalog) + " · grid thinned for drawing" * book.thinned
    subtitle = "\n".join([subtitle, *mission_words.subtitle_lines(mission)])
    title = f"{book.title}: broken-plane transfers"
    return draw(maps.charts, title, subtitle, page=page, arrangement=_ARRANGEMENT, paint=maps.paint)


def _first_panel(mission: Mission, colour: str | None) -> str:
    """What the user asks for or the mission is about; or else the ballistic total, to compare with."""
    measures = mission.selection.measures
    if colour in NEEDS and colour not in measures:
        raise InputError(f"{colour} needs {NEEDS[colour]}.")
    if colour and colour not in (*measures, *DERIVED_AT_ENDS):
        raise InputError(
            f"A broken-plane transfer has no {colour}. Give another {o.COLOUR}, such as dla_deg."
        )
    names = colour, mission.measure, BALLISTIC_DV.name if BALLISTIC_DV.name in measures else "c3_km2_s2"
    return next(name for name in names if name and name not in PANELS)


def _sheet(book: Handbook, mission: Mission, first: str) -> Sheet:
    names = list(dict.fromkeys([*_FIELDS, first]))
    rows = read_cells(
        book.database, book.catalog, mission.cells(), book.lattice if book.thinned else None, names
    )
    for name in (TOTAL_DV.name, first):
        if rows[name].isna().all():
            raise InputError(
                f"{name} is empty in every cell of {book.catalog.catalog}, so it cannot be drawn."
            )
    [sheet] = sheets_of(rows.assign(branch=0), book.lattice, names)
    return sheet


def broken_plane_section(book: Handbook) -> Section | None:
    """Of the handbook's mission, if it has one. None if the catalog has no broken-plane transfers."""
    if not has_broken_planes(book.catalog):
        return None
    options = book.mission.options if book.mission else PeriodOptions()
    try:
        mission = Mission(book.database, book.catalog, options, dsm=True)
    except InputError as error:
        remark(f"The section on broken-plane transfers leaves out the mission. {str(error).splitlines()[0]}")
        mission = Mission(book.database, book.catalog, PeriodOptions(), dsm=True)
    with muted():  # the section says these things itself
        rows = mission.best if mission.days is None else mission.days
    gain = [what_burns_gain(book.database, book.catalog)] * (BALLISTIC_DV.name in rows)
    listed = ["The table has each day's best transfer in that period."] * (mission.days is not None)
    note = " ".join([_WHAT, *gain, mission_words.summary(mission), *listed])
    names = [*mission_words.day_columns(mission), BALLISTIC_DV.name]
    table = text_table(
        "Broken-plane transfers", note, rows, [name for name in dict.fromkeys(names) if name in rows]
    )
    if why_no_plane(book) or mission.best.empty:
        return Section(table, None)
    return Section(table, partial(broken_plane_figure, replace(book, mission=mission), None, View()))
