"""Every database gives the same answers, in the same types."""

from datetime import datetime

import pandas as pd
import pyarrow as pa
import pytest
import sqlalchemy as sa
from pandas.testing import assert_frame_equal

import trajcat
from tests.db import samples
from trajcat.columns.registry import TABLES
from trajcat.db import schema, store
from trajcat.db.arrow import text_dtype
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database

VENUS = {"launch": "1965-11-25..1965-12-15", "flight": "20..220", "name": "v"}
QUERIES = [
    "select * from transfers where launch_date = '1965-12-09' order by flight_time_days",
    "select * from transfers where c3_km2_s2 < 0",
    "select count(*) as n from transfers where launch_date between '1965-12-01' and '1965-12-03'",
    "select aphelion_au from transfers where aphelion_au is null",
    "select near_ridge as r, launch_date as d from transfers where near_ridge order by d, flight_time_days",
    "select min(launch_date) as first, max(c3_km2_s2) as c3 from minimum_energy; -- a remark",
    "select sum(row_count) as n, avg(row_count) as mean, 1 as one, 2.5 as half, '5%' as text from catalogs",
    "select transfer_type, count(*) as n from transfers where catalog like 'v%' group by 1 order by 1",
    "with p as (select * from launch_periods) select * from p order by transfer_type, length_days",
]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "v.duckdb"
    return path, trajcat.generate("venus", **VENUS, db=path)


def test_a_real_catalog_reads_the_same(db, reference, tmp_path):
    path, best = reference
    assert_frame_equal(trajcat.generate("venus", **VENUS, db=db), best, check_exact=True)
    for query in QUERIES:
        got, wanted = trajcat.sql(query, db=db), trajcat.sql(query, db=path)
        derived = [column.name for column in TABLES["transfers"].derived if column.name in wanted]
        assert_frame_equal(
            got.drop(columns=derived), wanted.drop(columns=derived), check_exact=True, obj=query
        )
        assert_frame_equal(got, wanted, rtol=1e-9, obj=query)  # each database has its own sines and dates
    assert len(trajcat.sql(QUERIES[0], db=db)) == 201
    for table in ("transfers", "minimum_energy", "body_states"):
        trajcat.export("v", "got.csv", table=table, db=db)
        trajcat.export("v", "wanted.csv", table=table, db=path)
        got, wanted = (pd.read_csv(tmp_path / name, dtype=str) for name in ("got.csv", "wanted.csv"))
        derived = [column.name for column in TABLES["transfers"].derived if column.name in wanted]
        assert_frame_equal(got.drop(columns=derived), wanted.drop(columns=derived))
        assert_frame_equal(got[derived].astype(float), wanted[derived].astype(float), rtol=1e-9)


def test_built_queries_give_the_same_types(db, reference):
    trajcat.generate("venus", **VENUS, db=db)

    def answers(location):
        with open_database(location) as database:
            rows = find_catalog(database, "v").rows("transfers")
            c = rows.selected_columns
            totals = (
                sa.func.sum(c.transfer_type * 100),
                sa.func.max(c.launch_date),
                sa.func.min(c.transfer_type),
            )
            queries = [
                rows.where(c.launch_date == datetime(1965, 12, 9), c.transfer_type.in_([1, 2])),
                rows.where(c.launch_date <= pd.Timestamp("1965-11-26")),
                rows.where(sa.false()),
                rows.with_only_columns(*totals, sa.func.count()),
                rows.with_only_columns(*totals).where(sa.false()),
                rows.with_only_columns((c.c3_km2_s2 < 20).label("cheap"), sa.literal("x").label("x")),
            ]
            return [database.read(query) for query in queries]

    for got, wanted in zip(answers(db), answers(reference[0]), strict=True):
        assert_frame_equal(got, wanted, check_exact=True)


@pytest.mark.parametrize("nulls", [0.0, 0.3, 1.0])
def test_every_value_comes_back_bit_for_bit(db, nulls):
    with open_database(db, "create") as database:
        draft = store.begin(database, samples.recipe(chunk_count=0), False)
        tables = {
            name: samples.rows(name, 2500 if name == "transfers" else 9, nulls=nulls)
            for name in schema.stored
        }
        catalog = samples.finish(database, draft.id, tables)
        for name, rows in tables.items():
            with database.stream(catalog.rows(name)) as batches:
                back = batches.read_all()
            assert back.schema == rows.schema
            assert _bits(back) == _bits(rows)


def _bits(rows):
    columns = [c.combine_chunks().view(pa.int64()) if c.type == pa.float64() else c for c in rows.columns]
    return sorted(map(repr, zip(*(column.to_pylist() for column in columns), strict=True)))


def test_every_view_has_its_columns_when_empty(db):
    with open_database(db, "create"):
        pass
    for name, table in TABLES.items():
        frame = trajcat.sql(f"select * from {name}", db=db)
        assert list(frame) == [column.name for column in schema.view_columns(table)]
        texts = [column.name for column in schema.view_columns(table) if column.kind == "text"]
        assert [key for key, kind in frame.dtypes.items() if kind in (object, text_dtype())] == texts


@pytest.mark.parametrize("db", ["duckdb", "postgresql"], indirect=True)
def test_views_carry_comments(db):
    with open_database(db, "create"):
        pass
    query = "select comment from duckdb_columns() where table_name = 'transfers' and column_name = 'dla_deg'"
    if "://" in db:
        query = """select col_description(attrelid, attnum) from pg_attribute
            where attrelid = 'transfers'::regclass and attname = 'dla_deg'"""
    assert trajcat.sql(query, db=db).iloc[0, 0].endswith("on the Earth's equator. [deg]")


@pytest.mark.parametrize(
    "query",
    [
        "delete from stored_catalogs",
        "/* select */ drop view transfers",
        "select 1; delete from stored_catalogs",
        "select 1; commit; delete from stored_catalogs",
        "explain select 1; commit; delete from stored_catalogs",
        "explain analyze delete from stored_catalogs",
        "with x as (select 1) delete from stored_catalogs",
        "with x as (delete from stored_catalogs returning id) select * from x",
        "select * into copied from stored_catalogs",
        "attach 'other.db' as other",
        "vacuum into 'other.db'",
        "",
    ],
)
def test_sql_only_reads(query, filled, tmp_path):
    with pytest.raises(trajcat.TrajcatError):
        trajcat.sql(query, db=filled)
    assert len(trajcat.sql("select * from transfers", db=filled)) == 200
    assert not list(tmp_path.iterdir())


def test_sql_explains_and_names_a_wrong_column(filled):
    assert len(trajcat.sql("explain select * from transfers", db=filled))
    with pytest.raises(trajcat.DatabaseError, match="c4"):
        trajcat.sql("select c4 from transfers", db=filled)


@pytest.fixture(scope="module")
def filled(module_db):
    with open_database(module_db, "create") as database:
        samples.publish(database, samples.recipe())
    return module_db
