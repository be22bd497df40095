"""Charts as Matplotlib figures."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from math import ceil
from typing import Any

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from trajcat.reports.charts.chart import Axis, Chart, Key, round_days
from trajcat.reports.figures import INK, MUTED, RULE, any_alphabet, literal, new_figure
from trajcat.reports.labels import write_labels
from trajcat.reports.words import moment

PAGE_IN = (11.69, 8.27)  # A4, which prints well on Letter too
MARGIN_IN = 0.55
HATCH = "///"
_DASHES: dict[str, Any] = {"solid": "-", "dash": (0, (4, 2)), "dot": (0, (1.2, 2))}
_MARKERS: dict[str, dict[str, Any]] = {
    "star": {"marker": "*", "markersize": 14},
    "circle": {"marker": "o", "markersize": 6},
}


@any_alphabet()
def draw(
    charts: Sequence[Chart],
    title: str,
    subtitle: str,
    *,
    page: bool = False,
    square: bool = False,
    height_in: float = 6.8,
    paint: Callable[[Sequence[Axes]], None] | None = None,
) -> Figure:
    """Charts side by side under one heading and above one legend. `paint` adds what lies beneath the lines."""
    columns = len(charts) if len(charts) < 4 else 2 if len(charts) == 4 else 3
    rows = ceil(len(charts) / columns)
    width, height = PAGE_IN if page else (7.0 + 3.0 * columns, height_in if rows == 1 else 1.5 + 4.2 * rows)
    margin = MARGIN_IN if page else 0.18
    figure = new_figure(width, height)
    write_heading(figure, title, subtitle, margin)
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(charts))]
    for axes, chart in zip(panels, charts, strict=True):
        _draw_chart(axes, chart, (width - 2 * margin) / columns, square)
    if paint:
        paint(panels)

    keys = list({key.name: key for chart in charts for key in chart.keys}.values())
    keys.sort(key=lambda key: key.look != "fill")
    key_width_in = sum(0.48 + 0.064 * len(key.name) for key in keys)
    key_rows = ceil(key_width_in / (width - 2 * margin))
    if keys:
        figure.legend(
            [_handle(key) for key in keys], [literal(key.name) for key in keys], ncols=ceil(len(keys) / key_rows),
            loc="lower center", bbox_to_anchor=(0.5, margin / height), borderaxespad=0, frameon=False,
            fontsize=8.5, labelcolor=INK, columnspacing=1.4, handletextpad=0.5,
        ).set_in_layout(False)  # fmt: skip
    top, bottom = margin + 0.62, margin + 0.12 + 0.2 * key_rows
    room = (margin / width, bottom / height, 1 - 2 * margin / width, 1 - (top + bottom) / height)
    ConstrainedLayoutEngine(rect=room, wspace=0.04, hspace=0.05).execute(figure)
    # The labels are placed for this layout. With any engine left, even "none", each save would draw twice.
    with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
    for axes, chart in zip(panels, charts, strict=True):
        axes.apply_aspect()
        write_labels(axes, chart)
    return figure


def write_heading(figure: Figure, title: str, subtitle: str, margin_in: float) -> None:
    width, height = figure.get_size_inches()
    for text, drop_in, size, colour, weight in (
        (title, 0.2, 14, INK, "bold"),
        (subtitle, 0.44, 9, MUTED, "normal"),
    ):
        # A long name is set smaller, never cut.
        fitting = min(
            size, 72 * (width - 2 * margin_in) / ((0.68 if weight == "bold" else 0.55) * max(len(text), 1))
        )
        place = margin_in / width, 1 - (margin_in + drop_in) / height
        figure.text(*place, literal(text), fontsize=fitting, color=colour, fontweight=weight)


def _draw_chart(axes: Axes, chart: Chart, width_in: float, square: bool) -> None:
    for line in chart.lines:
        style = {"linewidth": line.width, "linestyle": _DASHES[line.dash], "zorder": 2.5 if line.guide else 3}
        axes.plot(line.x, line.y, color=line.colour, scalex=False, scaley=False, **style)[0].set_in_layout(
            False
        )
    for mark in chart.marks:
        seen = chart.x.low <= mark.x <= chart.x.high and chart.y.low <= mark.y <= chart.y.high
        style = _marker(mark.shape, mark.colour) | {"clip_on": not seen, "in_layout": False}
        axes.plot(mark.x, mark.y, zorder=7, **style)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high), axisbelow=True)
    _rule(axes.xaxis, chart.x, int((width_in - 1.2) / 0.85))
    _rule(axes.yaxis, chart.y, 12)
    axes.set_title(literal(chart.title), loc="left", fontsize=10, color=INK, fontweight="bold")
    axes.grid(color=RULE, linewidth=0.5, alpha=0.7)
    axes.tick_params(color=MUTED, labelcolor=INK, labelsize=8.5, length=3, width=0.6)
    axes.spines[:].set(color=MUTED, linewidth=0.6)
    if square:
        axes.set_aspect("equal")


def _rule(ruler: Ruler, axis: Axis, most_ticks: int) -> None:
    ruler.set_label_text(axis.title, fontsize=9.5, color=INK)
    if axis.dates:
        ruler.set_major_locator(_RoundDates(most_ticks))
        ruler.set_major_formatter(
            FuncFormatter(lambda day, _: moment(datetime(1970, 1, 1) + timedelta(day)).replace(" ", "\n"))
        )
    elif axis.wraps:
        ruler.set_major_locator(MaxNLocator(10, steps=[1, 2, 3, 6, 10]))
        ruler.set_major_formatter(FuncFormatter(degrees))


class _RoundDates(Locator):
    """Matplotlib's own date ticks crowd where a month ends."""

    def __init__(self, most: int) -> None:
        self.most = max(most, 2)

    def __call__(self) -> list[float]:
        assert self.axis is not None
        first, last = sorted(self.axis.get_view_interval())
        if last - first < 2:
            return list(MaxNLocator(self.most, steps=[1, 2.5, 5, 10]).tick_values(first, last))
        return list(round_days(first, last, self.most))


def degrees(value: float, _place: object = None) -> str:
    return f"{round(value, 6) % 360:g}"


def hatched(area: Artist, colour: str) -> Artist:
    area.set(edgecolor=colour, linewidth=0)
    if hasattr(area, "set_hatch_linewidth"):  # since Matplotlib 3.10
        area.set_hatch_linewidth(0.5)
    return area


def _marker(shape: str, colour: str) -> dict[str, Any]:
    edge = {"markeredgecolor": INK if colour == "white" else "white", "markeredgewidth": 0.9}
    return _MARKERS[shape] | edge | {"color": colour, "linestyle": "none"}


def _handle(key: Key) -> Artist:
    if key.look == "fill":
        return Patch(facecolor=key.colour, linewidth=0)
    if key.look == "hatch":
        return hatched(Patch(facecolor="none", hatch=HATCH), key.colour)
    if key.look in _MARKERS:
        return Line2D([], [], **_marker(key.look, key.colour))
    return Line2D([], [], color=key.colour, linewidth=key.width, linestyle=_DASHES[key.look])
