"""The handbook of a catalog of transfers as one HTML file that needs no network."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from importlib.util import find_spec
from math import ceil, log10
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from trajcat.columns.costs import MASSES
from trajcat.columns.registry import COLUMNS
from trajcat.columns.transfers import DERIVED, PARAMETERS, TRANSFERS
from trajcat.exports.files import replacing
from trajcat.models.arrays import Floats
from trajcat.models.frames import Frame
from trajcat.models.time import add_days
from trajcat.pipeline.transfers.orbit_picture import PAGE_CONSTANTS, ecliptic_states, launch_axes
from trajcat.pipeline.windows.mission import USABLE
from trajcat.reports import mission
from trajcat.reports.drawing.chart import Axis, Chart, day_numbers
from trajcat.reports.drawing.contours import SCALE
from trajcat.reports.drawing.ecliptic import SUN
from trajcat.reports.drawing.figures import FAILED, INK, MUTED, PALE, RULE, axis_label, type_colour
from trajcat.reports.handbook import tables
from trajcat.reports.handbook.broken_planes import broken_plane_section
from trajcat.reports.handbook.templates import WEB, render, verbatim
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.pictures.transfers.energy import energy_chart
from trajcat.reports.pictures.transfers.parameters import panels
from trajcat.reports.pictures.transfers.porkchop import Porkchop, porkchop, why_no_porkchop
from trajcat.reports.pictures.transfers.sheets import FIELDS
from trajcat.reports.pictures.transfers.subject import subject_of
from trajcat.reports.pictures.transfers.view import View
from trajcat.reports.request import COLOURINGS
from trajcat.reports.words import body_name, decimals, roman

MAX_PAGE_BYTES = 15_000_000
_SCRIPTS = ("unpack", "format", "labels", "chart", "sheet", "paint", "orbits", "explorer", "main")


def write_page(
    book: Book,
    path: Path,
    daily: tables.Section | None = None,
    budget: tables.TextTable | None = None,
    targets: Sequence[tables.TextTable] = (),
) -> None:
    parts = {"daily": daily, "budget": budget, "targets": targets}
    book = replace(book, derived=tuple(column.name for column in DERIVED))
    with replacing(path) as draft:
        # A rough grid packs badly, and is then thinned further.
        while len(html := _page(book, parts).encode()) > MAX_PAGE_BYTES and book.max_cells > 10_000:
            book = replace(book, max_cells=book.max_cells // 2)
        draft.write_bytes(html)


def _page(book: Book, sections: Mapping[str, object]) -> str:
    no_porkchop = why_no_porkchop(book)
    parts = [] if book.has_one_date else panels(book)
    porkchops = [] if no_porkchop else [porkchop(subject_of(book), sheet, View()) for sheet in book.sheets]
    added = [
        name for name in COLOURINGS if name not in TRANSFERS.names and any(s.has(name) for s in book.sheets)
    ]
    colourings = [name for name in COLOURINGS if name in (*TRANSFERS.names, *added)]
    kinds = range(1, 2 * book.catalog.options["revolutions"] + 3)
    data = {
        "columns": {
            name: asdict(COLUMNS[name])
            | {
                "decimals": decimals(name),
                "title": axis_label(name),
                "more_is_better": name in MASSES,
            }
            for name in (*TRANSFERS.names, *added)
        },
        "types": {kind: {"numeral": roman(kind), "colour": type_colour(kind)} for kind in kinds},
        "bodies": {
            role: {"name": body_name(getattr(book.catalog, role)), "path": _path(rows)}
            for role, rows in book.body_states.items()
        },
        "thinned": book.thinned,
        "orbits": PAGE_CONSTANTS,
        "scale": SCALE,
        "colours": {
            "INK": INK,
            "MUTED": MUTED,
            "RULE": RULE,
            "PALE": PALE,
            "FAILED": FAILED,
            "SUN": SUN.colour,
        },
        "sheets": [_sheet(each, book.frame, added) for each in porkchops],
        "energy": _chart(energy_chart(book)),
        "graphs": {p.name: [_chart(panel.chart(p.name)) for panel in parts] for p in PARAMETERS},
    }
    plotly = find_spec("plotly")  # only its script is needed, and importing it is slow
    assert plotly is not None
    assert plotly.origin is not None
    return render(
        "page.html",
        book=book,
        answer=tables.answer(book),
        cautions=book.catalog.caution_lines,
        mission=book.mission
        and {"summary": mission.summary(book.mission), "facts": mission.facts(book.mission)},
        days=tables.mission_table(book),
        best=tables.best_table(book),
        periods=tables.periods_table(book),
        ranges=tables.ranges_table(book),
        recipe=tables.recipe(book),
        **sections,
        broken=broken_plane_section(book),
        no_porkchop=no_porkchop,
        arcs=[each.chart.title for each in porkchops],
        colourings=[COLUMNS[name] for name in dict.fromkeys([*colourings, book.colour])],
        parameters=PARAMETERS,
        data=data,
        plotly=verbatim(Path(plotly.origin).with_name("package_data") / "plotly.min.js"),
        scripts=[verbatim(WEB / f"{name}.js") for name in _SCRIPTS],
    )


def _path(body_states: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        packed(day_numbers(body_states.state_date), 9),
        *map(packed, ecliptic_states(body_states), [0] * 3 + [6] * 3),
    ]


def _sheet(porkchop: Porkchop, frame: Frame, added: list[str]) -> dict[str, Any]:
    sheet = porkchop.sheet
    values = {name: sheet.values[name] for name in (*FIELDS, *added) if name != "flight_time_days"}
    # One type's field reaches a cell past the stored rows when --max-c3 cut them off.
    fringe = np.where(np.isnan(values["c3_km2_s2"]), np.fmax.reduce(list(porkchop.fields.values())), np.nan)
    launch_dates = add_days(np.datetime64(0, "us"), sheet.launch_days)
    return {
        "branch": sheet.branch,
        "shear": int(porkchop.plane.by_arrival),
        "skew": int(porkchop.plane.skewed),
        "launch": sheet.launch_days.tolist(),
        "axes": [[packed(part, 6) for part in axis] for axis in launch_axes(frame, launch_dates)],
        "flight": sheet.flight_days.tolist(),
        "values": {name: packed(array, decimals(name)) for name, array in values.items()},
        "usable": packed(sheet.values[USABLE], 0) if USABLE in sheet.values else None,
        "fringe": packed(fringe * porkchop.levels[-1], 4),
        "fine_c3": packed(values["c3_km2_s2"], 7),  # tells apart cells that round alike
        "levels": porkchop.levels,
        "tints": porkchop.tints,
        "chart": _chart(porkchop.chart),
    }


def _chart(chart: Chart) -> dict[str, Any]:
    lines = [
        vars(line) | {"x": _along(chart.x, line.x), "y": _along(chart.y, line.y)} for line in chart.lines
    ]
    return asdict(replace(chart, lines=[])) | {"lines": lines}


def _along(axis: Axis, values: Floats) -> dict[str, Any]:
    """Precise enough to zoom in a hundredfold."""
    return packed(values, max(ceil(5 - log10(axis.high - axis.low)), 0))


_LARGEST = 2.0**48  # second differences of such integers are still exact in JavaScript


def packed(values: Floats, decimals: int) -> dict[str, Any]:
    """Values rounded to some decimals. They are smooth, so their second differences take about a byte each."""
    flat = np.ravel(values)
    known = np.isfinite(flat)
    whole = np.rint(flat[known] * 10.0**decimals).clip(-_LARGEST, _LARGEST).astype("<i8")
    steps = np.diff(whole, 2, prepend=[0, 0])
    unsigned = ((steps << 1) ^ (steps >> 63)).astype("<u8")
    width = (int(unsigned.max(initial=0)).bit_length() + 7) // 8
    # All the low bytes come first and all the high ones last, where runs of zeros deflate to nothing.
    planes = unsigned.view(np.uint8).reshape(-1, 8).T[:width]
    data = zlib.compress(known.tobytes() + planes.tobytes(), 4)
    return {"packed": base64.b64encode(data).decode(), "length": len(flat), "decimals": decimals}
