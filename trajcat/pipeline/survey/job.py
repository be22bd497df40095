"""A survey as a job. Its chunks are groups of bodies, so it resumes and spreads by body."""

import logging
import re
from math import inf

import numpy as np

from trajcat.db.registry.small_bodies import ELEMENTS, SURVEY
from trajcat.db.store import Chunk
from trajcat.errors import InputError
from trajcat.models.arrays import Bools
from trajcat.models.kernel.solve import arcs
from trajcat.models.ranking import MEASURES
from trajcat.models.time import days_since_j2000
from trajcat.pipeline.elements.orbits import STALE_YEARS, Orbits
from trajcat.pipeline.ephemeris.conic import COARSE_ADVICE, STALE_ADVICE, ConicBody
from trajcat.pipeline.ephemeris.source import Source
from trajcat.pipeline.grid import Grid
from trajcat.pipeline.inputs.options import DateRange, DayRange, Days, File, Positive, Revolutions
from trajcat.pipeline.jobs import Job, Request, make_recipe
from trajcat.pipeline.route import Route
from trajcat.pipeline.survey.limits import ElementLimits, within
from trajcat.pipeline.survey.sweep import Sweep
from trajcat.pipeline.threads import slices

MAX_SURVEY_CELLS = 200_000_000_000
VIABLE_DV_KM_S = 12.0  # what counts as viable if the user sets no limit
CHUNK_CELLS = 16_000_000  # about a second's work: long beside a scheduler's overhead, short to lose
_CHUNK_BODY_YEARS = 10_000
_SAMPLE_BODIES = 200
log = logging.getLogger(__name__)


class SurveyRequest(Request):
    elements: File
    launch: DateRange
    flight: DayRange
    step: Days = 1.0
    flight_step: Days = 1.0
    require: ElementLimits | None = None
    max_c3: Positive | None = None
    max_arrival_vinf: Positive | None = None
    max_dv: Positive | None = None
    revolutions: Revolutions = 0
    always_recorded = ("step", "flight_step", "revolutions")

    def prepare(self) -> "SurveyJob":
        ephemeris = self.ephemeris()
        origin, earth = ephemeris.body(self.origin), ephemeris.body("earth")
        grid = Grid(
            Route(origin, earth, earth, self.frame), self.launch, self.flight, self.step, self.flight_step
        )
        grid.check(len(arcs(self.revolutions)))

        file = ephemeris.element_file
        chosen = within(file.orbits, self.require or ())
        if isinstance(origin, ConicBody):
            chosen &= file.orbits.column("small_body").to_numpy() != origin.name
        if not chosen.any():
            limits = " and ".join(map(str, self.require or ()))
            raise InputError(
                f"No body of {file.source.name} meets {limits}. Widen --require."
                if limits
                else f"{file.source.name} holds only {origin.name}, the origin. Give a file with other bodies."
            )
        stem = (
            "-".join(re.findall(r"[^\W_]+", file.source.name.partition(".")[0].casefold()))[:30] or "survey"
        )
        request = self.model_copy(update={"origin": origin.name, "require": self.require or None})
        request = request.named(origin.short_name, stem, str(self.launch.low.date()))
        orbits = file.orbits if chosen.all() else file.orbits[np.flatnonzero(chosen)]
        return SurveyJob(request, grid, orbits, file.source)


class SurveyJob(Job):
    request: SurveyRequest

    def __init__(self, request: SurveyRequest, grid: Grid, orbits: Orbits, source: Source) -> None:
        self.request, self.grid, self.orbits = request, grid, orbits
        body_cells = grid.shape[0] * grid.shape[1] * len(arcs(request.revolutions))
        if len(orbits) * body_cells > MAX_SURVEY_CELLS:
            raise InputError(
                f"{len(orbits):,} bodies by {body_cells:,} cells make {len(orbits) * body_cells:,} transfers. "
                f"The limit is {MAX_SURVEY_CELLS:,}.\n"
                "Choose fewer bodies with --require, or raise --step or --flight-step."
            )
        limits = request.max_c3 or inf, request.max_arrival_vinf or inf, request.max_dv or inf
        self._sweep = Sweep(grid, request.revolutions, limits, VIABLE_DV_KM_S if min(limits) == inf else inf)
        size = min(CHUNK_CELLS // body_cells, _CHUNK_BODY_YEARS // len(self._sweep.years))
        self._chunks = slices(len(orbits), size)
        target = "1 body" if len(orbits) == 1 else f"{len(orbits):,} bodies"
        self.recipe = make_recipe(
            request, SURVEY.name, [*grid.route.sources, source], len(self._chunks), target=target
        )
        self.cell_count = len(orbits) * body_cells
        self.most_rows = len(orbits) * len(self._sweep.years) * len(MEASURES)

        gaps = [orbits.gap_years(day) for day in days_since_j2000(grid.arrival_span)]
        stale = f"stale: some arrivals are over {STALE_YEARS:g} years from their epoch"
        self._warn(np.maximum(*gaps) > STALE_YEARS, stale, STALE_ADVICE)
        self._warn(
            orbits.column("is_coarse").to_numpy(), "coarse: rounded to about four digits", COARSE_ADVICE
        )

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

    def _warn(self, bodies: Bools, fault: str, advice: str) -> None:
        if count := int(bodies.sum()):
            first = self.orbits.column("small_body")[int(bodies.argmax())].as_py()
            others = f" and {count - 1:,} more" if count > 1 else ""
            log.warning("Warning: the elements of %s%s are %s. %s", first, others, fault, advice)
