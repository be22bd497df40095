"""The parametric study of a finite burn, as a figure."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from trajcat import options as o
from trajcat.db.registry import COLUMNS
from trajcat.errors import InputError
from trajcat.reports.figures import COLOURS, axis_label, new_figure

_INPUTS = ("vinf_km_s", "thrust_to_weight", "isp_s", "altitude_km")
_PANELS = (
    *("characteristic_dv_km_s", "gravity_loss_km_s", "burn_time_s", "ignition_altitude_km"),
    *("ignition_path_angle_deg", "central_angle_deg", "mass_ratio"),
)
_DASHES = ("-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3)))
_MAX_COLOURS = 16


def braking_figure(burns: pd.DataFrame) -> Figure:
    """Each result against the first input that varies. Colours and dashes tell the other inputs apart."""
    varying = [name for name in _INPUTS if burns[name].nunique() > 1] or [_INPUTS[0]]
    across, by_colour, by_dashes = varying[0], varying[1:2], varying[2:]
    coloured, dashed = _cases(burns, by_colour), _cases(burns, by_dashes)
    if len(coloured) > _MAX_COLOURS or len(dashed) > len(_DASHES):
        raise InputError(
            f"The plot would need {len(coloured)} colours and {len(dashed)} kinds of line, and has "
            f"{_MAX_COLOURS} and {len(_DASHES)}. Give fewer values, or leave out {o.OUTPUT}."
        )
    colours = (
        COLOURS if len(coloured) <= len(COLOURS) else colormaps["viridis"](np.linspace(0, 0.9, len(coloured)))
    )

    figure = new_figure(13, 6.5)
    *panels, key = figure.subplots(2, 4).flat
    for (first, colour), (second, dashes) in product(
        zip(coloured, colours, strict=False), zip(dashed, _DASHES, strict=False)
    ):
        line = burns[(burns[[*by_colour, *by_dashes]] == [*first, *second]).all(axis=1)].sort_values(across)
        for axes, name in zip(panels, _PANELS, strict=True):
            marker = "o" if len(line) < 4 else ""
            axes.plot(line[across], line[name], color=colour, ls=dashes, lw=1.1, marker=marker, ms=3)
    for axes, name in zip(panels, _PANELS, strict=True):
        axes.set(xlabel=axis_label(across), ylabel=axis_label(name))
        axes.grid(alpha=0.3)

    handles = [
        Line2D([], [], color=colour, label=_label(by_colour, case))
        for case, colour in zip(coloured, colours, strict=False)
        if case
    ]
    handles += [
        Line2D([], [], color="0.3", ls=dashes, label=_label(by_dashes, case))
        for case, dashes in zip(dashed, _DASHES, strict=False)
        if case
    ]
    key.axis("off")
    if handles:
        key.legend(
            handles=handles,
            loc="center",
            frameon=False,
            handlelength=3.5,
            fontsize=9 if len(handles) < 14 else 6,
        )
    fixed = [name for name in (*_INPUTS, "apoapsis_altitude_km") if name in burns and name not in varying]
    setting = _label(fixed, tuple(burns[fixed].iloc[0]))
    figure.suptitle(f"Braking into orbit about {burns.planet.iloc[0].title()}\n{setting}".strip())
    return figure


def _cases(burns: pd.DataFrame, names: list[str]) -> list[tuple[float, ...]]:
    return list(product(*(sorted(burns[name].unique()) for name in names)))


def _label(names: list[str], values: tuple[float, ...]) -> str:
    parts = zip((COLUMNS[name] for name in names), values, strict=True)
    return ", ".join(f"{column.label} {value:,.10g} {column.unit}".strip() for column, value in parts)
