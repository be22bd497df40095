import gzip
import json
from dataclasses import replace
from math import radians

import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.writers import (
    ANY_CONIC,
    AU_KM,
    ELLIPSES,
    Orbit,
    comet_els,
    eight_lines,
    horizons,
    load,
    look_up,
    mpc_json,
    mpcorb,
    query_csv,
    sample,
    save,
)
from trajcat.bodies.elements.epochs import calendar_jd
from trajcat.bodies.elements.names import unpack
from trajcat.bodies.elements.read import read_elements
from trajcat.errors import InputError

EROS = Orbit()
COMET = Orbit(name="C/2026 A1 (Test)")
SHAPE = ["q_au", "e", "i_deg", "node_deg", "peri_deg"]
ANGLES = f"{EROS.i},{EROS.node},{EROS.peri}"
PLAIN = f"name,q,e,i,om,w,tp\nEros,{EROS.q},{EROS.e},{ANGLES},{EROS.tp}\n"


def assert_is_eros(rows):
    [row] = rows.to_dict("records")
    assert [row[name] for name in SHAPE] == pytest.approx(
        [EROS.q, EROS.e, EROS.i, EROS.node, EROS.peri], rel=1e-7
    )
    assert row["tp_jd"] == pytest.approx(EROS.tp, abs=1e-4)


@pytest.mark.parametrize(
    ("file", "bodies", "name", "q_au", "tp_jd"),
    [
        ("mpc_CometEls.txt", 923, "C/1995 O1 (Hale-Bopp)", 0.896229, 2450537.2452),
        ("mpc_MPCORB_excerpt.DAT", 4, "(1) Ceres", 2.5530055, 2458240.497),
        ("mpc_nea_extended_mini.json", 3, "433 Eros (A898 PA)", 1.1334212, 2458516.13308),
        ("sbdb_lookup_67P_phys.json", 1, "67P/Churyumov-Gerasimenko", 1.2432656, 2457247.58866),
        ("sbdb_lookup_99942_phys.json", 1, "99942 Apophis (2004 MN4)", 0.7460523, 2461042.91824),
        ("horizons_ceres_elements_range.txt", 1, "1 Ceres (A801 AA)", 2.5490122, 2459920.52517),
    ],
)
def test_real_files_are_read_whole(file, bodies, name, q_au, tp_jd):
    read = read_elements(sample(file))
    first = read.orbits.table.to_pylist()[0]
    assert (len(read.orbits), read.skipped, first["small_body"]) == (bodies, "", name)
    assert first["q_au"] == pytest.approx(q_au, abs=2e-7)
    assert first["tp_jd"] == pytest.approx(tp_jd, abs=1e-3)
    assert not first["is_coarse"]


@pytest.mark.parametrize("form", ANY_CONIC | ELLIPSES)
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: "\ufeff" + text.replace("\n", "\r\n"),
        lambda text: f"\n\n{text.strip()}",
        lambda text: text.replace("\n", "  \r"),
        lambda text: "```text\n{}\n```\n".format(text.replace("  ", " \N{NO-BREAK SPACE}")),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(form, saved):
    text = (ANY_CONIC | ELLIPSES)[form](COMET)
    pd.testing.assert_frame_equal(load(saved(text)), load(text))


@pytest.mark.parametrize(
    "text",
    [
        f"Name,Q,E,I,OM,W,TP\nEros,{EROS.q},{EROS.e},{ANGLES},{EROS.tp}",
        f"name,Q,q,e,incl,Omega,w,Tp_jd\nEros,1.78,{EROS.q},{EROS.e},{ANGLES},{EROS.tp}",
        f"name,Q,a,e,i,Ω (°),ω (°),M,epoch\nEros,1.78,{EROS.a},{EROS.e},{ANGLES},{EROS.m},2026-06-09",
        f"name,a,e,i,node,omega,M,epoch.mjd\nEros,{EROS.a},{EROS.e},{ANGLES},{EROS.m},61200",
        f"ObjID,a,e,inc,node,argPeri,ma,epochMJD_TDB\nEros,{EROS.a},{EROS.e},{ANGLES},{EROS.m},61200",
        f"name,a,e,i,node,peri,M,epoch\nEros,{EROS.a},{EROS.e},{ANGLES},{EROS.m},K2669",
        f"name,q (km),e,i,om,w,tp_cal\nEros,{EROS.q * AU_KM},{EROS.e},{ANGLES},2026-02-17.3331",
        f"name,q,e,i,om,w,tp\nEros,{EROS.q},{EROS.e},{ANGLES},20260217.3331",
        f"name,q,e,i_rad,om_rad,w_rad,tp\nEros,{EROS.q},{EROS.e},"
        f"{radians(EROS.i)},{radians(EROS.node)},{radians(EROS.peri)},{EROS.tp}",
        "My targets\n\n" + PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t"),
        PLAIN.replace("name", "origin,format,date,name").replace("Eros", "earth,long,unknown,Eros"),
        "# Least geocentric distances, ICRF\n" + PLAIN,
        "Elements: e, q and so on\n# " + PLAIN.replace(",", "  "),
        PLAIN.replace(",", " | ").replace("\n", "\n---|---|---|---|---|---|---\n", 1),
        PLAIN.replace("\n", "\n-,[km],,°,(deg),degrees,JD\n", 1).replace(f"{EROS.q}", f"{EROS.q * AU_KM}"),
        PLAIN.replace(",tp", ",T").replace(f"{EROS.tp}", "17/02/2026 07:59:39.84"),
        PLAIN.replace(",tp", ",tp (UTC)").replace(f"{EROS.tp}", "2026-02-17 07:58:30.66"),
        f"name,a,ecc,inc,raan,argp,nu,date\nEros,{EROS.a},{EROS.e},{ANGLES},0,{EROS.tp}",
        PLAIN.replace("1.133421", "１．１３３４２１"),
    ],
)
def test_columns_are_known_by_heading_and_unit(text):
    assert_is_eros(load(text))


def test_three_decimals_after_a_comma_are_no_thousands():
    assert load("name;q;e;i;om;w;tp\nEros;1,133;0,2227;10,829;304,303;178,845;2461088,8").q_au[0] == 1.133


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Dear reader,\nthis is a letter.", "no format"),
        (b"PK\x03\x04" + bytes(99), "a ZIP archive"),
        ("<!DOCTYPE html><title>404</title>", "a web page"),
        ('{"near_earth_objects": [{"name": "Eros"}]}', "JSON, but no record in it has orbital elements"),
        ("# %ECSV 1.0\n# ---\n# datatype: [\n", "astropy cannot read orbits.txt as a table in ECSV"),
        ('<VOTABLE><STREAM href="rows.bin"/></VOTABLE>', "only links to its rows"),
        ("JPL/HORIZONS\n No matches found.\n", "no table and no elements. It ends: 'No matches found.'"),
        (
            PLAIN.replace("\n", "\n,s,,deg,deg,deg,\n", 1),
            "q of orbits.txt is in 's', which is no unit of the peri",
        ),
        (eight_lines(EROS).replace("T 2026", "Perigee 2026"), "it has a perigee"),
        ("name,q,e,i,om,w,tp\n", "no usable orbit"),
        (PLAIN.replace(",w,", ",x,"), "no column for the argument of perihelion"),
        (PLAIN.replace(",tp", ",ma"), "no column for the epoch"),
        (PLAIN.replace(",q,", ",Q,"), "no column for the perihelion distance"),
        (PLAIN.replace(",q,", ",q (miles),"), "no column for the perihelion distance"),
        (PLAIN.replace("name", "e"), "two columns for the eccentricity"),
        (PLAIN.replace("1.133421", "169557368.1"), "line 2: its perihelion distance is not from"),
        (PLAIN.replace("2461088.8331", "61088.3331"), "end its heading in _mjd"),
        (PLAIN.replace("2461088.8331", "03/04/2026"), "ambiguous"),
        (PLAIN.replace("2461088.8331", "2026-02-30.5"), "no day 30.5"),
        (PLAIN.replace(ANGLES, "0.189,5.311,3.121"), "may be radians"),
        ('{"q": 1, "e": 0.1, "i": 0.18, "om": 5.3, "w": 3.1, "tp": 2461000}', "may be radians"),
        (PLAIN.replace(",i,", ",i_rad,"), "some with no unit"),
        (PLAIN.replace("0.222741", "-0.2"), "eccentricity"),
        (PLAIN.replace("10.8287", "190"), "inclination"),
        (PLAIN.replace(",q,", ",a,").replace("0.222741", "1.2"), "does not fit its eccentricity"),
        (PLAIN.replace("name", "a").replace("Eros", "2.5"), "disagree"),
        (PLAIN.replace("Eros", "Eros, the"), "8 cells under 7 headings"),
        (
            PLAIN.replace("name", "center").replace("Eros", "SSB"),
            "no epoch, which elements about another centre need",
        ),
        (PLAIN.replace("name", "frame").replace("Eros", "galactic"), "frame 'galactic'"),
        (PLAIN.replace("name", "equinox").replace("Eros", "J2026.4"), "equinox 'J2026.4'"),
        (look_up(EROS).replace("J2000", "of date"), "equinox 'of date'"),
        (look_up(EROS).replace('"name": "q"', '"units": "km", "name": "q"'), "disagree"),
        (json.dumps({"message": "specified object was not found"}), "not found"),
        (mpc_json(EROS).replace('"Node"', '"Other"'), "record 1: it has no ascending node"),
        (mpc_json(EROS)[:-2], "cut short"),
        ("[" * 100_000, "nested too deeply"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "Cannot read"),
        (horizons(EROS, centre="Earth (399)"), "centre 'Earth .399.', and so are no orbit about the Sun"),
        (horizons(EROS, centre="Ceres (2000001)"), "which DE440 does not hold"),
        (horizons(EROS, frame="ICRF\nCoordinate systm: Body Mean Equator and Node of Date"), "Node of Date"),
        (horizons(EROS, units="LY-Y"), "units"),
        (horizons(EROS).replace("osculating elements", "spherical coordinates"), "type"),
        (horizons(EROS).replace("Center body", "Other"), "does not state its centre"),
        (horizons(EROS).replace("$$EOE", ""), "cut short"),
    ],
    ids=lambda value: repr(value[:25]),
)
def test_what_cannot_be_used_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


def test_a_legacy_code_page_is_read_and_the_guess_shown(caplog):
    assert load(PLAIN.replace("Eros", "Šteins").encode("cp1252")).small_body[0] == "Šteins"
    assert "Windows-1252. If 'Šteins' is misspelt" in caplog.text


@pytest.mark.parametrize("form", ANY_CONIC | ELLIPSES)
def test_a_format_with_one_kind_of_elements_assumes_nothing(form):
    read = read_elements(save((ANY_CONIC | ELLIPSES)[form](COMET)))
    assert (read.assumed, read.skipped, len(read.orbits)) == ("", "", 1)


def test_bodies_may_be_the_keys_of_a_json_record():
    orbit = {"q": EROS.q, "e": EROS.e, "i": EROS.i, "om": EROS.node, "w": EROS.peri, "tp": EROS.tp}
    rows = load(json.dumps({"name": "my list", "orbits": {"Eros": orbit, "Twin": orbit}}))
    assert rows.small_body.tolist() == ["Eros", "Twin"]


def test_an_older_horizons_header_is_read():
    assert_is_eros(
        load(
            horizons(
                EROS, frame="ICRF/J2000.0\nCoordinate systm: Ecliptic and Mean Equinox of Reference Epoch"
            )
        )
    )


def test_bad_rows_are_counted_and_the_first_named_by_line(caplog):
    good = [mpcorb(replace(EROS, name=f"({n})")) for n in range(3)]
    bad = [" " + good[0], good[0][:90] + "\n", good[0].replace("0.2227410", "0.22x7410"), "rubbish\n"]
    rows = load(
        "".join(["The header\n", "-" * 160 + "\n", good[0], bad[0], "\n", good[1], *bad[1:], good[2]])
    )
    assert rows.small_body.tolist() == ["(0)", "(1)", "(2)"]
    assert "Skipped 4 unreadable rows" in caplog.text
    assert [line.split(":")[0] for line in caplog.messages[0].splitlines()[1:]] == [
        "  line 4",
        "  line 7",
        "  line 8",
    ]


def test_line_numbers_run_on_through_a_large_file(caplog):
    rows = [mpcorb(replace(EROS, name=f"({n})")) for n in range(25_000)]
    rows[24_000] = "rubbish\n"
    assert len(load("".join(rows))) == 24_999
    assert "line 24001:" in caplog.text


def test_a_comet_needs_no_epoch_or_magnitude():
    [row] = load(comet_els(COMET).replace("20260609  11.0  4.0", " " * 19)).to_dict("records")
    assert pd.isna([row["epoch_jd"], row["h_mag"]]).all()
    assert row["small_body"] == COMET.name


def test_a_row_of_mpcorb_without_a_name_is_named_from_its_packed_one():
    assert load(mpcorb(EROS, "K12TN1P")[:103]).small_body[0] == "2012 TP231"


def test_control_characters_leave_a_name():
    assert load(mpc_json(replace(EROS, name="\x1b[32mEros\x1b[0m\0"))).small_body[0] == "Eros"


@pytest.mark.parametrize(
    ("packed", "name"),
    [
        *[("00433", "(433)"), ("A0345", "(100345)"), ("z9999", "(619999)"), ("~0000", "(620000)")],
        *[("~AZaz", "(3140113)"), ("PLS6344", "6344 P-L"), ("J95X00A", "1995 XA"), ("K07Tf8A", "2007 TA418")],
        ("_QC0000", "2026 CA620"),
    ],
)
def test_packed_designations(packed, name):
    assert unpack(packed) == name


@pytest.mark.parametrize(
    ("date", "jd"),
    [
        ((2000, 1, 1.5), 2451545.0),
        ((1582, 10, 15), 2299160.5),
        ((1582, 10, 4), 2299159.5),
        ((-4712, 1, 1.5), 0.0),
    ],
)
def test_old_dates_are_julian(date, jd):
    assert calendar_jd(*date) == jd


@pytest.mark.parametrize(
    ("orbit", "is_coarse"),
    [
        (EROS, False),
        (replace(EROS, e=1.0), False),
        (replace(EROS, e=0.9227, q=1.133), True),
        (replace(EROS, i=10.83, node=304.3, peri=178.85), True),
    ],
)
def test_rounded_elements_are_marked(orbit, is_coarse):
    assert load(query_csv(orbit)).is_coarse[0] == is_coarse


def test_the_epoch_of_openorb_is_a_modified_julian_date():
    codes = ["0001", "0002", "0003", "0004", "0005", "0006", "0007", "0074", "0036"]
    rule = "#" + "".join(f"-----{code}-----<>" for code in codes)
    openorb = f"# Number a e i node peri M Epoch H\n{rule}\nEros 1.458 0.2227 10.83 304.3 178.9 110.8 61000.0 10.4\n"
    table = "name,a,e,i,om,w,ma,epoch\nEros,1.458,0.2227,10.83,304.3,178.9,110.8,2461000.5\n"
    found, expected = (trajcat.states("Eros", "2027-01-01", elements=save(text)) for text in (openorb, table))
    assert found.x_km[0] == pytest.approx(expected.x_km[0], abs=0.1)  # TT is within 2 ms of TDB


def test_json_of_no_known_shape_is_refused_since_a_frame_may_lie_anywhere_in_it():
    orbit = {
        "name": "Eros",
        "q": EROS.q,
        "e": EROS.e,
        "i": EROS.i,
        "om": EROS.node,
        "w": EROS.peri,
        "tp": EROS.tp,
    }
    with pytest.raises(InputError, match="Give a list of flat records"):
        load(json.dumps({"about": {"axes": {"frame": "ICRF"}}, "orbits": [orbit]}))


@pytest.mark.parametrize("word", ["equatorial", "barycentric"])
def test_a_title_decides_no_frame_but_may_leave_it_in_doubt(word):
    assert load(f"Heliocentric ecliptic elements\n{PLAIN}").equals(load(PLAIN))
    with pytest.raises(InputError, match=f"A title line of .* says '{word}'"):
        load(f"My {word} elements\n{PLAIN}")


@pytest.mark.parametrize("name", ["Ω", "Brønsted", "úmcb星nk"])
def test_a_short_file_with_an_unusual_letter_is_not_taken_for_another_encoding(name):
    assert load(PLAIN.replace("Eros", name).encode()).small_body[0] == name
