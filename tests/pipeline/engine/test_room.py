"""Estimates of size, refusals, and a disk that is really full."""

import json
import logging
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

import trajcat
from tests.db.samples import fill, publish, recipe
from tests.flows.support import contents
from tests.release import program
from tests.support import run_python, run_trajcat
from trajcat.db import store
from trajcat.db.backends.file import FileDatabase
from trajcat.db.connect import open_database
from trajcat.flows.starting import check_cron
from trajcat.pipeline import building
from trajcat.pipeline.engine import room
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.plans.reading import read_plan
from trajcat.pipeline.transfers.job import CatalogJob

pytestmark = pytest.mark.from_scratch

KINDS = ["duckdb", "sqlite"]
FIVE_CHUNKS = {"launch": "2026-10-01..2026-10-20", "flight": "100..580", "flight_step": 0.008, "name": "big"}
FIVE_CHUNKS_WORDS = [
    word for key, value in FIVE_CHUNKS.items() for word in (f"--{key.replace('_', '-')}", value)
]


@pytest.fixture
def small_disk(tmp_path):
    """A file system of 200 MB, which `resize` changes."""
    (folder := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=200000000", "tmpfs", folder]
    if subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def resize(disk, size_bytes):
    subprocess.run(["mount", "-o", f"remount,size={size_bytes}", disk], check=True)


def fill_up(disk, leaving_bytes=0):
    with suppress(OSError), (disk / "other").open("ab", buffering=0) as other:
        while (excess := shutil.disk_usage(disk).free - leaving_bytes) > 0:
            other.write(bytes(min(excess, 10_000_000)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_that_cannot_fit_is_refused_at_once(kind, small_disk, cli):
    db, ranges = small_disk / f"a.{kind}", ("--launch", "2026-01-01..2080-01-01", "--flight", "100..350")
    ended = cli("generate", "mars", *ranges, "--flight-step", 0.01, "--db", db)
    assert ended.code == 1
    assert "with some 490,000,000 rows, would take about" in ended.err
    assert " GB, and the disk has " in ended.err
    assert trajcat.catalogs(all=True, db=db).empty


def test_a_large_grid_of_which_little_is_kept_is_not_refused(small_disk, caplog):
    caplog.set_level(logging.INFO, "trajcat")
    resize(small_disk, 80_000_000)
    trajcat.generate("mars", **FIVE_CHUNKS, max_c3=12, db=(db := small_disk / "a.duckdb"))
    said = int(caplog.text.partition("big will add about ")[2].split()[0].replace(",", ""))
    assert said == pytest.approx(trajcat.catalogs(db=db).row_count.item(), rel=0.15)


@pytest.mark.parametrize("kind", KINDS)
def test_a_disk_that_another_program_fills_in_mid_run(kind, small_disk, cli, monkeypatch):
    monkeypatch.setattr("trajcat.pipeline.transfers.job.SLICES_IN_CHUNK", 1)
    resize(small_disk, 700_000_000)
    trajcat.generate("mars", **program.MARS, name="big", db=(db := small_disk / f"a.{kind}"))
    before, store_chunk = contents(db), store.store_chunk

    def lose_the_room_after_two_chunks(database, draft_id, index, chunk, wait_turn):
        wait_turn()
        if index == 2:
            monkeypatch.setattr(FileDatabase, "make_room", lambda *_: None)  # as if just after that check
            fill_up(small_disk)
        store_chunk(database, draft_id, index, chunk)

    monkeypatch.setattr(store, "store_chunk", lose_the_room_after_two_chunks)
    ended = cli("generate", "mars", *FIVE_CHUNKS_WORDS, "--replace", "--db", db)
    assert ended.code == 1
    assert "the disk is full" in ended.err
    said = [line for line in ended.err.splitlines() if not line.endswith(" left")]  # progress, if slow
    assert len(said) == 3, ended.err

    fill_up(small_disk)
    listed = run_trajcat("catalogs", "--all", "--format", "json", "--db", db)
    assert [(row["complete"], row["size_bytes"] > 1e7) for row in json.loads(listed.stdout)] == [
        (True, False),
        (False, True),
    ], listed.stderr
    deleted = run_trajcat("delete", "big", "--unfinished", "--db", db)
    assert (deleted.returncode, deleted.stderr) == (0, "Deleted the unfinished big.\n")
    trajcat.compact(db=db)
    assert contents(db) == before
    assert db.stat().st_size < 5_000_000


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_that_outgrows_its_estimate_stops_with_room_to_spare_and_resumes(kind, small_disk, monkeypatch):
    monkeypatch.setattr(CatalogJob, "kept_share", lambda job: 0.1)
    resize(small_disk, 150_000_000 if kind == "duckdb" else 270_000_000)
    with pytest.raises(trajcat.DatabaseError, match="the disk is full"):
        trajcat.generate("mars", **FIVE_CHUNKS, db=(db := small_disk / f"a.{kind}"))
    assert 0 < trajcat.catalogs(all=True, db=db).stored_chunk_count.item() < 5
    resize(small_disk, 700_000_000)
    trajcat.generate("mars", **FIVE_CHUNKS, db=db)
    assert trajcat.query("select count(*) from transfers", db=db).iloc[0, 0] == 20 * 60_001


def test_later_chunks_do_not_take_the_room_of_a_slow_first_one(small_disk, monkeypatch):
    store_chunk = store.store_chunk

    def first_comes_late(database, draft_id, index, *rest):
        time.sleep(2 if index == 0 else 0)
        store_chunk(database, draft_id, index, *rest)

    monkeypatch.setattr(store, "store_chunk", first_comes_late)
    monkeypatch.setattr(CatalogJob, "kept_share", lambda job: 0.1)
    resize(small_disk, 150_000_000)
    with pytest.raises(trajcat.DatabaseError, match="the disk is full"):
        trajcat.generate("mars", **FIVE_CHUNKS, db=(db := small_disk / "a.duckdb"))
    assert 0 < trajcat.catalogs(all=True, db=db).stored_chunk_count.item() < 5


@pytest.mark.parametrize("kind", KINDS)
def test_compacting_with_no_room_changes_nothing(kind, small_disk, cli):
    with open_database(db := small_disk / f"a.{kind}", "create") as database:
        publish(database, recipe(), count=40_000)
    before = contents(db)
    fill_up(small_disk, leaving_bytes=db.stat().st_size * 2 // 3)
    ended = cli("compact", "--db", db)
    assert (ended.code, "Make room" in ended.err, len(ended.err.splitlines())) == (1, True, 2)
    assert contents(db) == before
    assert sorted(file.name for file in small_disk.iterdir()) == [db.name, "other"]


def test_transfers_that_the_memory_cannot_hold():
    script = """
import resource, psutil, trajcat
from trajcat.pipeline.transfers import in_memory

def refused(flight):
    try:
        trajcat.transfers("mars", launch="2026-01-01..2066-01-01", flight=flight)
    except trajcat.TrajcatError as error:
        print(isinstance(error, MemoryError), str(error).splitlines()[0])

refused("100..102")
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 1_500_000_000, -1))
refused("100..1400")
in_memory.ROW_BYTES = 0
refused("100..1400")
"""
    at_once, midway = run_python(script).stdout.splitlines()
    assert at_once.startswith("True 19,008,911 transfers would take about 8.55 GB of memory, and 1.")
    assert midway == "True The transfers of 19,008,911 cells do not fit in memory."


@pytest.mark.parametrize(
    ("folder", "limit", "in_use"),
    [("", "memory.max", "anon"), ("memory", "memory.limit_in_bytes", "total_rss")],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, folder, limit, in_use):
    (group := tmp_path / folder).mkdir(exist_ok=True)
    (group / limit).write_text("400000000\n")
    (group / "memory.stat").write_text(f"file 9000000\n{in_use} 300000000\n")
    monkeypatch.setattr(room, "CGROUPS", tmp_path)
    monkeypatch.setattr("psutil.swap_memory", lambda: type("Swap", (), {"free": 0}))
    with pytest.raises(
        trajcat.TrajcatError, match="Making big would take about 207 MB of memory, and 100 MB is free"
    ):
        trajcat.generate("mars", **FIVE_CHUNKS)


def test_all_catalogs_with_their_sizes(db, cli):
    with open_database(db, "create") as database:
        publish(database, recipe("a"))
        draft = recipe("a", chunk_count=3, step=2)
        fill(database, draft, replace=True, count=2000)
    listed = trajcat.catalogs(all=True, db=db)
    assert list(listed)[:-4] == list(trajcat.catalogs(db=db))
    assert listed[["complete", "stored_chunk_count", "chunk_count", "row_count"]].to_numpy().tolist() == [
        [True, 2, 2, 200],
        [False, 3, 3, 6000],
    ]
    assert listed.size_bytes[1] > 5 * listed.size_bytes[0] > 0
    assert trajcat.delete("a", unfinished=True, db=db).row_count.item() == 6000
    assert trajcat.catalogs(all=True, db=db).complete.tolist() == [True]
    assert "a is complete" in cli("delete", "a", "--unfinished", "--db", db).err


def test_a_dry_run_foretells_the_rows_and_the_room(db):
    Path("plan.toml").write_text('[[catalog]]\ntarget = "mars"\nyear = 2026\nmax_c3 = 150')
    [foretold] = trajcat.run("plan.toml", dry_run=True, db=db).itertuples()
    with pytest.raises(trajcat.DatabaseError, match="Make one"):
        trajcat.catalogs(db=db)
    trajcat.generate("mars", 2026, max_c3=150, db=db)
    [stored] = trajcat.catalogs(all=True, db=db).itertuples()
    assert (foretold.status, foretold.cell_count) == ("missing", stored.cell_count)
    assert foretold.estimated_rows == pytest.approx(stored.row_count, rel=0.03)
    real_bytes = stored.size_bytes if "://" in db else Path(db).stat().st_size
    assert [foretold.estimated_bytes, stored.size_bytes] == pytest.approx([real_bytes] * 2, rel=0.25)


def test_a_dry_run_of_every_kind_and_status(cli):
    plan = program.write_plan("0.1.0")
    foretold = trajcat.run(plan, dry_run=True)
    assert not Path("trajcat.duckdb").exists()
    program.store(None, "0.1.0")
    stored = trajcat.catalogs().set_index("catalog").loc[foretold.catalog]
    assert foretold.cell_count.tolist() == stored.cell_count.tolist()
    assert foretold.estimated_rows.tolist() == pytest.approx(stored.row_count.tolist(), rel=0.1)

    plan.write_text(plan.read_text().replace("10,12", "10,13"))
    ended = cli("run", plan, "--dry-run", "--format", "json")
    assert ended.code == 0
    assert [(row["status"], row["estimated_bytes"]) for row in json.loads(ended.out)][:2] == [
        ("changed", 0),
        ("unchanged", 0),
    ]
    assert trajcat.run(plan, dry_run=True, replace=True).status[0] == "outdated"
    job = prepare(read_plan(plan, check_cron).items[0].request)
    with open_database(None, "write") as database:
        store.store_chunk(database, building.begin(database, job, True).id, 0, job.solve(0))
    assert trajcat.run(plan, dry_run=True, replace=True).status[0] == "unfinished"
