"""Transfers and both bodies' orbits, seen from above the ecliptic. The page's orbits.js does the same."""

import numpy as np
import pandas as pd

from trajcat.pipeline.routes.ends import conics_of
from trajcat.pipeline.transfers.orbit_picture import OrbitPicture, orbit_picture, stored_body
from trajcat.reports.drawing.chart import Chart, Key, Line, Mark
from trajcat.reports.drawing.ecliptic import SUN, SUN_KEY, ecliptic_axes
from trajcat.reports.drawing.figures import INK, MUTED, type_colour
from trajcat.reports.pictures.transfers.book import Book
from trajcat.reports.words import body_name, duration, type_name

MAX_PANELS = 6


def orbit_charts(book: Book) -> list[Chart]:
    """The floor of each valley; if there are many, each type's cheapest comes first."""
    rows = book.valleys.sort_values(["is_lowest", "c3_km2_s2"], ascending=[False, True]).head(MAX_PANELS)
    rows = rows.sort_values(["transfer_type", "flight_time_days"])
    return [_chart(book, row) for _, row in rows.iterrows()]


def picture_of(book: Book, row: pd.Series) -> OrbitPicture:
    path = conics_of(pd.DataFrame([row]), book.frame, *map(stored_body, book.body_states.values()))
    return orbit_picture(path, row.transfer_angle_deg, row.max_sun_distance_au)


def _chart(book: Book, row: pd.Series) -> Chart:
    picture, colour = picture_of(book, row), type_colour(row.transfer_type)
    start, end = picture.origin_orbit[:, 0], picture.target_orbit[:, 0]
    origin, target = body_name(book.catalog.origin), body_name(book.catalog.target)
    lines = [
        Line(picture.origin_orbit[0], picture.origin_orbit[1], MUTED, 0.9),
        Line(picture.target_orbit[0], picture.target_orbit[1], MUTED, 0.9, "dash"),
        Line(picture.transfer[0], picture.transfer[1], colour, 2.2),
    ]
    marks = [
        Mark(start[0], start[1], INK, "circle", f"{origin}\n{row.launch_date:%Y-%m-%d}"),
        Mark(end[0], end[1], colour, "circle", f"{target}\n{row.arrival_date:%Y-%m-%d}"),
        SUN,
    ]
    x, y = ecliptic_axes(np.nanmax(np.abs(np.hstack(picture)[:2])))
    keys = [Key(f"Orbit of {origin}", MUTED, width=0.9), Key(f"Orbit of {target}", MUTED, "dash", 0.9)]
    title = f"{type_name(row.transfer_type)}: C3 {row.c3_km2_s2:.2f} km²/s², {duration(row.flight_time_days)}"
    return Chart(x, y, lines, marks, [*keys, SUN_KEY], title, square=True)
