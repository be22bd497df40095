"""Pin a release. In a checkout of it: python -m tests.release.record

It writes a folder named for the version. Never run it again for a version that has one.
"""

import json
import os
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import trajcat
from tests.databases import Postgres
from tests.release import databases, interface, program
from trajcat.db import schema, store
from trajcat.db.connect import open_database
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.transfers.request import CatalogRequest


def leave_unfinished(db):
    job = prepare(CatalogRequest(target="mars", **program.MARS, name="unfinished"))
    with open_database(db, "write") as database:
        store.store_chunk(database, store.begin(database, job.recipe, False).id, 0, job.solve(0))


def views_of(db):
    return {f"view {name}": trajcat.query(f"select * from {name}", db=db) for name in schema.views}


def record(folder, postgres):
    rows = {}
    for engine in databases.ENGINES:
        db = postgres.new_database() if engine == "postgresql" else f"release.{engine}"
        tables = program.store(db) | program.ask(db)
        leave_unfinished(db)
        tables |= views_of(db)
        rows[engine] = {name: databases.digest(db, name, tables[f"view {name}"]) for name in schema.views}
        databases.pack(db, folder, postgres)
    return {"names": interface.names(Path(), tables), "rows": rows}


if __name__ == "__main__":
    (folder := Path(__file__).resolve().parent / trajcat.__version__).mkdir()
    with TemporaryDirectory() as scratch, Postgres() as postgres:
        os.chdir(scratch)
        text = json.dumps(record(folder, postgres), indent=1)
    text = re.sub(r"\[\s+([^\]]*?)\s+\]", lambda short: f"[{' '.join(short[1].split())}]", text)
    (folder / "interface.json").write_text(text + "\n")
