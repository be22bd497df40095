"""A catalog's tours are numbered from 1, by its rank."""

import numpy as np
import pyarrow as pa

from trajcat.columns.costs import LAUNCH_MASS, MASSES
from trajcat.columns.routes import TOUR, TOUR_EVENTS, TOURS
from trajcat.db.arrow import Tables
from trajcat.models.arrays import Floats, Ints
from trajcat.pipeline.choosing.steering import Steering


def numbered(
    tables: Tables, rank: str, is_reversed: bool, steering: Steering | None, first: int = 1
) -> Tables:
    """Both tables, in the order of their new numbers. Of equals, the one with the least total Δv comes first."""
    tours, events = tables[TOURS.name], tables[TOUR_EVENTS.name]
    ranked = _ranked(tours, rank, steering)
    ties = (tours[name].to_numpy() for name in ("arrival_date", "launch_date", "total_dv_km_s"))
    order = np.lexsort((*ties, -ranked if is_reversed else ranked))
    old = tours[TOUR.name].to_numpy()[order]
    by_old = np.argsort(old)
    of_events = first + by_old[np.searchsorted(old[by_old], events[TOUR.name].to_numpy())]
    return {
        TOURS.name: _with_numbers(tours.take(order), first + np.arange(len(order))),
        TOUR_EVENTS.name: _with_numbers(events, of_events).sort_by(
            [(TOUR.name, "ascending"), ("event_number", "ascending")]
        ),
    }


def _ranked(tours: pa.Table, rank: str, steering: Steering | None) -> Floats | Ints:
    """The least is the best. A rank that is in no stored column leaves the order to the total Δv."""
    if steering and rank in MASSES:
        c3, departure_km_s, total_km_s = (
            tours[name].to_numpy() for name in ("c3_km2_s2", "departure_dv_km_s", "total_dv_km_s")
        )
        if rank == LAUNCH_MASS.name:
            return -steering.vehicle.payload_kg.of(c3)
        return np.asarray(steering.launch_cost_km_s(c3, 0 * c3, departure_km_s) + total_km_s - departure_km_s)
    values = tours[rank].to_numpy() if rank in set(TOURS.names) - {TOUR.name} else np.zeros(len(tours))
    return np.unique(values, return_inverse=True)[1]


def _with_numbers(rows: pa.Table, numbers: Ints) -> pa.Table:
    place = rows.schema.get_field_index(TOUR.name)
    return rows.set_column(place, rows.field(place), pa.array(numbers, rows.field(place).type))
