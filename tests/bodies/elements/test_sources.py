"""Several files at once, tables in memory, and the files that astropy and pandas save."""

import pickle
from dataclasses import replace
from pathlib import Path

import astropy.units as u
import pandas as pd
import pytest
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

import trajcat
from tests.bodies.elements.writers import Orbit, load, query_csv, save
from tests.support import run_python
from trajcat.bodies.elements.read import hold, read_elements
from trajcat.bodies.lookup import Ephemeris
from trajcat.errors import InputError
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.transfers.request import CatalogRequest

EROS, COMET = Orbit(), Orbit("C/2026 A1 (Test)", q=0.951234, e=1.000221, i=128.9375, tp=2461400.1234)
GRID = {"launch": "2026-01-20..2026-01-22", "flight": "330..332"}


def frame():
    rows = [
        (o.name, o.epoch, o.q, o.e, o.i, o.node, o.peri, o.tp, o.a if o.e < 1 else None)
        for o in (EROS, COMET)
    ]
    return pd.DataFrame(rows, columns=["targetname", "epoch", "q", "e", "incl", "Omega", "w", "Tp", "a"])


def quantities():
    """In other units than ours, with Times in two scales."""
    table = QTable.from_pandas(frame())
    table["q"], table["a"] = (table["q"] * u.au).to(u.Mm), MaskedColumn(table["a"], unit=u.au)
    table["incl"], table["Omega"], table["w"] = (
        (table[name] * u.deg).to(unit) for name, unit in (("incl", u.rad), ("Omega", u.arcsec), ("w", u.deg))
    )
    table["Tp"] = Time(table["Tp"] - 32.184 / 86400, format="jd", scale="tai")
    table["epoch"] = Time(table["epoch"], format="jd", scale="tdb")
    return table


def assert_same_orbits(given):
    found, expected = read_elements(given).orbits.table.to_pandas(), load(frame().to_csv())
    assert found.tp_jd.tolist() == pytest.approx(expected.tp_jd.tolist(), abs=1e-7, rel=0)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9)


@pytest.mark.parametrize(
    "table",
    [
        *(frame, quantities, lambda: Table(quantities()), lambda: frame().set_index("targetname")),
        lambda: frame().convert_dtypes(),
        lambda: frame().assign(epoch=pd.Timestamp("2026-06-09"), q=[EROS.q * u.au, COMET.q * u.au]),
    ],
)
def test_a_table_in_memory_is_read_with_its_units(table):
    assert_same_orbits(hold(table()))


@pytest.mark.parametrize("kind", ["ascii.ecsv", "fits", "parquet"])
def test_astropy_s_files_keep_their_units_and_times(kind):
    quantities().write("saved", format=kind)
    assert_same_orbits(Path("saved"))


@pytest.mark.parametrize(
    "kind",
    [
        *(
            "votable",
            "ascii",
            "ascii.csv",
            "ascii.tab",
            "ascii.ipac",
            "ascii.commented_header",
            "ascii.latex",
        ),
        *("ascii.fixed_width", "ascii.fixed_width_two_line", "ascii.rst", "ascii.mrt"),
    ],
)
def test_astropy_s_other_formats(kind):
    Table.from_pandas(frame(), units={"q": u.au, "incl": u.deg}).write("saved", format=kind)
    assert_same_orbits(Path("saved"))


@pytest.mark.parametrize("orient", ["columns", "records", "index", "split", "table"])
def test_pandas_json(orient):
    frame().to_json("saved", orient=orient)
    assert_same_orbits(Path("saved"))


def test_an_ecsv_file_reads_the_same_however_it_was_saved():
    quantities().write("saved.ecsv")
    text = Path("saved.ecsv").read_text()
    assert_same_orbits(save(f"\n{text}\n".replace("\n", "\r\n").encode("utf-16"), "again"))


def test_a_table_s_keywords_state_its_frame():
    table = quantities()
    table.meta["frame"] = "of date"
    with pytest.raises(InputError, match="QTable has the frame 'of date'"):
        read_elements(hold(table))


def test_a_time_is_not_converted_twice():
    table = quantities()
    table["timescale"] = "UTC"
    assert_same_orbits(hold(table))


def test_a_wrong_unit_or_kind_is_refused_by_name():
    table = quantities()
    table["q"] = [1, 2] * u.kg
    with pytest.raises(InputError, match="column q of QTable is in 'kg'"):
        trajcat.transfer("eros", "2026-01-25", "2027-01-08", elements=table)
    with pytest.raises(InputError, match=r"elements: That is a ndarray. Give a file's path"):
        trajcat.transfer("eros", "2026-01-25", "2027-01-08", elements=frame().to_numpy())


def test_a_table_counts_by_its_content_and_travels_to_a_worker():
    def recipe(table):
        request = prepare(CatalogRequest(target="eros", elements=table, **GRID)).request
        return prepare(pickle.loads(pickle.dumps(request))).recipe

    first = recipe(frame())
    assert first.ephemeris == "de440.bsp, DataFrame"
    assert first == recipe(frame())
    assert recipe(frame().assign(w=178.9)).changes_from(first) == ["the orbit of (433) Eros has changed"]


def test_a_file_that_is_not_used_leaves_a_request_unchanged():
    one, other = save(query_csv(EROS)), save(query_csv(COMET), "other.csv")
    recipes = [prepare(CatalogRequest(target="eros", elements=e, **GRID)).recipe for e in (one, [other, one])]
    assert recipes[0] == recipes[1]


def test_the_later_source_gives_a_body_that_two_hold(caplog):
    names = [
        "433 Eros (A898 PA)",
        "2012 TP231",
        "73P/Schwassmann-Wachmann 3-B",
        "1P/Halley",
        "2012 Guo",
        "73P/SW",
    ]
    newer = ["(433) Eros", "(900000) 2012 TP231", "73P-B/Schwassmann-Wachmann", "2688 Halley (1982 HG1)"]
    files = [
        save(query_csv(*map(Orbit, each)), name) for each, name in ((names, "old.csv"), (newer, "new.csv"))
    ]
    ephemeris = Ephemeris(elements=files)
    assert ephemeris.small_bodies.orbits.column("small_body").to_pylist() == names[3:] + newer
    assert "Both old.csv and new.csv hold 433 Eros (A898 PA) and 2 more. The later, new.csv" in caplog.text
    assert [ephemeris.body(name).sources[0].name for name in ("eros", "1P")] == ["new.csv", "old.csv"]
    with pytest.raises(InputError, match=r"matches 2 bodies of old.csv and new.csv"):
        ephemeris.body("Halley")


def test_a_source_may_be_overridden_whole():
    files = [save(query_csv(replace(EROS, node=node)), f"{node}.csv") for node in (301.5, 302.5, 303.5)]
    body = Ephemeris(elements=files).body("eros")
    assert (body.sources[0].name, body.orbits.table["node_deg"].to_pylist()) == ("303.5.csv", [303.5])


def test_bodies_without_names_are_never_taken_for_one():
    tables = [hold(frame().drop(columns="targetname").assign(w=w)) for w in (10.1, 20.1)]
    names = Ephemeris(elements=tables).small_bodies.orbits.column("small_body").to_pylist()
    assert names == ["body 1 #1", "body 2 #1", "body 1 #2", "body 2 #2"]


def test_several_epochs_of_one_name_are_one_body_unless_the_orbits_are_unlike():
    later = replace(EROS, epoch=EROS.epoch + 100, node=304.4)
    others = [replace(COMET, name="LINEAR"), replace(later, name="LINEAR")]
    ephemeris = Ephemeris(elements=save(query_csv(later, *others, EROS)))
    assert ephemeris.small_bodies.orbits.column("small_body").to_pylist() == [
        EROS.name,
        "LINEAR #1",
        "LINEAR #2",
    ]
    assert ephemeris.body("eros").orbits.table["node_deg"].to_pylist() == [EROS.node, 304.4]
    second = ephemeris.body(f"{EROS.name} #2")  # as the first release named each row
    assert (second.name, second.orbits.table["node_deg"].to_pylist()) == (f"{EROS.name} #2", [EROS.node])


def test_a_plain_file_needs_no_astropy():
    save(query_csv(EROS))
    script = "import sys, pathlib\nfrom trajcat.bodies.lookup import Ephemeris\n"
    script += "Ephemeris(elements=pathlib.Path('orbits.txt')).body('eros')\n"
    assert run_python(script + "print({'astropy', 'spiceypy'} & set(sys.modules))").stdout == "set()\n"
