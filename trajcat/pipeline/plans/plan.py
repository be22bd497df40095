"""A plan that has been read and checked."""

from dataclasses import dataclass
from pathlib import Path

from trajcat.db.recipes import Recipe
from trajcat.pipeline.engine.request import Request
from trajcat.pipeline.studies.missions import Mission


@dataclass(frozen=True)
class Item:
    """One catalog of a plan, with every default settled."""

    request: Request
    recipe: Recipe


@dataclass(frozen=True)
class Plan:
    path: Path
    name: str | None  # by which it keeps its catalogs. A dict with no name has none, and keeps none
    schedule: str | None
    reports: Path | None
    items: list[Item]
    missions: list[Mission]
    faults: dict[str, str]  # why the entries of some catalogs that it has stored can no longer be read
