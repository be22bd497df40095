"""Reading a plan for a database, which knows what the plan has stored before, and hears if it cannot be read."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from trajcat.db.backends.base import Database
from trajcat.db.connect import open_database
from trajcat.db.locations import Access, Location
from trajcat.db.runs import last_plan_of, recording
from trajcat.errors import DatabaseError, TrajcatError, problem_of
from trajcat.pipeline.plans.plan import Plan
from trajcat.pipeline.plans.reading import MISSION, read_plan
from trajcat.pipeline.plans.upkeep import catalogs_of, missions_of

Source = Path | Mapping[str, Any]


def plan_for(db: Location, source: Source, check_cron: Callable[[str], None]) -> Plan:
    return read_plan(source, check_cron, made=partial(_made, db))


@contextmanager
def refusal_recorded(db: Location, source: Source, is_served: bool = False) -> Iterator[None]:
    """In `runs`, for a plan that has run before or is served. A mistyped file's name leaves no trace."""
    try:
        yield
    except TrajcatError as error:
        if isinstance(source, Path):
            with suppress(TrajcatError), _as_it_is(db, "write") as database:
                file = str(source.resolve())
                if name := last_plan_of(database, file) or (file if is_served else None):
                    with recording(database, name, file) as record:
                        record.add(kind="plan", status="failed", problem=problem_of(error))
        raise


def _made(db: Location, plan: str, entry: str, name: str | None) -> list[str]:
    with suppress(TrajcatError), _as_it_is(db, "read") as database:
        if entry == MISSION:
            return [each.mission for _, each in missions_of(database, plan) if each.mission == name]
        listed = (each for each in catalogs_of(database, plan) if each.complete and each.status != "unlisted")
        return [each.catalog for each in listed if entry == each.entry or name == each.catalog]
    return []


def _as_it_is(db: Location, access: Access) -> AbstractContextManager[Database]:
    """A wrong plan makes no database, upgrades none and waits for none."""

    def refuse(_: Database) -> None:
        raise DatabaseError("It is of an earlier trajcat.")

    return open_database(db, access, waiting_out=(), trial=refuse)
