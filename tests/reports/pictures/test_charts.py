"""What the figures show, against the stored rows and against physics."""

from collections import Counter

import numpy as np
import pytest
from matplotlib.path import Path

from tests.support import fly
from trajcat.columns.transfers import PARAMETERS
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.time import as_dates
from trajcat.models.vectors import direction
from trajcat.pipeline.engine.bodies import find_bodies
from trajcat.pipeline.engine.request import BodyOptions
from trajcat.reports.drawing.chart import day_numbers, round_days
from trajcat.reports.pictures.transfers.orbits import picture_of
from trajcat.reports.pictures.transfers.parameters import panels
from trajcat.reports.pictures.transfers.porkchop import porkchop
from trajcat.reports.pictures.transfers.strands import strands
from trajcat.reports.pictures.transfers.subject import subject_of
from trajcat.reports.pictures.transfers.view import View


def pieces(line):
    points = np.column_stack([line.x, line.y])
    parts = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
    return [kept for part in parts if len(kept := part[~np.isnan(part).any(axis=1)])]


@pytest.mark.parametrize("name", ["mars", "venus", "jupiter", "mercury"])
def test_contours_at_constant_c3_close_unless_they_leave_the_catalog(handbook, name):
    book = handbook(name)
    launches, flights = day_numbers(book.grid.launch_dates), book.grid.flight_days
    for panel in panels(book):
        lines = panel.chart("flight_time_days").lines
        for level in book.levels:
            parts = [part for line in lines if line.label == f"{level:g}" for part in pieces(line)]
            drawn = {tuple(point) for part in parts for point in part}
            rows = panel.rows[panel.rows.c3_km2_s2 == level]
            assert set(zip(day_numbers(rows.launch_date), rows.flight_time_days, strict=True)) <= drawn
            ends = Counter(tuple(part[end].round(6)) for part in parts for end in (0, -1))
            for launch, flight in (end for end, count in ends.items() if count % 2):
                at_a_limit = np.abs(flight - flights[[0, -1]]).min() < 0.05 * np.ptp(flights)
                assert launch in launches[[0, -1]] or at_a_limit


def test_two_valleys_side_by_side_are_not_joined():
    dates = np.arange(-12.0, 13)
    rows = sorted(
        (day, centre + way * 3 * np.sqrt(radius**2 - (day - shift) ** 2), 1 if way < 0 else 2)
        for centre, shift, radius in ((100, -3, 6.5), (150, 2, 4.5))
        for day in dates[np.abs(dates - shift) < radius]
        for way in (-1, 1)
    )
    launch, flight, classes = map(np.array, zip(*rows, strict=True))
    for line in strands(dates, launch, flight, classes, 200).values():
        x, y = line.launch_days, line.values(flight, wraps=False)
        assert np.isnan(x).sum() == 2
        radii = np.where(y < 125, np.hypot(x + 3, (y - 100) / 3) - 6.5, np.hypot(x - 2, (y - 150) / 3) - 4.5)
        assert np.nanmax(np.abs(radii)) < 0.15  # a square tip would be off by half a step


@pytest.mark.parametrize("name", ["mars", "decade"])
def test_angles_that_wrap_draw_no_false_lines(handbook, name):
    parts, straddling = panels(handbook(name)), 0
    for parameter in (parameter for parameter in PARAMETERS if parameter.wraps):
        for panel in parts:
            chart, stored = panel.chart(parameter.name), panel.rows[parameter.name]
            straddling += stored.min() < 10 and stored.max() > 350
            assert all(
                np.abs(np.diff(part[:, 1])).max(initial=0) <= 180
                for line in chart.lines
                for part in pieces(line)
            )
            drawn = np.concatenate([line.y for line in chart.lines]) % 360
            assert np.isin(stored.round(5), drawn.round(5)).all()
    assert straddling


def test_a_line_of_constant_arrival_date_arrives_on_that_date(handbook):
    lines = [line for line in panels(handbook("jupiter"))[0].chart("flight_time_days").lines if line.guide]
    assert len(lines) >= 3
    for line in lines:
        arrivals = (line.x + line.y)[np.isfinite(line.y)]
        assert arrivals == pytest.approx(day_numbers(line.label)[0], abs=1e-6)


@pytest.mark.parametrize("name", ["mars", "mercury", "capped", "decade"])
def test_porkchop_contours_hold_the_cells_below_their_level(handbook, name):
    book = handbook(name)
    drawn = porkchop(subject_of(book), book.sheets[0], View())
    cells = np.column_stack([each.ravel() for each in drawn.plane.mesh])
    c3 = np.nan_to_num(drawn.sheet.values["c3_km2_s2"].ravel(), nan=np.inf)
    for level in drawn.levels[:3]:
        inside = np.zeros(len(cells), bool)
        for line in (line for line in drawn.chart.lines if line.label == f"{level:g}"):
            assert (line.x[0], line.y[0]) == (line.x[-1], line.y[-1])
            inside ^= Path(np.column_stack([line.x, line.y])).contains_points(cells)
        assert (inside == (c3 < level)).all()


def test_a_narrow_catalog_gets_levels_of_its_own(handbook):
    book = handbook("hours")
    levels = np.array(porkchop(subject_of(book), book.sheets[0], View()).levels)
    assert (levels < np.nanmax(book.sheets[0].values["c3_km2_s2"])).sum() >= 4


@pytest.mark.parametrize(("name", "target"), [("mars", "mars"), ("turns", "venus"), ("jupiter", "jupiter")])
def test_a_drawn_transfer_passes_where_the_probe_flies(handbook, name, target):
    book, route = handbook(name), find_bodies(BodyOptions(), target)
    hyperbolas = book.read("transfers", "c3_km2_s2").query("aphelion_au.isna() and c3_km2_s2 < 500").head(1)
    for _, row in (*book.minima[book.minima.is_absolute].iterrows(), *hyperbolas.iterrows()):
        start = route.origin.states_on(as_dates(row.launch_date))[:, 0]
        path = picture_of(book, row).transfer
        velocity = start[3:] + np.sqrt(row.c3_km2_s2) * np.ravel(direction(row.dla_deg, row.rla_deg))
        halfway = (
            ICRF_TO_ECLIPTIC @ fly(GM_SUN, start[:3], velocity, row.flight_time_days * DAY_S / 2)[0] / AU_KM
        )
        steps = np.diff(path)
        shares = ((halfway[:, None] - path[:, :-1]) * steps).sum(0) / (steps**2).sum(0)
        assert (
            np.linalg.norm(path[:, :-1] + shares.clip(0, 1) * steps - halfway[:, None], axis=0).min() < 2e-3
        )


@pytest.mark.parametrize("first", [-130_000.5, -1500, 20_700.25])
@pytest.mark.parametrize("span", [3, 12, 40, 100, 400, 4000, 300_000])
def test_round_days_are_few_and_never_crowd(first, span):
    days = round_days(first, first + span, 8)
    assert 2 <= len(days) <= 9
    assert np.diff(days).min() > 0.55 * span / 8
    assert first <= days[0] < days[-1] <= first + span
