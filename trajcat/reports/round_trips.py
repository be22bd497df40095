"""Δv against duration, drawn from stored round trips."""

import numpy as np
from matplotlib.figure import Figure

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.pipeline.round_trips.queries import cheapest_by_duration
from trajcat.reports.figures import COLOURS, axis_label, literal, new_figure

_MARKERS = "os^Dv"


def round_trip_figure(database: Database, catalog: Catalog, _options: object = None) -> Figure:
    """The cheapest trip of each duration, marked by its parking scheme, over the way that it spends its days."""
    trips = cheapest_by_duration(database, catalog)
    if trips.empty:
        raise InputError(f"{catalog.catalog} holds no trips, so there is nothing to plot.")
    days, dv = trips.total_days, trips.total_dv_km_s
    figure = new_figure(9, 7)
    cost, time = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    if (trips.saving_km_s.abs() > 1e-6).any():
        cost.plot(days, dv + trips.saving_km_s, "--", color="0.55", lw=1, label="same trip, low_circular")
    cost.plot(days, dv, color="0.8", lw=1)
    for n, (scheme, rows) in enumerate(trips.groupby("scheme")):
        style = {"color": COLOURS[n % len(COLOURS)], "ms": 4 if len(trips) < 150 else 2.5, "label": scheme}
        cost.plot(rows.total_days, rows.total_dv_km_s, _MARKERS[n % len(_MARKERS)], **style)
    best = trips.iloc[int(dv.argmin())]
    least = f"least: {best.total_dv_km_s:.3f} km/s, {best.total_days:g} days from {best.launch_date:%Y-%m-%d}"
    cost.plot(best.total_days, best.total_dv_km_s, "k*", ms=12, mfc="none", label=least)
    if dv.max() > 4 * dv.min():  # the hastiest trips would flatten all the rest
        cost.set_ylim(0.8 * dv.min(), 4 * dv.min())
    cost.set_ylabel(axis_label("total_dv_km_s"))
    cost.legend(fontsize=9)
    cost.grid(alpha=0.3)
    bodies = f"{catalog.origin.title()} to {catalog.target.title()} and back"
    cost.set_title(literal(f"{bodies}, launch {catalog.launch_range.replace('..', ' to ')}"))

    parts = trips[["outbound_days", "stay_days", "inbound_days"]].to_numpy().T
    time.stackplot(
        days, np.asarray(parts), labels=("out", "stay", "back"), colors=("0.45", "0.85", "0.65"), step="mid"
    )
    time.set(xlabel=axis_label("total_days"), ylabel="Days spent")
    time.legend(loc="upper left", ncols=3, fontsize=9, frameon=False)
    return figure
