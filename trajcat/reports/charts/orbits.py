"""Transfers and both bodies' orbits, seen from above the ecliptic. web/orbits.js does the same on the page."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicHermiteSpline

from trajcat.models.arrays import Floats
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.reports.charts.chart import Axis, Chart, Key, Line, Mark
from trajcat.reports.figures import COLOURS, INK, MUTED, type_colour
from trajcat.reports.handbook import Handbook
from trajcat.reports.sheets import day_numbers
from trajcat.reports.words import body_name, type_name

GM_AU3_DAY2 = GM_SUN * DAY_S**2 / AU_KM**3
MAX_PANELS = 6


def body_paths(book: Handbook) -> dict[str, Floats]:
    """For the origin and the target, rows of day, position in au and velocity in au a day."""
    rows, paths = book.read("body_states", "state_date"), {}
    for role in ("origin", "target"):
        own = rows[rows.role == role]
        position, velocity = own[["x_km", "y_km", "z_km"]], own[["vx_km_s", "vy_km_s", "vz_km_s"]] * DAY_S
        paths[role] = np.vstack([day_numbers(own.state_date), np.hstack([position, velocity]).T / AU_KM])
    return paths


def orbit_charts(book: Handbook) -> list[Chart]:
    """The cheapest transfer of each type."""
    paths = body_paths(book)
    rows = book.minima[book.minima.is_absolute].head(MAX_PANELS).sort_values("transfer_type")
    return [_chart(book, paths, row) for _, row in rows.iterrows()]


def transfer_path(row: pd.Series, start: Floats, end: Floats) -> Floats:
    """Points along a transfer, from its stored row and the positions of its ends."""
    normal = np.cross(start, end)
    first, perihelion = np.radians(row.launch_true_anomaly_deg), row.perihelion_au
    sweep = np.radians(row.transfer_angle_deg)
    # Either end gives the eccentricity, but not one that is at perihelion.
    radii = np.linalg.norm([start, end], axis=1)
    divisors = perihelion - radii * np.cos([first, first + sweep])
    surer = np.abs(divisors).argmax()
    eccentricity = (radii[surer] - perihelion) / divisors[surer]
    angles = np.linspace(0, sweep, 120 * row.transfer_type)
    distances = perihelion * (1 + eccentricity) / (1 + eccentricity * np.cos(first + angles))
    return _in_plane(start, normal * np.sign(np.sin(sweep)), angles, distances)


def _chart(book: Handbook, paths: dict[str, Floats], row: pd.Series) -> Chart:
    start = _state(paths["origin"], day_numbers(row.launch_date)[0])
    end = _state(paths["target"], day_numbers(row.arrival_date)[0])
    path, colour = transfer_path(row, start[0], end[0]), type_colour(row.transfer_type)
    reach = 4 * np.linalg.norm(path, axis=0).max()
    orbits = [_orbit(*state, reach) for state in (start, end)]
    origin, target = body_name(book.catalog.origin), body_name(book.catalog.target)
    lines = [
        Line(orbits[0][0], orbits[0][1], MUTED, 0.9),
        Line(orbits[1][0], orbits[1][1], MUTED, 0.9, "dash"),
        Line(path[0], path[1], colour, 2.2),
    ]
    marks = [
        Mark(start[0][0], start[0][1], INK, "circle", f"{origin}\n{row.launch_date:%Y-%m-%d}"),
        Mark(end[0][0], end[0][1], colour, "circle", f"{target}\n{row.arrival_date:%Y-%m-%d}"),
        Mark(0, 0, COLOURS[4], "star"),
    ]
    extent = 1.25 * np.nanmax(np.abs(np.hstack([path, *orbits])[:2]))
    x, y = (Axis(f"Ecliptic {name}, J2000 (au)", -extent, extent) for name in "xy")
    keys = [Key(f"Orbit of {origin}", MUTED, width=0.9), Key(f"Orbit of {target}", MUTED, "dash", 0.9)]
    title = f"{type_name(row.transfer_type)}: C3 {row.c3_km2_s2:.2f} km²/s², {row.flight_time_days:.0f} days"
    return Chart(x, y, lines, marks, [*keys, Key("Sun", COLOURS[4], "star")], title)


def _state(path: Floats, day: float) -> tuple[Floats, Floats]:
    if path.shape[1] == 1:
        return path[1:4, 0], path[4:, 0]
    spline = CubicHermiteSpline(path[0], path[1:4].T, path[4:].T)
    return np.asarray(spline(day), float), np.asarray(spline(day, 1), float)


def _orbit(position: Floats, velocity: Floats, reach_au: float) -> Floats:
    """The osculating orbit, as far out as `reach_au`."""
    momentum, radius = np.cross(position, velocity), np.linalg.norm(position)
    semi_latus = momentum @ momentum / GM_AU3_DAY2
    e_cos, e_sin = semi_latus / radius - 1, np.sqrt(semi_latus / GM_AU3_DAY2) * (position @ velocity) / radius
    angles = np.linspace(0, 2 * np.pi, 361)
    divisors = 1 + e_cos * np.cos(angles) - e_sin * np.sin(angles)
    return _in_plane(
        position, momentum, angles, semi_latus / np.where(divisors * reach_au > semi_latus, divisors, np.nan)
    )


def _in_plane(start: Floats, normal: Floats, angles: Floats, distances: Floats) -> Floats:
    outward, onward = (vector / np.linalg.norm(vector) for vector in (start, np.cross(normal, start)))
    return np.asarray(distances * (np.outer(outward, np.cos(angles)) + np.outer(onward, np.sin(angles))))
