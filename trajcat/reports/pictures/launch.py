"""Figures of liftoffs: one day's azimuths and ground tracks, and a launch period's daily windows."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trajcat.inputs.ranges import Range, show
from trajcat.models.arrays import Floats
from trajcat.pipeline.launch.day import LaunchDay, launch_day
from trajcat.pipeline.launch.request import LaunchOptions
from trajcat.pipeline.routes.route import Routes
from trajcat.reports.drawing.chart import (
    Axis,
    Chart,
    Dash,
    Dots,
    Key,
    Line,
    Mark,
    cut,
    day_numbers,
    joined,
    joined_points,
)
from trajcat.reports.drawing.draw import Arrangement, draw
from trajcat.reports.drawing.figures import COLOURS, INK, RULE, axis_label, blend
from trajcat.reports.words import clock, moment, route_name, sequence_name, type_name, with_minus

_GREY = COLOURS[-1]
_STYLES: tuple[Dash, Dash] = ("solid", "dash")  # from a window's opening, and from its closing
_ENDS: dict[str, Dots] = {"close": "rings", "open": "points"}
_ALLOWED, _NEEDED = Key("Allowed azimuths", blend(RULE, 0.6), "fill"), Key("Azimuth needed", _GREY, width=1.0)
_EVENTS = [Key("Site", INK, "star"), Key("Second ignition", INK, "circle"), Key("Injection", INK, "diamond")]


def launch_figure(routes: Routes, options: LaunchOptions, windows: pd.DataFrame) -> Figure:
    if len(routes.rows) > 1:
        return daily_windows_figure(windows, launch_title(routes))
    day = launch_day(routes.ends, routes.frame, options.site, options.azimuth, options.ascent)
    return launch_day_figure(day, launch_title(routes))


def launch_title(routes: Routes) -> str:
    first, name, of_type = routes.ends.iloc[0], sequence_name(filter(None, routes.stops_of(0))), ""
    if routes.conic_type:
        name, of_type = route_name(routes.origin, routes.target), f" of {type_name(routes.conic_type)}"
    if first.length_days:
        return f"{name}: a {first.length_days}-day period{of_type}"
    return f"{name}, {first.launch_date:%Y-%m-%d} to {first.arrival_date:%Y-%m-%d}"


def launch_day_figure(day: LaunchDay, title: str) -> Figure:
    """For one transfer: azimuth against liftoff time, above the ground track at each end of each window."""

    def paint(panels: Sequence[Axes]) -> None:
        panels[0].axhspan(day.azimuths.low, day.azimuths.high, color=_ALLOWED.colour, linewidth=0, zorder=0)

    charts, setting = [_azimuth_chart(day), _track_chart(day)], site_words(day.site.name, day.azimuths)
    return draw(charts, title, setting, arrangement=Arrangement.stacked((4, 7), 9.6), paint=paint)


def daily_windows_figure(windows: pd.DataFrame, title: str = "", page: bool = False) -> Figure:
    """Opening and closing against launch date, above the coasts; from one site's rows of `daily_windows`."""
    if windows.empty:
        nothing = Chart(
            Axis("", 0, 1), Axis("", 0, 1), [], title="These azimuths reach the declination on no day"
        )
        return draw([nothing], title, "", page=page)
    midnights = windows.launch_date.dt.floor("D")
    days = day_numbers(midnights)
    hours = {end: 24 * (day_numbers(windows[f"window_{end}_utc"]) - days) for end in _ENDS}
    minutes = {end: windows[f"{end}_coast_s"].to_numpy(float) / 60 for end in _ENDS}
    # A window that opens twice in a day has the same coast both times.
    coasts_s = (windows.open_coast_s + windows.close_coast_s).round()
    least_s, greatest_s = (coasts_s.groupby(midnights).transform(end) for end in ("min", "max"))
    kinds = np.select(
        [least_s == greatest_s, coasts_s == least_s], ["Only window", "Shorter coast"], "Longer coast"
    )
    size = float(np.clip(220 / (midnights.nunique() + 10), 1.5, 5))
    times, coasts, keys = [], [], []
    for kind, colour in zip(("Shorter coast", "Longer coast", "Only window"), COLOURS, strict=False):
        if (own := kinds == kind).any():
            bars = np.column_stack([days, days])[own], np.column_stack([hours["open"], hours["close"]])[own]
            times.append(Line(joined(bars[0]), joined(bars[1]), blend(colour, 0.4), size, guide=True))
            times += [Line(days[own], hours[end][own], colour, size, dots) for end, dots in _ENDS.items()]
            coasts += [Line(days[own], minutes[end][own], colour, size, dots) for end, dots in _ENDS.items()]
            keys.append(Key(kind, blend(colour, 0.6), "fill"))
    keys += [Key("Opens", INK, "points", 5), Key("Closes", INK, "rings", 5)]
    x = Axis("Launch date (UTC)", days.min() - 2, days.max() + 2, dates=True)
    liftoff = Axis("Liftoff (UTC)", 0, max(24, hours["close"].max() + 0.5), clock=True, step=3)
    coast = replace(Axis.around("coast_s", np.concatenate(list(minutes.values())), 0.1), title="Coast (min)")
    charts = [Chart(replace(x, title=""), liftoff, times, keys=keys), Chart(x, coast, coasts)]
    first = windows.iloc[0]
    setting = site_words(first.site, Range(*map(float, first.azimuth_range.split(".."))))
    return draw(charts, title, setting, page=page, arrangement=Arrangement.stacked((5, 2), 7.4))


def _azimuth_chart(day: LaunchDay) -> Chart:
    lines, marks, keys = [Line(*_unjoined(*day.curve, day.curve.azimuth_deg), _GREY)], [], [_ALLOWED, _NEEDED]
    for window, colour in zip(day.windows, COLOURS, strict=False):
        lines.append(Line(*window.curve, colour, 2.5))
        marks += [
            Mark(track.liftoff_h, window.curve.azimuth_deg[-end], colour, "circle")
            for end, track in enumerate(window.tracks)
        ]
        span = " to ".join(dict.fromkeys(clock(track.liftoff_h) for track in window.tracks))
        keys.append(Key(f"Liftoff {span}", colour, "fill"))
    middle_deg = (day.azimuths.low + day.azimuths.high) / 2
    x = Axis(f"Liftoff (UTC) on {moment(day.date)}", 0, day.curve.hours[-1], clock=True, step=3)
    return Chart(
        x, Axis(axis_label("azimuth_deg"), middle_deg - 92, middle_deg + 92, step=30), lines, marks, keys
    )


def _track_chart(day: LaunchDay) -> Chart:
    lines, keys = [_coastlines()], []
    marks = [Mark(day.site.longitude_deg, day.site.latitude_deg, INK)]
    # Tracks of one azimuth start alike, so each is narrower than the one beneath it.
    for window, colour, width in zip(day.windows, COLOURS, (2.6, 1.3, 0.8, 0.6), strict=False):
        for track, dash in zip(window.tracks, _STYLES, strict=False):
            latitude_deg, longitude_deg = track.path
            lines.append(Line(*_unjoined(longitude_deg, latitude_deg, longitude_deg), colour, width, dash))
            marks.append(Mark(track.ignition[1][0], track.ignition[0][0], colour, "circle"))
            marks.append(Mark(track.injection[1][0], track.injection[0][0], colour, "diamond"))
            name = f"{clock(track.liftoff_h)} at {track.azimuth_deg:.4g}°, coast {track.coast_s / 60:.0f} min"
            keys.append(Key(name, colour, dash))
    x, y = Axis("Longitude (deg east)", -180, 180, step=60), Axis("Latitude (deg)", -90, 90, step=30)
    return Chart(
        x, y, lines, marks, keys + _EVENTS, "Ground track, until an hour after injection", square=True
    )


def _coastlines() -> Line:
    rows = (files(__package__) / "coastlines.txt").read_text("utf-8").splitlines()
    shores = [np.array(row.split(), float).reshape(-1, 2) / 10 for row in rows if not row.startswith("#")]
    return Line(*joined_points(shores), _GREY, 0.5, guide=True)


def _unjoined(x: Floats, y: Floats, wrapping_deg: Floats) -> tuple[Floats, Floats]:
    return cut(x, y, np.abs(np.diff(wrapping_deg)) > 90)


def site_words(site: str, azimuths: Range[float]) -> str:
    place = site.replace("-", " ").title() if site[0].isalpha() else site.replace(",", " ")
    ends = dict.fromkeys(with_minus(f"{show(end)}°") for end in (azimuths.low, azimuths.high))
    return f"From {place}, azimuth {' to '.join(ends)}"
