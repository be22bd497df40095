"""`to_qtable`, and ECSV, FITS and VOTable files, read back by astropy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.io import votable
from astropy.table import QTable
from astropy.time import Time

import trajcat
from trajcat.columns.registry import COLUMNS, TABLES
from trajcat.db.schema import view_columns
from trajcat.exports import formats
from trajcat.exports.formats import write_table
from trajcat.products import PRODUCTS

GRID = {"launch": "2026-10-30T06:00:00.000001..2026-11-05", "flight": "20..320", "flight_step": 50}
SAMPLES = {
    "float": 1.5,
    "small": 1,
    "integer": 1,
    "text": "a",
    "boolean": True,
    "date": pd.Timestamp("2040-01-01"),
}


def read(path):
    return QTable.read(path, **({"astropy_native": True} if path.endswith("fits") else {}))


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_column_has_the_meaning_of_its_own_table(table):
    """With the columns that `export` writes, which are all but the derived ones."""
    columns = [column for column in view_columns(table) if column not in table.derived]
    found = trajcat.to_qtable(pd.DataFrame({column.name: [SAMPLES[column.kind]] for column in columns}))
    assert [each.info.description for each in found.itercols()] == [column.meaning for column in columns]


def test_a_few_columns_are_enough_to_tell_their_table():
    def meaning(*names):
        return trajcat.to_qtable(pd.DataFrame(dict.fromkeys(names, (1.0,))))[names[0]].info.description

    of_flights, of_transfers = (TABLES[name].pick("inclination_deg")[0] for name in ("flights", "transfers"))
    assert meaning("inclination_deg", "periapsis_km", "mine") == of_flights.meaning
    assert meaning("inclination_deg", "perihelion_au") == of_transfers.meaning != of_flights.meaning


def test_every_column_of_the_registry_gets_its_unit_and_may_be_missing():
    frame = pd.DataFrame({name: pd.Series([SAMPLES[each.kind], None]) for name, each in COLUMNS.items()})
    table = trajcat.to_qtable(frame)
    for name, column in COLUMNS.items():
        assert table[name].info.description == column.meaning
        if column.unit in ("TDB", "UTC", "JD TDB"):
            assert (table[name].scale, list(table[name].mask)) == (column.unit[-3:].lower(), [False, True])
        elif column.kind != "text":
            assert isinstance(table[name], u.Quantity) == bool(column.unit), name
    assert table["c3_km2_s2"][0] == 1.5e6 * u.J / u.kg
    assert table["transfer_time_hours"][0] == 90 * u.min
    assert table["perihelion_au"].unit == u.au


def test_a_result_keeps_its_values_and_remarks_and_shares_no_memory():
    frame = trajcat.transfers("mars", **GRID)
    frame.attrs["remarks"] = ["Stale."]
    table = trajcat.to_qtable(frame)
    assert (table.colnames, table.meta) == (list(frame), {"remarks": ["Stale."]})
    assert table["launch_date"][0].isot == "2026-10-30T06:00:00.000001"
    flights = (table["arrival_date"] - table["launch_date"]).to(u.day)
    assert u.allclose(flights, table["flight_time_days"], atol=1 * u.us, rtol=0)
    table["c3_km2_s2"][0] *= 2
    assert table["c3_km2_s2"][0].value == 2 * frame.c3_km2_s2[0]


def test_any_query_on_any_database(db):
    trajcat.generate("mars", **GRID, db=db)
    sql = (
        "select launch_date, count(*) as n, min(c3_km2_s2) as c3_km2_s2 from transfers group by 1 order by 1"
    )
    rows = trajcat.query(sql, db=db)
    table = trajcat.to_qtable(rows.set_index("launch_date"))
    assert (table["launch_date"].scale, table["n"][0], table["c3_km2_s2"].unit) == (
        "tdb",
        7,
        u.km**2 / u.s**2,
    )
    assert trajcat.to_qtable(rows.iloc[0])["c3_km2_s2"] == table["c3_km2_s2"][0]
    assert trajcat.to_qtable(rows.head(0)).colnames == table.colnames


def test_what_is_no_result_is_refused():
    with pytest.raises(trajcat.InputError, match="frame: That is a tuple"):
        trajcat.to_qtable(trajcat.lambert([1, 0, 0], [0, 1, 0], 1, 1))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    db = tmp_path_factory.mktemp("exports") / "exports.duckdb"
    trajcat.generate("mars", **GRID, name="=é火, <a> #1", db=db)
    trajcat.launch(catalog="=é火, <a> #1", length=2, site="cape", azimuth="90..100", db=db)
    return db


@pytest.mark.parametrize("ending", ["ecsv", "fits", "vot"])
@pytest.mark.parametrize("name", ["transfers", *PRODUCTS["transfers"].other_tables])
def test_a_file_reads_back_with_every_digit_unit_and_time_scale(stored, name, ending):
    done = trajcat.export("=é火, <a> #1", f"rows.{ending}", table=name, db=stored)
    trajcat.export("=é火, <a> #1", "rows.parquet", table=name, db=stored)
    expected, found = trajcat.to_qtable(rows := pd.read_parquet("rows.parquet")), read(f"rows.{ending}")
    assert (found.colnames, len(found)) == (expected.colnames, done.row_count[0])
    for column in expected.colnames if len(found) else ():
        values, wanted = found[column], expected[column]
        if rows[column].isna().all() and not isinstance(wanted, u.Quantity):
            assert (
                values.mask.all() if hasattr(values, "mask") and np.any(values.mask) else set(values) == {""}
            )
        elif isinstance(wanted, Time):
            if ending == "vot":
                document = votable.parse("rows.vot", verify="exception")
                [system] = (s for s in document.time_systems if document.get_field_by_id(column).ref == s.ID)
                values = Time(list(values), scale=system.timescale.lower())
            assert values.scale == wanted.scale
            assert np.abs(values.jd1 - wanted.jd1 + (values.jd2 - wanted.jd2)).max() * 86400 < 1e-9
        elif isinstance(wanted, u.Quantity):
            assert values.unit == wanted.unit
            np.testing.assert_array_equal(np.ma.filled(values.value, np.nan), wanted.value)
        elif column == "catalog" and ending == "fits":
            assert values[0] == r"=\xe9\u706b, <a> #1"
            assert sum("letters in catalog" in remark for remark in done.attrs["remarks"]) == 1
        elif column == "best" and ending == "fits":
            assert values.tolist() == [text.replace("∞", r"\u221e") for text in wanted]
        else:
            assert values.tolist() == wanted.tolist()


@pytest.mark.parametrize("ending", ["ecsv", "fits", "vot"])
@pytest.mark.parametrize("body", ["mars", "Šteins"])
def test_a_missing_text_reads_back_blank(body, ending):
    write_table(pd.DataFrame({"event": ["flyby", "dsm"], "body": [body, None]}), Path(f"rows.{ending}"))
    first, second = read(f"rows.{ending}")["body"].tolist()
    assert (first[-3:], second or "") == (body[-3:], "")


def test_too_many_rows_are_refused_before_any_is_written(stored, monkeypatch):
    monkeypatch.setattr(formats, "MAX_ROWS", dict.fromkeys(formats.MAX_ROWS, 10))
    with pytest.raises(
        trajcat.InputError, match=r"42 rows or more, and the limit for .fits is 10. Write .parquet"
    ):
        trajcat.export("=é火, <a> #1", "rows.fits", db=stored)
    assert not list(Path().iterdir())
