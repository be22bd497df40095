"""The way out or the way home. Each is seen from home, so that one piece of code serves both."""

from dataclasses import dataclass, replace

import numpy as np

from trajcat.models.arrays import Batch, Dates, Floats, Ints
from trajcat.models.kernel.cells import Cells
from trajcat.models.kernel.solve import solve
from trajcat.pipeline.engine.bodies import Bodies

OUTBOUND, INBOUND = "outbound", "inbound"


@dataclass(frozen=True)
class Arcs(Batch):
    """Lambert arcs; NaN where there is none. An arc's near end is the one nearer home along the leg."""

    near_excess_km_s: Floats
    far_excess_km_s: Floats
    dla_deg: Floats
    min_sun_distance_au: Floats


@dataclass(frozen=True)
class Side:
    name: str
    home_dates: Dates
    target_dates: Dates
    flights: int  # how many flight times
    shortest_us: int
    longest_us: int

    @property
    def sign(self) -> int:
        """Whether time runs forward or backward, going from home to the target."""
        return 1 if self.name == OUTBOUND else -1

    def legs(self, dates: slice) -> tuple[Ints, Ints, Ints]:
        """The legs of some dates at home: the place of each one's date, its flight time and its date at the target."""
        date, flight = np.mgrid[dates, : self.flights]
        target = date + self.sign * flight
        used = (target >= 0) & (target < len(self.target_dates))
        return date[used], flight[used], target[used]

    def arcs(self, bodies: Bodies, near_dates: Dates, near: Ints, far_dates: Dates, far: Ints) -> Arcs:
        """Between the route's origin on near_dates[near] and its target on far_dates[far]."""
        if self.name == OUTBOUND:
            cells = Cells(bodies.departures(near_dates), bodies.arrivals(far_dates), near, far)
        else:
            back = replace(bodies, origin=bodies.target, target=bodies.origin)
            cells = Cells(back.departures(far_dates), back.arrivals(near_dates), far, near)
        solved = solve(cells, ("outgoing", "incoming", "dla_deg", "min_sun_distance_au"))
        at_start, at_end = solved["outgoing"], solved["incoming"]
        near_km_s, far_km_s = (at_start, at_end) if self.name == OUTBOUND else (at_end, at_start)
        return Arcs(near_km_s, far_km_s, solved["dla_deg"], solved["min_sun_distance_au"])
