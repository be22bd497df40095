"""A survey as a job. Its chunks are groups of bodies, so it resumes and spreads by body."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

import numpy as np

from trajcat import options as o
from trajcat.bodies.body import Body, show_spans
from trajcat.bodies.conic import COARSE_ADVICE, MOST_STEP_ERROR_KM, STALE_ADVICE, STEP_ADVICE, ConicBody
from trajcat.bodies.elements.collection import Collection
from trajcat.bodies.elements.names import hyphenated
from trajcat.bodies.elements.orbits import ROUNDING_DAYS, STALE_YEARS, Orbits
from trajcat.db.arrow import Chunk
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.small_bodies import ELEMENTS, SURVEY
from trajcat.errors import InputError
from trajcat.models.arrays import Bools
from trajcat.models.kernel.solve import arcs
from trajcat.models.ranking import MEASURES
from trajcat.models.time import days_since_j2000
from trajcat.pipeline.choosing.requirements import Requirement
from trajcat.pipeline.engine.grid import Grid
from trajcat.pipeline.engine.jobs import Job, Surveyed, make_recipe
from trajcat.pipeline.engine.threads import slices
from trajcat.pipeline.survey.limits import within
from trajcat.pipeline.survey.request import SurveyRequest
from trajcat.pipeline.survey.sweep import Sweep
from trajcat.remarks import remark

MAX_SURVEY_CELLS = 200_000_000_000
VIABLE_DV_KM_S = 12.0  # what counts as viable if the user sets no limit
CHUNK_CELLS = 16_000_000  # about a second's work: long beside a scheduler's overhead, short to lose
_CHUNK_BODY_YEARS = 10_000
_SAMPLE_BODIES = 200
_MOST_NAMED = 3


class SurveyJob(Job):
    request: SurveyRequest

    def __init__(self, request: SurveyRequest) -> None:
        route, bodies = request.route_to("earth"), request.ephemeris().small_bodies  # the Earth stands in
        self.grid = grid = Grid(route, request.launch, request.flight, request.step, request.flight_step)
        grid.check(len(arcs(request.revolutions)))
        self.orbits = orbits = _chosen(bodies, request.require or (), route.origin)
        sources = [file.source for file in bodies.files]
        stems = " ".join(source.name.partition(".")[0] for source in sources)
        stem = hyphenated(stems)[:30] or "survey"
        request = request.model_copy(update={"origin": route.origin.name, "require": request.require or None})
        self.request = request = request.named(route.origin.short_name, stem, str(request.launch.low.date()))

        body_cells = grid.shape[0] * grid.shape[1] * len(arcs(request.revolutions))
        if len(orbits) * body_cells > MAX_SURVEY_CELLS:
            raise InputError(
                f"{len(orbits):,} bodies by {body_cells:,} cells make {len(orbits) * body_cells:,} transfers. "
                f"The limit is {MAX_SURVEY_CELLS:,}.\n"
                f"Choose fewer bodies with {o.REQUIRE}, or raise {o.STEP} or {o.FLIGHT_STEP}."
            )
        limits = request.max_c3 or inf, request.max_arrival_vinf or inf, request.max_dv or inf
        self._sweep = Sweep(grid, request.revolutions, limits, VIABLE_DV_KM_S if min(limits) == inf else inf)
        size = min(CHUNK_CELLS // body_cells, _CHUNK_BODY_YEARS // len(self._sweep.years))
        self._chunks = slices(len(orbits), size)
        target = "1 body" if len(orbits) == 1 else f"{len(orbits):,} bodies"
        self.recipe = make_recipe(
            request, SURVEY.name, route, len(self._chunks), Surveyed(sources, orbits.table), target=target
        )
        self.cell_count = len(orbits) * body_cells
        self.most_rows = len(orbits) * len(self._sweep.years) * len(MEASURES)

        for file in bodies.files:
            file.say_assumed()
        self._caution(*days_since_j2000(grid.arrival_span))

    def kept_share(self) -> float:
        if min(self._sweep.limits) == inf:
            return 1.0
        bodies = np.unique(
            np.linspace(0, len(self.orbits) - 1, min(_SAMPLE_BODIES, self._chunks[0].stop)).astype(int)
        )
        rows = self._sweep.chunk(self.orbits[bodies]).tables[SURVEY.name]
        return len(rows) * len(self.orbits) / (len(bodies) * self.most_rows)

    def other_rows(self) -> dict[str, int]:
        return {ELEMENTS.name: len(self.orbits)}

    def solve(self, chunk: int) -> Chunk:
        return self._sweep.chunk(self.orbits[self._chunks[chunk]])

    def orbit_changes(self, database: Database, old: Catalog) -> list[str]:
        stored = database.read(old.rows(ELEMENTS.name))
        rows = stored.merge(self.orbits.table.to_pandas(), how="outer", indicator=True)
        before, now = set(stored.small_body), set(self.orbits.column("small_body").to_pylist())
        differing = set(rows.small_body[rows["_merge"] != "both"])
        groups = {"new": now - before, "another orbit": differing & before & now, "gone": before - now}
        return [
            f"{what}: {', '.join(sorted(names)[:_MOST_NAMED])}"
            + (f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else "")
            for what, names in groups.items()
            if names
        ]

    def _caution(self, first_day: float, last_day: float) -> None:
        orbits = self.orbits
        is_stale = np.maximum(orbits.gap_years(first_day), orbits.gap_years(last_day)) > STALE_YEARS
        stale = f"are stale: some arrivals are over {STALE_YEARS:g} years from their epoch"
        self._warn("elements", is_stale & ~orbits.is_path, stale, STALE_ADVICE)
        coarse = "are coarse: rounded to about four digits"
        self._warn("elements", orbits.column("is_coarse").to_numpy(), coarse, COARSE_ADVICE)
        is_short, is_sparse = np.zeros((2, len(orbits)), bool)
        for body in np.flatnonzero(orbits.is_path).tolist():
            days = orbits.epoch_days(body)
            for (_, end), (start, _) in pairwise(spans := orbits.spans(body)):
                if first_day < start and end < last_day:
                    raise InputError(
                        f"The arrivals meet a gap in the rows of {orbits.column('small_body')[body]} "
                        f"({show_spans(spans)}).\nChoose other dates, or give a whole table with {o.ELEMENTS}."
                    )
            is_short[body] = max(days[0] - first_day, last_day - days[-1]) > ROUNDING_DAYS
            is_sparse[body] = orbits.step_error_km(body, first_day, last_day) > MOST_STEP_ERROR_KM
        short = "do not reach all arrivals, and the orbit of the nearest row stands in"
        self._warn("rows", is_short, short, "Give a longer table.")
        self._warn("rows", is_sparse, "are too far apart to follow the path", STEP_ADVICE)

    def _warn(self, what: str, bodies: Bools, fault: str, advice: str) -> None:
        if count := int(bodies.sum()):
            first = self.orbits.column("small_body")[int(bodies.argmax())].as_py()
            others = f" and {count - 1:,} more" if count > 1 else ""
            remark(f"Warning: the {what} of {first}{others} {fault}. {advice}")


def _chosen(bodies: Collection, limits: Sequence[Requirement], origin: Body) -> Orbits:
    chosen = within(bodies.orbits, limits)
    if isinstance(origin, ConicBody):
        chosen &= bodies.orbits.column("small_body").to_numpy() != origin.name
    if not chosen.any():
        raise InputError(
            f"No body of {bodies.name} meets {' and '.join(map(str, limits))}. Widen {o.REQUIRE}."
            if limits
            else f"{bodies.name} holds only {origin.name}, the origin. Give a file with other bodies."
        )
    return bodies.orbits if chosen.all() else bodies.orbits[np.flatnonzero(chosen)]
