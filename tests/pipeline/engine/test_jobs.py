import subprocess
import sys

import pandas as pd
import pytest

import trajcat
from tests.databases import Postgres
from tests.flows.support import contents, restart_in_third_load
from trajcat.db import faults
from trajcat.pipeline.transfers import job as catalog

GRID = {"launch": "2026-10-01..2026-10-24", "flight": "200..299", "name": "mars"}


def test_a_direct_run_that_fails_midway_resumes_to_the_same_rows_in_order(db, monkeypatch, caplog):
    monkeypatch.setattr(catalog, "SLICE_CELLS", 100)  # twelve chunks
    solve = catalog.CatalogJob.solve

    def fail_the_sixth(job, index):
        if index == 5:
            raise MemoryError
        return solve(job, index)

    with monkeypatch.context() as patch:
        patch.setattr(catalog.CatalogJob, "solve", fail_the_sixth)
        with pytest.raises(MemoryError):
            trajcat.generate("mars", db=db, **GRID)
    assert trajcat.catalogs(db=db).empty

    caplog.set_level("INFO", "trajcat")
    trajcat.generate("mars", db=db, **GRID)
    assert "5 of 12 chunks are stored" in caplog.text
    trajcat.export("mars", "rows.parquet", db=db)
    expected = trajcat.transfers("mars", launch=GRID["launch"], flight=GRID["flight"]).drop(columns="frame")
    stored = pd.read_parquet("rows.parquet").loc[:, "origin":"near_ridge"]
    if db.startswith("postgresql"):  # which may reuse the room of rows that were rolled back
        stored = stored.sort_values(["launch_date", "arrival_date"], ignore_index=True)
    pd.testing.assert_frame_equal(stored, expected, check_exact=True)


def test_a_direct_run_outlasts_a_restart_of_postgresql(monkeypatch, caplog):
    monkeypatch.setattr(catalog, "SLICE_CELLS", 100)
    trajcat.generate("mars", db="undisturbed.duckdb", **GRID)
    with Postgres() as server:
        with restart_in_third_load(server, monkeypatch):
            trajcat.generate("mars", db=(url := server.new_database()), **GRID)
        assert contents(url) == contents("undisturbed.duckdb")
    assert "Trying again in 2 s" in caplog.text


def test_a_direct_run_waits_for_a_file_that_another_process_holds(monkeypatch):
    hold = [sys.executable, "-c", "import duckdb; c = duckdb.connect('a.duckdb'); print(flush=True); input()"]
    with subprocess.Popen(hold, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        monkeypatch.setattr(faults, "announce_retry", lambda *_: holder.communicate(b"\n"))
        trajcat.generate("mars", db="a.duckdb", **GRID)
        assert holder.returncode == 0
    assert trajcat.catalogs(db="a.duckdb").row_count.item() == 2400
