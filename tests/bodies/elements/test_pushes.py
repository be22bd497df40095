"""A body's own push and its condition code, wherever a file has them."""

import json

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.writers import load, sample, save
from trajcat.bodies.elements.read import read_elements
from trajcat.errors import InputError

PUSH = ["a1_au_d2", "a2_au_d2", "a3_au_d2", "aln", "r0_au", "nm", "nn", "nk", "dt_days"]
HEAT, ICE = [1, 1, 2, 5.093, 0], [0.1112620426, 2.808, 2.15, 5.093, 4.6142]
HEADINGS, ORBIT = "epoch,a,e,i,om,w,ma", "2461000.5,1.458121,0.222836,10.8285,304.2701,178.9298,310.5543"
OEF = "refsys = ECLM J2000\nEND_OF_HEADER\n99942\n KEP 0.92 0.19 3.3 203.9 126.7 312.8\n MJD 61000 TDT\n"
LINES = """Orbital elements:  Thing
   Perihelion 2022 Oct 20.35345 TT
{}Epoch 2023 Jul 14.0 TT = JDT 2460139.5
M   8.47557165               (J2000 ecliptic)
n   0.03178579     Peri.   93.43502
a   9.86992906     Node   122.98057
e   0.8012000      Incl.   15.61214
P  31.01           H 17.33  G  0.15   U  6.2
{}"""


def first(name):
    return read_elements(sample(name)).orbits.table.to_pandas().iloc[0]


@pytest.mark.parametrize(
    ("name", "push"),
    [
        ("asteroids/replies/sbdb_99942.json", [5e-13, -2.901766637e-14, 0, *HEAT, 0]),
        ("field/horizons_vectors_apophis.txt", [4.999999874e-13, -2.90176672e-14, 0, *HEAT, 0]),
        (
            "asteroids/replies/sbdb_67P_2010.json",
            [1.066669918e-9, -3.689152187e-11, 2.483436017e-10, *ICE, 35.0714245],
        ),
        ("asteroids/replies/sbdb_433.json", [np.nan] * 9),
    ],
)
def test_jpls_files(name, push):
    np.testing.assert_allclose(first(name)[PUSH].astype(float), push, rtol=1e-8)


@pytest.mark.parametrize(
    ("text", "push"),
    [
        (f"name,{HEADINGS},A2\nEros,{ORBIT},-2e-14", [0, -2e-14, 0, *HEAT, 0]),
        (f"name,{HEADINGS},A1,DT\n2P/Encke,{ORBIT},1e-10,3", [1e-10, 0, 0, *ICE, 3]),
        (f"name,{HEADINGS},A1 (au/d^2),NM\nEros,{ORBIT},1e-10,3", [1e-10, 0, 0, *ICE[:2], 3, *ICE[3:], 0]),
        (
            f"name,{HEADINGS},A2\nEros,{ORBIT},-2.5E-14".replace(",", ";").replace(".", ","),
            [0, -2.5e-14, 0, *HEAT, 0],
        ),
        (f"name,{HEADINGS},A1,DT\nEros,{ORBIT},,3", [np.nan] * 9),
        (f"name,{HEADINGS},dt\nEros,{ORBIT},soon", [np.nan] * 9),
        (OEF + " NGR 0.0 -2.9E-04\n", [0, -2.9e-14, 0, *HEAT, 0]),
        (
            LINES.format("A1: 1.5e-9 +/- 1e-11   A2: -2e-10 AU/day^2 [1/r^2]\n", ""),
            [1.5e-9, -2e-10, 0, *HEAT, 0],
        ),
        (LINES.format("", "From 99 observations. A1 = +0.13, A2 = +0.0105."), [1.3e-9, 1.05e-10, 0, *ICE, 0]),
    ],
)
def test_other_files(text, push):
    np.testing.assert_allclose(load(text)[PUSH].iloc[0].astype(float), push, rtol=1e-12)


def test_the_mpcs_yarkovsky_term_and_code():
    reply = json.loads(sample("field/mpc_orb_aten.json").read_text())
    orbit = reply[0] if isinstance(reply, list) else reply
    orbit = orbit["mpc_orb"][0] if "mpc_orb" in orbit else orbit
    orbit["orbit_fit_statistics"] = {"U_param": 2.0}
    [row] = load(json.dumps(reply)).itertuples()
    assert (row.a2_au_d2, row.nm, row.condition_code) == (pytest.approx(-1.55008e-14, rel=1e-6, abs=0), 2, 2)


def test_a_push_in_other_units_is_refused():
    with pytest.raises(InputError, match="not in au/d²"):
        load(f"name,{HEADINGS},A1\n2P/Encke,{ORBIT},0.13")


def test_a_term_that_is_not_modelled_is_named():
    rows = trajcat.states("Bennu", "2012-01-01", elements=sample("asteroids/replies/sbdb_101955.json"))
    assert "fitted with AMRAT, RHO, which trajcat does not model" in rows.attrs["remarks"][0]
    header = sample("field/horizons_vectors_apophis.txt").read_text()
    assert load(header).unmodelled.isna().all()
    assert set(load(header.replace("AMRAT=  0. ", "AMRAT= 3E-4")).unmodelled) == {"AMRAT"}
    assert load(OEF + " NGR 0.39 -5.4E-02\n").unmodelled.item() == "AMRAT"


def test_condition_codes():
    codes = read_elements(sample("asteroids/mpc_NEA_2019.txt")).orbits.column("condition_code").to_pandas()
    assert (codes.isna().sum(), (codes == 0).sum(), (codes == 9).sum()) == (7, 1704, 472)
    assert first("asteroids/replies/sbdb_2024YR4.json").condition_code == 3
    assert first("field/findorb.txt").condition_code == 9
    assert first("mpc_nea_extended_mini.json").condition_code == 0
    assert load(LINES.format("", "")).condition_code.item() == 6
    assert pd.isna(
        load(f"name,{HEADINGS},u\nEros,{ORBIT},7").condition_code.item()
    )  # the argument of latitude


@pytest.mark.parametrize("ending", ["csv", "parquet", "ecsv", "xlsx", "json"])
def test_stored_orbits_read_back_whole(ending):
    terms = "A1,A2,A3,DT,condition_code,unmodelled"
    elements = save(f"name,{HEADINGS},{terms}\n2P/Encke,{ORBIT},1e-10,2e-11,-3e-11,4,6,AMRAT")
    grid = {"launch": "2026-01-20..2026-01-30", "flight": "330..360", "name": "one"}
    trajcat.generate("2P", elements=elements, **grid)
    trajcat.export("one", f"used.{ending}", table="elements")
    before, after = (
        read_elements(elements.with_name(name)).orbits.table.to_pandas()
        for name in ("orbits.txt", f"used.{ending}")
    )
    pd.testing.assert_frame_equal(before, after, rtol=1e-14, atol=0)
