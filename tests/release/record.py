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
from trajcat.db.arrow import text_dtype
from trajcat.db.connect import open_database
from trajcat.pipeline.transfers.request import CatalogRequest


def leave_unfinished(db):
    job = CatalogRequest.parse(target="mars", **program.MARS, name="unfinished").prepare()
    with open_database(db, "write") as database:
        store.store_chunk(database, store.begin(database, job.recipe, False).id, 0, job.solve(0))


def column_types(frame):
    """Before pandas 3, text is of the type object."""
    return {name: "str" if kind == text_dtype() else str(kind) for name, kind in frame.dtypes.items()}


def record(folder, postgres):
    rows = {}
    for engine in databases.ENGINES:
        db = postgres.new_database() if engine == "postgresql" else f"release.{engine}"
        results = program.store(db) | program.ask(db)
        leave_unfinished(db)
        views = {name: column_types(trajcat.query(f"select * from {name}", db=db)) for name in schema.views}
        rows[engine] = {name: databases.digest(db, name, columns) for name, columns in views.items()}
        databases.pack(db, folder, postgres)
    results["run"] = trajcat.run(program.write_plan(), db=db)
    results["report"] = trajcat.report("mars", db=db)
    results["delete"] = trajcat.delete("mars", db=db)
    return {
        "functions": interface.functions(),
        "errors": interface.errors(),
        "commands": interface.commands(),
        "plan keys": interface.plan_keys(Path()),
        "results": {name: column_types(frame) for name, frame in results.items()},
        "views": views,
        "rows": rows,
    }


if __name__ == "__main__":
    (folder := Path(__file__).resolve().parent / trajcat.__version__).mkdir()
    with TemporaryDirectory() as scratch, Postgres() as postgres:
        os.chdir(scratch)
        text = json.dumps(record(folder, postgres), indent=1)
    text = re.sub(r"\[\s+([^\]]*?)\s+\]", lambda short: f"[{' '.join(short[1].split())}]", text)
    (folder / "interface.json").write_text(text + "\n")
