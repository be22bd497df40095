"""The steps by which anything is stored: prepare a request, solve and store its chunks, finish.

A direct run calls them in `build`. The Prefect flows and Dask call the same steps.
"""

import hashlib
import json
import logging
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from functools import partial
from threading import Event
from typing import Any, ClassVar, Literal, Self

from trajcat.bodies.source import Source
from trajcat.db import store
from trajcat.db.arrow import Chunk, Tables
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, Recipe, find_catalog
from trajcat.db.connect import Location, open_database
from trajcat.db.faults import patiently
from trajcat.db.footprint import show_bytes
from trajcat.db.registry import TABLES
from trajcat.inputs.checked import Name
from trajcat.pipeline.engine.progress import progress, tell
from trajcat.pipeline.engine.room import require_disk, require_memory, stored_bytes
from trajcat.pipeline.engine.route import BodyOptions
from trajcat.remarks import muted, remark
from trajcat.version import __version__

CHUNKS_IN_HAND = 4
LARGE_ROWS = 1_000_000  # from which a job first says how large it is
Load = Callable[[], None]  # returns once its chunk is stored, and may be called again after a fault
Status = Literal["stored", "unchanged"]
log = logging.getLogger(__name__)


class Request(BodyOptions, ABC):
    """What a user asks to have stored. It is plain data, so it can travel to a worker."""

    name: Name | None = None
    # The first release recorded these at their defaults too. Never add to them: see `settled_options`.
    always_recorded: ClassVar[tuple[str, ...]]

    @abstractmethod
    def prepare(self) -> "Job":
        """Check everything that can be checked without a database, and settle every default."""

    def settled_options(self) -> dict[str, Any]:
        """What shapes the rows. Files count by content, not by path.

        An option at its default is left out, so a new one changes no stored request and no default name.
        Its default must therefore give the rows that were made before it existed.
        """
        chosen = self.model_dump(mode="json", exclude={"name", "kernel", "elements"}, exclude_defaults=True)
        return chosen | self.model_dump(mode="json", include={"origin", "frame", *self.always_recorded})

    def former_options(self) -> dict[str, Any]:
        """What the same words settled to in 0.1.0, where a default range has been widened since."""
        return self.settled_options()

    def named(self, *words: str) -> Self:
        """With a default name if it has none. A search is varied an option at a time, so each gets its own."""
        digest = hashlib.sha256(json.dumps(self.settled_options(), sort_keys=True).encode()).hexdigest()[:6]
        return self.model_copy(update={"name": self.name or f"{'-'.join(words)[:80]}-{digest}"})


class Job(ABC):
    """A checked request. Its chunks may be solved in any order, anywhere, and always give the same rows."""

    request: Request  # with its defaults settled, so that preparing it again is quick
    recipe: Recipe
    cell_count: int
    most_rows: int  # of its main table
    has_slow_chunks: ClassVar[bool] = False  # so that even one is worth a progress bar

    @abstractmethod
    def solve(self, chunk: int) -> Chunk: ...

    def last_tables(self) -> Tables:
        """Rows that belong to the whole catalog rather than to a chunk."""
        return {}

    def kept_share(self) -> float:
        """About what share of `most_rows` it will have, from a small sample."""
        return 1.0

    def other_rows(self) -> dict[str, int]:
        """About how many rows its other tables will have."""
        return {}

    def expected_rows(self, chunk_count: int) -> dict[str, float]:
        """About how many rows each table gains from so many of its chunks, and from finishing."""
        main = self.most_rows * self.kept_share() * chunk_count / self.recipe.chunk_count
        return {self.recipe.kind: main, **self.other_rows()}


def prepare_again(request: Request) -> Job:
    """For a plan, which does not hold all its jobs at once. Their remarks were made as it was checked."""
    with muted():
        return request.prepare()


def make_recipe(
    request: Request, kind: str, sources: Iterable[Source], chunk_count: int, **shown: str
) -> Recipe:
    """The record of a settled request. `shown` overrides the target or the flight range in `catalogs`."""
    assert request.name is not None
    options = request.settled_options()
    files = list(dict.fromkeys(sources))
    return Recipe(
        catalog=request.name,
        kind=kind,
        origin=request.origin,
        target=shown.get("target") or options["target"],
        frame=request.frame,
        launch_range=options["launch"],
        flight_range=shown.get("flight_range") or options.get("flight"),
        request=json.dumps(options, sort_keys=True),
        ephemeris=", ".join(file.name for file in files),
        ephemeris_sha256=", ".join(file.sha256 for file in files),
        trajcat_version=__version__,
        chunk_count=chunk_count,
        former_request=json.dumps(request.former_options(), sort_keys=True),
    )


def begin(database: Database, job: Job, replace: bool) -> store.Draft | None:
    name, total = job.recipe.catalog, job.recipe.chunk_count
    if chunk_count := store.chunks_to_make(database, job.recipe, replace):
        _require_room(database, job, chunk_count)
    draft = store.begin(database, job.recipe, replace)
    if draft is None:
        remark(
            f"{name} is already stored from the same request, so there is nothing to do.", is_warning=False
        )
    elif len(draft.missing) < total:
        log.info("Resuming %s: %d of %d chunks are stored.", name, total - len(draft.missing), total)
    return draft


def _require_room(database: Database, job: Job, chunk_count: int) -> None:
    name, kind, free_bytes = job.recipe.catalog, job.recipe.kind, database.free_bytes()
    is_large = job.most_rows >= LARGE_ROWS
    if not is_large and (
        free_bytes is None or stored_bytes({kind: job.most_rows}, database.footprint) < free_bytes
    ):
        return
    counts = job.expected_rows(chunk_count)
    size_bytes, rows = stored_bytes(counts, database.footprint), f"{float(f'{counts[kind]:.2g}'):,.0f} rows"
    require_disk(f"{name}, with some {rows},", size_bytes, free_bytes)
    in_hand = counts[kind] * min(CHUNKS_IN_HAND / chunk_count, 1)
    require_memory(f"Making {name}", 8 * len(TABLES[kind].columns) * in_hand, "Allow this process 1 GB.")
    if is_large:
        tell(f"{name} will add about {rows} and {show_bytes(size_bytes)} to {database.label}.")


def finish(database: Database, draft_id: int, last_tables: Tables) -> None:
    catalog = store.publish(database, draft_id, last_tables)
    flights = f", flight {catalog.flight_range}" if catalog.flight_range else ""
    unsolved = f"; {catalog.unsolved_count:,} cells have no solution" if catalog.unsolved_count else ""
    rows = f"{catalog.row_count:,} rows (launch {catalog.launch_range}{flights}){unsolved}"
    log.info("Stored %s in %s: %s.", catalog.catalog, database.label, rows)


def build(database: Database, job: Job, replace: bool = False) -> Status:
    """Each step is taken again after a passing fault, as a flow's tasks are."""
    draft = patiently(lambda: begin(database, job, replace))
    if draft is None:
        return "unchanged"
    with ThreadPoolExecutor(1) as beside, closing(load_here(database, job, draft)) as loads:
        last_tables = beside.submit(job.last_tables)
        for _, load in progress(loads, len(draft.missing), job.recipe.catalog, is_slow=job.has_slow_chunks):
            patiently(load)
        patiently(lambda: finish(database, draft.id, last_tables.result()))
    return "stored"


@contextmanager
def stored(
    job: Job, db: Location, replace: bool, make: Callable[[Database, Job, bool], Status] = build
) -> Iterator[tuple[Database, Catalog]]:
    """Store a job's catalog, and then read it as it is at one moment."""
    with open_database(db, "create") as database:
        make(database, job, replace)
        with database.snapshot() as reader:
            yield reader, find_catalog(reader, job.recipe.catalog, job.recipe.kind)


def load_here(database: Database, job: Job, draft: store.Draft) -> Generator[tuple[int, Load], None, None]:
    """Each missing chunk in order, with its load. Several are under way at once, because a load uses one
    core, waits on the disk, and takes longer than solving.
    """
    solver = ThreadPoolExecutor(1)  # one at a time, since each spreads over the cores by itself
    loaders, in_hand = ThreadPoolExecutor(CHUNKS_IN_HAND), deque[Future[None]]()
    stopping = Event()  # so that Ctrl-C does not wait for the chunks in hand

    def store_in_turn(index: int, solved: Future[Chunk], earlier: Future[None] | None) -> None:
        def wait_turn() -> None:
            if (earlier and earlier.exception()) or stopping.is_set():
                raise CancelledError

        store.store_chunk(database, draft.id, index, solved.result(), wait_turn)

    def load(place: int) -> None:
        for index in draft.missing[place + len(in_hand) : place + CHUNKS_IN_HAND]:
            earlier = in_hand[-1] if in_hand else None
            in_hand.append(loaders.submit(store_in_turn, index, solver.submit(job.solve, index), earlier))
        try:
            in_hand.popleft().result()
        except Exception:
            wait(in_hand)  # they give up in their turn, and the next try starts them again
            in_hand.clear()
            raise

    try:
        for place, index in enumerate(draft.missing):
            yield index, partial(load, place)
    finally:
        stopping.set()
        solver.shutdown(cancel_futures=True)
        loaders.shutdown()
