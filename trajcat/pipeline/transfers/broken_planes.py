"""Each cell's best transfer with one burn in deep space, which a catalog may store beside its ballistic rows."""

from math import prod

import numpy as np
import pyarrow as pa

from trajcat.columns.routes import vector_names
from trajcat.db.arrow import arrow_table
from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Floats
from trajcat.models.constants import AU_KM
from trajcat.models.frames import Frame, ecliptic_pole, equator_axes
from trajcat.models.hyperbola import Periapsis, parking_orbit
from trajcat.models.time import add_days, days_between, days_since_j2000
from trajcat.models.tours.broken_plane.cost import CellStates
from trajcat.models.tours.broken_plane.transfers import BrokenPlane, broken_plane
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.routes.two_body import coast
from trajcat.models.vectors import (
    angle_deg,
    cross,
    dot,
    length,
)
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.engine.grid import Grid
from trajcat.pipeline.engine.rows import SLICE_CELLS, Columns
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.routes.ends import asymptote_columns
from trajcat.pipeline.transfers.columns import BROKEN_PLANES
from trajcat.pipeline.transfers.request import CatalogRequest
from trajcat.spelling import o

MAX_CELLS = 20_000_000
CHUNK_CELLS = SLICE_CELLS  # some seconds of work. Smaller chunks would make a DuckDB file half as large again


class BrokenPlaneGrid:
    def __init__(self, request: CatalogRequest, grid: Grid) -> None:
        self._grid, self._ends = grid, _ends(request, grid.bodies)
        self.launches_in_chunk = CHUNK_CELLS // grid.shape[1]
        if (count := prod(grid.shape)) > MAX_CELLS:
            raise InputError(
                f"The grid has {count:,} cells, and the limit with {o.dsm} is {MAX_CELLS:,}.\n"
                f"Raise {o.step} or {o.flight_step}, or narrow {o.launch} or {grid.bound[0]}."
            )

    def rows(self, launches: slice) -> pa.Table:
        cells = self._grid.cells(launches)
        return _rows(self._grid.bodies, self._ends, cells.launch_dates, cells.arrival_dates)


def _ends(request: CatalogRequest, bodies: Bodies) -> Ends:
    """A small body is always matched, as in the total of a ballistic transfer."""
    parking = parking_orbit(bodies.origin.planet)
    if bodies.target.planet is None:
        return Ends(parking, Periapsis(0.0, 0.0))
    return Ends(parking, request.capture_periapsis(bodies.target.planet))


def _rows(bodies: Bodies, ends: Ends, launch_dates: Dates, arrival_dates: Dates) -> pa.Table:
    """A cell that goes back in time, or has no transfer, gets no row."""
    is_forward = arrival_dates > launch_dates
    launch_dates, arrival_dates = launch_dates[is_forward], arrival_dates[is_forward]
    states = []
    for body, dates in ((bodies.origin, launch_dates), (bodies.target, arrival_dates)):
        distinct, places = np.unique(dates, return_inverse=True)
        states.append(body.states_on(distinct).take(places, axis=1))
    cells = CellStates(states[0], states[1], days_between(launch_dates, arrival_dates))
    best = broken_plane(cells, ends, spread=parallel_map)

    c3, arrival_c3 = (dot(each, each) for each in (best.outgoing_km_s, best.incoming_km_s))
    columns = {
        "launch_date": launch_dates,
        "arrival_date": arrival_dates,
        "flight_time_days": cells.flight_days,
        "c3_km2_s2": c3,
        "arrival_vinf_km_s": np.sqrt(arrival_c3),
        "departure_dv_km_s": ends.departure_dv_km_s(c3),
        "capture_dv_km_s": ends.capture_dv_km_s(arrival_c3),
        "total_dv_km_s": best.total_dv_km_s,
        "ballistic_total_dv_km_s": best.ballistic_dv_km_s,
        **_angles(cells, best, bodies.frame, launch_dates),
        **_burns(cells, best, launch_dates),
    }
    is_solved = np.isfinite(best.total_dv_km_s)
    return arrow_table(BROKEN_PLANES, {name: values[is_solved] for name, values in columns.items()})


def _angles(cells: CellStates, best: BrokenPlane, frame: Frame, launch_dates: Dates) -> Columns:
    """As in `transfers`, on the axes of the launch date."""
    days, places = np.unique(days_since_j2000(launch_dates), return_inverse=True)
    axes, pole = equator_axes(frame, days)[..., places], ecliptic_pole(frame, days)[:, places]
    start, end = cells.origin[:3], cells.target[:3]
    is_long_way, between_deg = dot(pole, cross(start, end)) < 0, angle_deg(start, end)
    return {
        "transfer_type": (1 + is_long_way).astype(np.int16),
        "transfer_angle_deg": np.where(is_long_way, 360 - between_deg, between_deg),
        **asymptote_columns(axes, best.outgoing_km_s, best.incoming_km_s),
    }


def _burns(cells: CellStates, best: BrokenPlane, launch_dates: Dates) -> Columns:
    """A burn is the difference between the flight forward from launch and the flight backward from arrival."""
    has_burn = best.dsm_km_s > 0
    ends, burns = cells[has_burn], best[has_burn]
    before = coast(ends.origin, burns.dsm_days, burns.outgoing_km_s)
    after = coast(ends.target, burns.dsm_days - ends.flight_days, burns.incoming_km_s)
    change_km_s: Floats = np.full_like(best.dsm_position_km, np.nan)
    change_km_s[:, has_burn] = after[3:] - before[3:]
    dates = np.full_like(launch_dates, np.datetime64("NaT", "us"))
    dates[has_burn] = add_days(launch_dates[has_burn], burns.dsm_days)
    return {
        "dsm_dv_km_s": best.dsm_km_s,
        "dsm_date": dates,
        "dsm_after_days": best.dsm_days,
        "dsm_sun_distance_au": length(best.dsm_position_km) / AU_KM,
        **dict(zip(vector_names("dsm_", "km"), best.dsm_position_km, strict=True)),
        **dict(zip(vector_names("dsm_dv"), change_km_s, strict=True)),
    }
