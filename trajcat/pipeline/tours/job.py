"""The job that stores a search for tours. A chunk is some whole years of launch dates."""

from math import ceil

import numpy as np

from trajcat.columns.routes import TOUR_EVENTS
from trajcat.db.arrow import Chunk
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.grid import size
from trajcat.models.tours.limits import Removed
from trajcat.models.tours.search import search
from trajcat.pipeline.engine.jobs import Job, make_recipe
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.routes.rows import tour_tables
from trajcat.pipeline.routes.words import explaining
from trajcat.pipeline.tours import words
from trajcat.pipeline.tours.planning import planned
from trajcat.pipeline.tours.request import TourRequest
from trajcat.remarks import remark
from trajcat.spelling import o

NUMBERS_A_CHUNK = 1_000_000  # far more than its tours, so no chunk needs to know how many another has
_USUAL_SEQUENCES, _USUAL_FRONT = 60, 25  # of all that are tried, few are within the limits


class TourJob(Job):
    request: TourRequest
    has_slow_chunks = True

    def __init__(self, request: TourRequest) -> None:
        self._bodies, self._plan = bodies, plan = planned(request)
        self.ends = bodies.origin, bodies.target
        settled = {
            "origin": bodies.origin.name,
            "target": bodies.target.name,
            "max_flight": plan.max_flight_days,
            "max_c3": plan.limits.max_c3_km2_s2,
            "max_dv": plan.max_dv_km_s,
            "max_flyby_vinf": plan.max_flyby_vinf_km_s,
        }
        if request.sequence is None:
            settled |= {"via": tuple(body.name for body in bodies.via), "max_flybys": plan.flyby_count}
        self.request = request.but(**settled).named(
            bodies.target.short_name, "tours", str(request.launch.low.date())
        )
        self._chunks, self._removed = size.chunks(plan), dict[int, Removed]()
        flights = f"..{plan.max_flight_days:g}"
        self.recipe = make_recipe(self.request, bodies, len(self._chunks), flight_range=flights)
        whole, years = size.size_of(plan), ceil(plan.launch_count * request.step / plan.limits.window_days)
        self.cell_count = whole.cells
        self.most_rows = min(whole.sequences, _USUAL_SEQUENCES) * (_USUAL_FRONT * len(self._chunks) + years)
        for sentence in words.limits(plan):
            remark(sentence, is_warning=False)

    def other_rows(self) -> dict[str, int]:
        return {TOUR_EVENTS.name: self.most_rows * (self._plan.flyby_count + 3)}

    def solve(self, chunk: int) -> Chunk:
        launches = self._chunks[chunk]
        with explaining():
            found = search(self._plan, launches, self.request.polish, parallel_map)
        self._removed[chunk] = found.removed
        events = found.tours.events
        launch_days, arrival_days = (
            days_since_j2000(events.date[events.kind == end]) for end in ("launch", "arrival")
        )
        ends = self._bodies.origin_states(launch_days) + self._bodies.target_states(arrival_days)
        # None may meet a small body within a planet's sphere of influence.
        tours = found.tours[~np.isnan(ends[0])]
        numbers = chunk * NUMBERS_A_CHUNK + 1 + np.arange(len(tours))
        tables = tour_tables(tours, numbers, self._plan.mission, self._bodies.frame)
        return Chunk(tables, size.cells_of(self._plan, len(launches)))

    def why_none(self) -> str:
        """For a catalog with no tour. If it was stored before, its first chunk is searched again to tell."""
        if not self._removed:
            self.solve(0)
        return words.why_none(self._plan, sum(self._removed.values(), Removed())) or (
            f"No leg joins these bodies in the time. Widen {o.leg} and {o.last_leg}, or raise {o.max_flight}."
        )
