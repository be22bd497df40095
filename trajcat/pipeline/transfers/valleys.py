"""The distinct valleys of a catalog's C3.

The lowest is not always the one to fly: Neptune's takes 52 years, and one that needs a tenth more C3 takes 16.
"""

import numpy as np
import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.models.arrays import Floats, Ints
from trajcat.models.time import as_dates
from trajcat.models.windows.curves import energy_curves, is_of_interest, is_valley, valley_span
from trajcat.pipeline.engine.grid import launch_dates_of

_MOST_OF_A_TYPE = 3
CENTURY_DAYS = 36_525  # Pluto's lowest valleys take longer, and must not hide the one that can be flown
MUCH_QUICKER = 0.5  # of the flight time
_EXTENT = ["first_launch_date", "last_launch_date", "shortest_days", "longest_days"]


def energy_minima(database: Database, catalog: Catalog) -> pd.DataFrame:
    """From the least C3 up. `is_lowest` marks the first of each type, which is not absolute if it is on an edge."""
    minima = database.read(catalog.rows("energy_minima")).sort_values("c3_km2_s2", ignore_index=True)
    return minima.assign(is_lowest=~minima.transfer_type.duplicated())


def valleys(database: Database, catalog: Catalog) -> pd.DataFrame:
    """The row of `energy_minima` at the floor of each valley, the quickest first, with the valley's extent.

    Each type's lowest is one. Others must be true minima, and within 2 km/s of the least excess speed
    among flights of under a century.
    The extent is `first_launch_date` to `last_launch_date`, on which the cheapest flights take from
    `shortest_days` to `longest_days`.
    """
    minima = energy_minima(database, catalog)
    rows = catalog.rows("minimum_energy")
    names = "transfer_type", "launch_date", "c3_km2_s2", "flight_time_days"
    daily = database.read(rows.with_only_columns(*(rows.selected_columns[name] for name in names)))
    dates = launch_dates_of(catalog)
    places = daily.transfer_type.to_numpy(np.int64), np.searchsorted(dates, as_dates(daily.launch_date))
    curves, flights = (energy_curves(*places, daily[name].to_numpy(), len(dates)) for name in names[2:])

    floors = np.searchsorted(dates, as_dates(minima.launch_date))
    in_a_lifetime = minima.c3_km2_s2[minima.flight_time_days < CENTURY_DAYS]
    least_c3 = (in_a_lifetime if len(in_a_lifetime) else minima.c3_km2_s2).min()
    may_be = minima.is_lowest | (~minima.on_edge & is_of_interest(minima.c3_km2_s2.to_numpy(), least_c3))
    extents = {}
    for kind, curve in curves.items():
        found = _distinct(minima.flight_time_days[may_be & (minima.transfer_type == kind)], curve, floors)
        for n in found:
            first, last = valley_span(curve, floors[n], floors[found])
            days = np.ma.masked_invalid(flights[kind][first : last + 1])
            extents[n] = dates[first], dates[last], days.min(), days.max()
    extent = pd.DataFrame(list(extents.values()), index=list(extents), columns=_EXTENT)
    return minima.join(extent, how="inner").sort_values("flight_time_days", ignore_index=True)


def _distinct(flight_days: "pd.Series[float]", curve: Floats, floors: Ints) -> list[int]:
    """Which of one type's minima, the lowest first, to keep. A shallow one counts if it is far the quickest."""
    deep = [n for n in flight_days.index if is_valley(curve, floors[n])]
    is_quick = flight_days < MUCH_QUICKER * flight_days[deep].min()
    [quickest] = (flight_days[is_quick] if is_quick.any() else flight_days[deep]).nsmallest(1).index
    return list(dict.fromkeys([deep[0], quickest, *deep]))[:_MOST_OF_A_TYPE]
