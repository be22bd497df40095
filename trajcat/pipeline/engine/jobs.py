"""What is stored: a request, and the job that it prepares."""

import hashlib
import json
from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import pyarrow as pa
from pydantic import PrivateAttr

from trajcat.bodies.kernels import BUILT_IN
from trajcat.bodies.source import Source
from trajcat.db.arrow import Chunk, Tables
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import SURVEYED, Recipe, orbit_digest
from trajcat.inputs.checked import Name
from trajcat.pipeline.engine.route import BodyOptions, FileOptions, Route
from trajcat.products import PRODUCTS
from trajcat.remarks import muted
from trajcat.version import __version__

_OF_FILES = set(FileOptions.model_fields)  # these count by the orbits that they give


class Request(BodyOptions, ABC):
    """What a user asks to have stored. It is plain data, so it can travel to a worker."""

    name: Name | None = None
    _words: dict[str, Any] = PrivateAttr()

    def model_post_init(self, context: object, /) -> None:
        """A settled copy keeps these, and so still tells the user's choices from trajcat's."""
        self._words = self.model_dump(mode="json", exclude=_OF_FILES, exclude_defaults=True)

    @abstractmethod
    def prepare(self) -> "Job":
        """Check everything that can be checked without a database, and settle every default."""

    def settled_options(self) -> dict[str, Any]:
        """Every value that shapes the rows."""
        return self.model_dump(mode="json", exclude={"name", "year", *_OF_FILES})

    def words(self) -> dict[str, Any]:
        """The options that the user changed from their defaults."""
        return self._words

    def named(self, *words: str) -> Self:
        """With a default name if it has none. A search is varied an option at a time, so each gets its own."""
        chosen = {name: value for name, value in self.settled_options().items() if name in self._words}
        digest = hashlib.sha256(json.dumps(chosen, sort_keys=True).encode()).hexdigest()[:6]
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

    def orbit_changes(self, database: Database, old: Catalog) -> list[str]:
        """What its recipe cannot tell of how the orbits differ from a stored catalog's."""
        return []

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


class Surveyed(NamedTuple):
    sources: list[Source]
    elements: pa.Table


def make_recipe(
    request: Request,
    kind: str,
    route: Route,
    chunk_count: int,
    surveyed: Surveyed | None = None,
    **shown: str,
) -> Recipe:
    """The record of a settled request. `shown` overrides the target or the flight range in `catalogs`."""
    assert request.name is not None
    options = request.settled_options()
    files, orbits = route.sources, route.orbit_names
    if surveyed:
        files = list(dict.fromkeys([*files, *surveyed.sources]))
        orbits[orbit_digest(surveyed.elements)] = SURVEYED
    words = request.words() | {"files": sorted({file.name for file in files} - {BUILT_IN})}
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
        words=json.dumps(words, sort_keys=True),
        method_version=PRODUCTS[kind].method_version,
        orbits=json.dumps(orbits, sort_keys=True),
    )
