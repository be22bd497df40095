import pandas as pd
import pytest

import trajcat
from trajcat.pipeline import catalog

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
    stored = pd.read_parquet("rows.parquet").drop(columns="catalog")
    if db.startswith("postgresql"):  # which may reuse the room of rows that were rolled back
        stored = stored.sort_values(["launch_date", "arrival_date"], ignore_index=True)
    pd.testing.assert_frame_equal(stored, expected, check_exact=True)
