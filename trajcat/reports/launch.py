"""Figures of liftoffs: one day's azimuths and ground tracks, and a launch period's daily windows."""

from importlib.resources import files

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MultipleLocator

from trajcat.inputs.ranges import Range, show
from trajcat.models.arrays import Floats
from trajcat.pipeline.launch.day import GroundTrack, LaunchDay
from trajcat.reports.figures import COLOURS, axis_label, literal, new_figure

_GREY = COLOURS[-1]
_MARKERS = {"Site": "*", "Second ignition": "o", "Injection": "D"}


def launch_day_figure(day: LaunchDay, title: str) -> Figure:
    """For one transfer: azimuth against liftoff time, above the ground track at each end of each window."""
    figure = new_figure(9, 8.6)
    clock, chart = figure.subplots(2, height_ratios=(2, 3))
    figure.suptitle(f"{literal(title)}\n{_setting(day.site.name, day.azimuths)}")
    _draw_azimuths(clock, day)
    _draw_map(chart)
    chart.plot(
        day.site.longitude_deg, day.site.latitude_deg, _MARKERS["Site"], color="black", ms=11, zorder=3
    )
    for window, colour in zip(day.windows, COLOURS, strict=False):
        for track, style in zip(window.tracks, ("-", "--"), strict=False):
            _draw_track(chart, track, colour, style)
    keys = [
        Line2D([], [], marker=marker, color="black", ls="", label=name) for name, marker in _MARKERS.items()
    ]
    figure.legend(
        handles=[*chart.get_legend_handles_labels()[0], *keys],
        loc="outside lower center",
        ncols=4,
        fontsize="small",
        frameon=False,
    )
    return figure


def daily_windows_figure(windows: pd.DataFrame, title: str = "") -> Figure:
    """Opening and closing against launch date, above the coasts; from one site's rows of `daily_windows`."""
    figure = new_figure(9, 7)
    clock, coast = figure.subplots(2, sharex=True, height_ratios=(5, 2))
    if windows.empty:
        clock.set_title("These azimuths reach the declination on no day")
        return figure
    first = windows.iloc[0]
    azimuths = Range(*map(float, first["azimuth_range"].split("..")))
    figure.suptitle(f"{literal(title)}\n{_setting(first['site'], azimuths)}".strip())

    days = windows["launch_date"].dt.floor("D")
    open_h, close_h = (
        (windows[f"window_{end}_utc"] - days) / pd.Timedelta(hours=1) for end in ("open", "close")
    )
    # A window that opens twice in a day has the same coast both times.
    coasts_s = (windows["open_coast_s"] + windows["close_coast_s"]).round()
    least_s, greatest_s = (coasts_s.groupby(days).transform(end) for end in ("min", "max"))
    kinds = np.select(
        [least_s == greatest_s, coasts_s == least_s], ["Only window", "Shorter coast"], "Longer coast"
    )
    size = float(np.clip(220 / (days.nunique() + 10), 1.5, 5))
    for kind, colour in zip(("Shorter coast", "Longer coast", "Only window"), COLOURS, strict=False):
        if not (own := kinds == kind).any():
            continue
        clock.vlines(days[own], open_h[own], close_h[own], colors=colour, lw=size, alpha=0.4, label=kind)
        for end, hours, face in (("close", close_h, "white"), ("open", open_h, colour)):
            for axes, values in ((clock, hours), (coast, windows[f"{end}_coast_s"] / 60)):
                axes.plot(days[own], values[own], "o", color=colour, mfc=face, ms=size)

    keys = [
        Line2D([], [], marker="o", color="black", mfc=face, ls="", label=name)
        for name, face in (("Opens", "black"), ("Closes", "white"))
    ]
    figure.legend(
        handles=[*clock.get_legend_handles_labels()[0], *keys],
        loc="outside lower center",
        ncols=5,
        frameon=False,
    )
    clock.set(ylabel="Liftoff (UTC)", ylim=(0, max(24, close_h.max() + 0.5)))
    clock.yaxis.set(major_locator=MultipleLocator(3), major_formatter=FuncFormatter(_clock))
    margin = pd.Timedelta(days=2)
    coast.set(
        xlabel="Launch date (UTC)", ylabel="Coast (min)", xlim=(days.min() - margin, days.max() + margin)
    )
    ticks = pd.date_range(days.min(), days.max(), freq=f"{(days.max() - days.min()).days // 7 + 1}D")
    coast.set_xticks(ticks, ticks.strftime("%Y-%m-%d"))
    for axes in (clock, coast):
        axes.grid(alpha=0.3)
    return figure


def _draw_azimuths(axes: Axes, day: LaunchDay) -> None:
    axes.plot(*_cut(*day.curve, along=1, jump=90), color=_GREY, lw=1)
    axes.axhspan(day.azimuths.low, day.azimuths.high, color=_GREY, alpha=0.2)
    for window, colour in zip(day.windows, COLOURS, strict=False):
        label = " to ".join(dict.fromkeys(_clock(track.liftoff_h) for track in window.tracks))
        axes.plot(*window.curve, "o-", color=colour, lw=2.5, markevery=[0, -1], label=label)
    middle_deg = (day.azimuths.low + day.azimuths.high) / 2
    axes.set(xlabel=f"Liftoff (UTC) on {day.date.date()}", ylabel=axis_label("azimuth_deg"))
    axes.set(xlim=(0, day.curve.hours[-1]), ylim=(middle_deg - 92, middle_deg + 92))
    axes.xaxis.set(major_locator=MultipleLocator(3), major_formatter=FuncFormatter(_clock))
    axes.yaxis.set_major_locator(MultipleLocator(30))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize="small", frameon=False)


def _draw_map(axes: Axes) -> None:
    with (files(__package__) / "coastlines.txt").open() as file:
        for line in file:
            if not line.startswith("#"):
                longitude_deg, latitude_deg = np.array(line.split(), float).reshape(-1, 2).T / 10
                axes.plot(longitude_deg, latitude_deg, color=_GREY, lw=0.5)
    axes.set(
        xlim=(-180, 180),
        ylim=(-90, 90),
        xticks=range(-180, 181, 60),
        yticks=range(-90, 91, 30),
        aspect="equal",
    )
    axes.set(xlabel="Longitude (deg east)", ylabel="Latitude (deg)")
    axes.set_title("Ground track, until an hour after injection", fontsize="medium")
    axes.grid(alpha=0.3)


def _draw_track(axes: Axes, track: GroundTrack, colour: str, style: str) -> None:
    label = f"{_clock(track.liftoff_h)} at {track.azimuth_deg:.4g}°, coast {track.coast_s / 60:.0f} min"
    axes.plot(*_cut(*track.path[::-1], along=0, jump=90), style, color=colour, label=label)
    for name, (latitude_deg, longitude_deg) in (
        ("Second ignition", track.ignition),
        ("Injection", track.injection),
    ):
        axes.plot(longitude_deg[0], latitude_deg[0], _MARKERS[name], color=colour, ms=5)


def _cut(x: Floats, y: Floats, along: int, jump: float) -> Floats:
    """A line with a gap wherever one of its coordinates wraps round."""
    points = np.array([x, y])
    return np.insert(points, np.flatnonzero(np.abs(np.diff(points[along])) > jump) + 1, np.nan, axis=1)


def _clock(hours: float, _: object = None) -> str:
    days, minutes = divmod(round(hours * 60), 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f" +{days} d" if days > 0 else "")


def _setting(site: str, azimuths: Range[float]) -> str:
    place = site.replace("-", " ").title() if site[0].isalpha() else site.replace(",", " ")
    ends = dict.fromkeys(f"{show(end)}°" for end in (azimuths.low, azimuths.high))
    return f"From {place}, azimuth {' to '.join(ends)}"
