"""A survey as a job. Its chunks are groups of bodies, so it resumes and spreads by body."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from trajcat.bodies.body import Body, covers, show_spans
from trajcat.bodies.cautions import orbit_cautions
from trajcat.bodies.collection import SmallBodies
from trajcat.bodies.elements.names import hyphenated
from trajcat.bodies.elements.orbits import Orbits
from trajcat.bodies.small_body import SmallBody
from trajcat.columns.elements import ELEMENTS
from trajcat.db.arrow import Chunk
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError, some_of
from trajcat.models.arrays import Bools
from trajcat.models.kernel.solve import arcs
from trajcat.models.time import days_since_j2000
from trajcat.pipeline.choosing.requirements import Requirement
from trajcat.pipeline.choosing.steering import curve_digests, settled_launcher, steering_of
from trajcat.pipeline.engine.bodies import ephemeris_of, find_bodies
from trajcat.pipeline.engine.grid import Grid
from trajcat.pipeline.engine.jobs import Job, Surveyed, make_recipe
from trajcat.pipeline.engine.threads import slices
from trajcat.pipeline.survey.cautions import of_passes, of_tables
from trajcat.pipeline.survey.columns import SURVEY
from trajcat.pipeline.survey.request import SurveyRequest
from trajcat.pipeline.survey.sweep import SurveyGrid
from trajcat.remarks import remark
from trajcat.spelling import o

MAX_SURVEY_CELLS = 200_000_000_000
VIABLE_DV_KM_S = 12.0  # what counts as viable if the user sets no limit
CHUNK_CELLS = 16_000_000  # about a second's work: long beside a scheduler's overhead, short to lose
_CHUNK_BODY_YEARS = 10_000
_CHUNK_BODY_DAYS = 2_000_000  # of true orbits, which take about 100 MB and a second
_SAMPLE_BODIES = 200
_MOST_NAMED = 3


class SurveyJob(Job):
    request: SurveyRequest

    def __init__(self, request: SurveyRequest) -> None:
        bodies = find_bodies(request, "earth")  # which stands in for each target
        small_bodies = ephemeris_of(request).small_bodies
        self.grid = grid = Grid(bodies, request.launch, request.flight, request.step, request.flight_step)
        grid.check(len(arcs(request.revolutions)))
        self.orbits = orbits = _chosen(small_bodies, request.require or (), bodies.origin)
        sources = [file.source for file in small_bodies.files]
        stems = " ".join(source.name.partition(".")[0] for source in sources)
        stem = hyphenated(stems)[:30] or "survey"
        request = request.but(origin=bodies.origin.name, **settled_launcher(request))
        self.request = request = request.named(bodies.origin.short_name, stem, str(request.launch.low.date()))

        body_cells = grid.shape[0] * grid.shape[1] * len(arcs(request.revolutions))
        if len(orbits) * body_cells > MAX_SURVEY_CELLS:
            raise InputError(
                f"{len(orbits):,} bodies by {body_cells:,} cells make {len(orbits) * body_cells:,} transfers. "
                f"The limit is {MAX_SURVEY_CELLS:,}.\n"
                f"Choose fewer bodies with {o.require}, or raise {o.step} or {o.flight_step}."
            )
        limits = request.max_c3 or inf, request.max_arrival_vinf or inf, request.max_dv or inf
        steering = steering_of(request, bodies.origin.name)
        self._sweep = SurveyGrid(
            grid,
            request.revolutions,
            limits,
            VIABLE_DV_KM_S if min(limits) == inf else inf,
            request.two_body,
            steering,
        )
        size = min(CHUNK_CELLS // body_cells, _CHUNK_BODY_YEARS // len(self._sweep.years))
        first_day, last_day = days_since_j2000(grid.arrival_span)
        if not request.two_body:
            _require_de440(first_day, last_day)
            size = min(size, int(_CHUNK_BODY_DAYS / max(last_day - first_day, 2000)))
        self._chunks = slices(len(orbits), size)
        target = "1 body" if len(orbits) == 1 else f"{len(orbits):,} bodies"
        self.recipe = make_recipe(
            request,
            bodies,
            len(self._chunks),
            Surveyed(sources, orbits.table),
            curve_digests(steering),
            target=target,
        )
        self.cell_count = len(orbits) * body_cells
        self.most_rows = len(orbits) * len(self._sweep.years) * len(self._sweep.measures)

        for file in small_bodies.files:
            file.say_assumed()
        self._cautions = [
            *orbit_cautions(orbits, request.two_body),
            *of_tables(orbits, first_day, last_day, request.two_body),
        ]
        for text in self._cautions:
            remark(text)
        self._origin = bodies.origin

    def kept_share(self) -> float:
        if min(self._sweep.limits) == inf:
            return 1.0
        small_bodies = np.unique(
            np.linspace(0, len(self.orbits) - 1, min(_SAMPLE_BODIES, self._chunks[0].stop)).astype(int)
        )
        rows = self._sweep.chunk(self.orbits[small_bodies]).tables[SURVEY.name]
        return len(rows) * len(self.orbits) / (len(small_bodies) * self.most_rows)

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
            f"{what}: {some_of(sorted(names)[:_MOST_NAMED], len(names))}"
            for what, names in groups.items()
            if names
        ]

    def cautions(self, database: Database, draft: Catalog) -> list[str]:
        return [*self._origin.cautions(), *self._cautions, *of_passes(database, draft)]


def _require_de440(first_day: float, last_day: float) -> None:
    from trajcat.bodies.solar_system import de440_span

    if not covers(spans := [de440_span()], first_day - 1, last_day + 1):
        raise InputError(
            f"Some arrivals lie outside DE440, whose planets pull on the bodies ({show_spans(spans)}).\n"
            f"Choose other dates, or give {o.two_body(True)} for conics."
        )


def _chosen(small_bodies: SmallBodies, limits: Sequence[Requirement], origin: Body) -> Orbits:
    chosen = _meeting(small_bodies.orbits, limits)
    if isinstance(origin, SmallBody):
        chosen &= small_bodies.orbits.column("small_body").to_numpy() != origin.name
    if not chosen.any():
        raise InputError(
            f"No body of {small_bodies.name} meets {' and '.join(map(str, limits))}. Widen {o.require}."
            if limits
            else f"{small_bodies.name} holds only {origin.name}, the origin. Give a file with other bodies."
        )
    return small_bodies.orbits if chosen.all() else small_bodies.orbits[np.flatnonzero(chosen)]


def _meeting(orbits: Orbits, limits: Iterable[Requirement]) -> Bools:
    """Which bodies meet all the limits. One that lacks a limited element does not."""
    met = np.ones(len(orbits), bool)
    for limit in limits:
        values = orbits.column(limit.name).to_numpy()
        if limit.name == "a_au":  # an open orbit is larger than any ellipse
            values = np.nan_to_num(values, nan=np.inf)
        met &= limit.holds(values)
    return met
