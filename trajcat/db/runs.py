"""The record of a run of a plan, kept up as it goes.

A process that is killed cannot say so. So a living one speaks every few seconds, and the view `runs` shows one that has
fallen silent as killed.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread
from typing import Any

import sqlalchemy as sa

from trajcat.columns.runs import RUNS
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.faults import patiently
from trajcat.db.store import now_utc
from trajcat.errors import DatabaseError, problem_of
from trajcat.remarks import remark

HEARTBEAT_S, SILENCE_S = 5.0, 30
NOW_S = {
    "duckdb": "epoch_ms(now()) / 1000",
    "postgresql": "extract(epoch FROM now())",
    "sqlite": "(julianday('now') - 2440587.5) * 86400",
}
Row = dict[str, Any]


class Record:
    """The work matters more than its record. What cannot be written now is written with the next heartbeat."""

    def __init__(self, database: Database, plan: str, plan_file: str) -> None:
        self._database, self._whose = database, {"plan": plan, "plan_file": plan_file}
        self._run: int | None = None
        self._written = dict[int, Row]()
        self._writing = Lock()
        self.rows = list[Row]()

    def add(self, **values: Any) -> Row:
        """A row for the caller to change, which waits unless it says otherwise."""
        self.rows.append(row := dict.fromkeys(RUNS.names) | {"status": "waiting", "started_utc": now_utc()})
        row.update(values, finished_utc=None if values.get("status") is None else now_utc())
        return row

    def tell(self) -> None:
        with suppress(DatabaseError):
            self.write()

    def write(self) -> None:
        c, now_s = schema.runs.c, sa.literal_column(NOW_S[self._database.engine.dialect.name], sa.Double)
        with self._writing:
            rows = [{name: row[name] for name in RUNS.names} for row in list(self.rows)]
            changed = {place: row for place, row in enumerate(rows) if row != self._written.get(place)}
            with self._database.transaction() as connection:
                run = self._run or self._begin(connection)
                if changed:
                    connection.execute(schema.runs.delete().where(c.run == run, c.place.in_(changed)))
                    new = [row | self._whose | {"run": run, "place": place} for place, row in changed.items()]
                    connection.execute(schema.runs.insert(), new)
                connection.execute(
                    schema.runs.update().where(c.run == run, c.finished_utc.is_(None)).values(heard_s=now_s)
                )
            self._run, self._written = run if rows else None, self._written | changed

    def _begin(self, connection: sa.Connection) -> int:
        """An earlier run of the plan is taken for dead at once. If it lives, its next heartbeat shows that."""
        c = schema.runs.c
        self._database.lock(connection, "runs")
        unfinished = schema.runs.update().where(c.plan == self._whose["plan"], c.finished_utc.is_(None))
        connection.execute(unfinished.where(c.heard_s > 0).values(heard_s=0))
        return int(connection.scalar(sa.select(sa.func.max(c.run))) or 0) + 1

    def end_all(self, status: str, problem: str) -> None:
        for row in self.rows:
            if row["finished_utc"] is None:
                row.update(status=status, problem=problem, finished_utc=now_utc())


@contextmanager
def recording(database: Database, plan: str, plan_file: str) -> Iterator[Record]:
    record, is_over = Record(database, plan, plan_file), Event()

    def beat() -> None:
        while not is_over.wait(HEARTBEAT_S):
            record.tell()

    (heart := Thread(target=beat, daemon=True)).start()
    try:
        yield record
    except Exception as error:
        record.end_all("failed", problem_of(error))
        raise
    except BaseException:
        record.end_all("killed", "It was told to stop.")
        raise
    else:
        try:
            patiently(record.write)
        except DatabaseError as error:
            remark(f"The view runs lacks the end of this run. {error.text}")
    finally:
        is_over.set()
        heart.join()
        record.tell()


def last_plan_of(database: Database, plan_file: str) -> str | None:
    """What the plan of this file was called, when it last ran."""
    c = schema.runs.c
    plan = database.scalar(sa.select(c.plan).where(c.plan_file == plan_file).order_by(c.run.desc()).limit(1))
    return None if plan is None else str(plan)
