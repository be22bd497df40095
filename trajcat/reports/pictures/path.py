"""A trajectory among the orbits, beside its angles and distances against time (TR 32-77, Figs. 3-17, 3-18, 3-27)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from trajcat.columns.registry import COLUMNS
from trajcat.models.arrays import Floats
from trajcat.models.constants import YEAR_DAYS
from trajcat.pipeline.vectors.path_picture import PathPicture
from trajcat.reports.drawing.chart import Axis, Chart, Dash, Key, Line, Mark, round_numbers
from trajcat.reports.drawing.draw import Arrangement, draw
from trajcat.reports.drawing.ecliptic import SUN, SUN_KEY, ecliptic_axes, gathered, scales
from trajcat.reports.drawing.figures import COLOURS, INK, MUTED
from trajcat.reports.words import LONG_DAYS, body_name, duration, moment

_PROBE = COLOURS[0]
_ORBITS: tuple[Dash, ...] = ("solid", "dash", "dot")
_ANGLES = {"earth_probe_sun_angle_deg": COLOURS[1], "sun_earth_probe_angle_deg": COLOURS[3]}
_DISTANCES = {"sun_distance_au": COLOURS[4], "earth_distance_au": COLOURS[2]}
_ARRANGEMENTS = {  # by the number of views from above
    1: Arrangement([[0, 1], [0, 2]], (12.5, 7.0)),
    2: Arrangement([[0, 1], [2, 2], [3, 3]], (12.5, 12.0), (2.8, 1, 1)),
}


def path_figure(picture: PathPicture, bodies: Sequence[str | None]) -> Figure:
    """`bodies` names the body of each event; that of a burn in deep space is not used."""
    names = [body_name(body or "") for body in bodies]
    days = picture.rows.elapsed_days.to_numpy()
    unit, unit_days = ("years", YEAR_DAYS) if days[-1] > LONG_DAYS else ("days", 1.0)
    times = days / unit_days
    x = Axis(f"Time from launch ({unit})", 0, times[-1])
    angles = _against_time(picture, names, times, replace(x, title=""), "Angle (deg)", _ANGLES)
    above = _from_above(picture, names, times, unit)
    charts = [
        *above,
        replace(angles, y=replace(angles.y, step=30), marks=_least_angle(picture, times)),
        _against_time(picture, names, times, x, "Distance (au)", _DISTANCES),
    ]
    # The launch after a stay is from the body of the arrival before it.
    met = names[:1] + [
        name for name, stop in zip(names, picture.stops, strict=True) if stop.kind in ("flyby", "arrival")
    ]
    first, last = picture.stops[0].date, picture.stops[-1].date
    subtitle = f"{moment(first)} to {moment(last)} TDB · {duration(days[-1])}"
    return draw(charts, f"{' to '.join(met)}: the path", subtitle, arrangement=_ARRANGEMENTS[len(above)])


def _from_above(picture: PathPicture, names: list[str], times: Floats, unit: str) -> list[Chart]:
    orbits = {
        name: stop.orbit_au
        for name, stop in zip(names, picture.stops, strict=True)
        if stop.orbit_au is not None
    }
    lines, keys = [], []
    for place, (name, orbit) in enumerate(orbits.items()):
        dash = _ORBITS[place % len(_ORBITS)]
        lines.append(Line(orbit[0], orbit[1], MUTED, 0.9, dash))
        keys.append(Key(f"Orbit of {name}", MUTED, dash, 0.9))
    x, y = picture.path_au[:2]
    ticks = round_numbers(0, times[-1], 12)
    passed = ticks[ticks < times[-1]]
    lines.append(Line(x, y, _PROBE, 2.0))
    lines.append(Line(np.interp(passed, times, x), np.interp(passed, times, y), _PROBE, 4.5, "rings"))
    step = f"{ticks[1]:g} {unit}".removeprefix("1 ").removesuffix("s" if ticks[1] == 1 else "")
    keys += [Key("Probe", _PROBE, width=2.0), Key(f"Every {step}", _PROBE, "rings", 4.5), SUN_KEY]
    events = []
    for name, stop in zip(names, picture.stops, strict=True):
        label = f"{'DSM' if stop.kind == 'burn' else name}\n{stop.date:%Y-%m-%d}"
        events.append(Mark(stop.place_au[0, 0], stop.place_au[1, 0], INK, "circle", label))
    earth = picture.earth_at_arrival_au[:, 0]
    reach_au = np.nanmax(np.abs(np.hstack([picture.path_au, *orbits.values()])[:2]))
    views = scales(np.hstack([stop.place_au for stop in picture.stops]), max(reach_au, *np.abs(earth)))
    charts = []
    for scale in views:
        marks = [
            mark if is_named else replace(mark, label="")
            for mark, is_named in zip(events, scale.is_named, strict=True)
        ]
        marks = [SUN, *(gathered(marks) if len(events) > 2 else marks)]
        # On a wide chart it would lie on the Sun, and at the end of a flight home on the arrival.
        if scale is views[-1] and scale.reach_au < 8 and picture.rows.earth_distance_au.iloc[-1] > 0.01:
            marks.append(Mark(earth[0], earth[1], "white", "circle", "Earth\nat arrival"))
        charts.append(Chart(*ecliptic_axes(scale.reach_au), lines, marks, keys, scale.title, square=True))
    return charts


def _against_time(
    picture: PathPicture, names: list[str], times: Floats, x: Axis, title: str, colours: dict[str, str]
) -> Chart:
    lines = [
        Line(times, picture.rows[name].to_numpy(), colour, 1.4) for name, colour in reversed(colours.items())
    ]
    top = 1.08 * max(np.nanmax(line.y, initial=1e-3) for line in lines)
    for name, stop in list(zip(names, picture.stops, strict=True))[1:-1]:
        time = times[picture.rows.date.searchsorted(stop.date)]
        label = "DSM" if stop.kind == "burn" else name
        lines.append(Line(np.full(2, time), np.array([0, top]), MUTED, 0.8, "dot", label, guide=True))
    keys = [Key(COLUMNS[name].label, colour, width=1.4) for name, colour in colours.items()]
    return Chart(x, Axis(title, 0, top), lines, keys=keys)


def _least_angle(picture: PathPicture, times: Floats) -> list[Mark]:
    """Where the Earth is nearest the Sun as the probe sees them. On a flight of years they often meet."""
    name, days = "earth_probe_sun_angle_deg", picture.rows.elapsed_days.to_numpy()
    angles = picture.rows[name].to_numpy()
    known = np.flatnonzero(np.isfinite(angles))
    if days[-1] > LONG_DAYS or not len(known) or (row := np.nanargmin(angles)) in known[[0, -1]]:
        return []
    return [
        Mark(
            times[row],
            angles[row],
            _ANGLES[name],
            "circle",
            f"{angles[row]:.1f}° after {duration(days[row])}",
        )
    ]
