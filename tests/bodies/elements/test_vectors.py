"""Bodies from state vectors, held to DE440 as SPICE reads it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import spiceypy
from hypothesis import given, settings
from hypothesis import strategies as st

import trajcat
from tests.bodies.elements.paths import J2000_JD, TOLD, VECTORS, flown, horizons_vectors, stated, table
from tests.bodies.elements.writers import AU_KM, Orbit, horizons, save
from trajcat.bodies.elements.read import parse_elements
from trajcat.bodies.lookup import Ephemeris
from trajcat.bodies.source import Told
from trajcat.errors import InputError

GM_SUN = 132712440041.279419
JD = 2461344.5 + 10 * np.arange(8.0)  # from 2026-10-31
BETWEEN = np.linspace(JD[0], JD[-1], 30)


def misses(text, jd=BETWEEN, body=4):
    """The greatest in km and in km/s."""
    found = parse_elements(text, Path("a.txt"), TOLD).orbits.states(jd - J2000_JD)[:, 0]
    miss = found - flown(jd, "J2000", body=body)[1].T
    return np.linalg.norm(miss.reshape(2, 3, -1), axis=1).max(axis=1)


@pytest.mark.parametrize("form", VECTORS)
def test_each_format_follows_the_real_path_between_its_rows(form):
    assert (misses(VECTORS[form](*flown(JD))) < [0.1, 1e-6]).all()
    assert (
        Ephemeris(elements=save(VECTORS[form](*flown(JD))), told=TOLD).body("probe").name.startswith("Probe")
    )


def test_the_error_falls_as_the_fourth_power_of_the_step():
    jd = JD[0] + np.linspace(0, 64, 200)
    coarse, fine = (misses(table(*flown(JD[0] + np.arange(0, 65, h), body=399)), jd, 399)[0] for h in (2, 1))
    assert 14 < coarse / fine < 18


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        *[("J2000", "ICRF"), ("FK4", "FK4/B1950")],
        ("J2000", "ICRF/J2000.0\nCoordinate systm: Earth Mean Equator and Equinox of Reference Epoch"),
    ],
)
@pytest.mark.parametrize(("centre", "name"), [(0, "Solar System Barycenter (0)"), (399, "Earth (399)")])
def test_a_stated_centre_and_frame_are_converted(frame, words, centre, name):
    assert misses(horizons_vectors(*flown(JD, frame, centre), centre=name, frame=words))[0] < 0.1


def test_the_ecliptic_of_1950_is_tilted_from_fk4():
    """As in Horizons. SPICE's ECLIPB1950 has the same tilt, but an equinox half an arcsecond away."""
    jd, states = flown(JD, "FK4")
    tilted = states @ spiceypy.sxform("B1950", "ECLIPB1950", 0).T
    assert misses(horizons_vectors(jd, tilted, frame="Ecliptic of B1950.0"))[0] < 0.1


@pytest.mark.parametrize(
    "write",
    [
        lambda *path: table(*path, "center,frame,jd_utc,x,y,z,vx,vy,vz", "@ssb,J2000,"),
        lambda *path: "# Centre: 500@0\n# frame = EME2000\nTime system: UTC\n" + table(*path),
        lambda *path: "# center: SSB\n# frame: ICRF\n" + table(*path).replace("jd", "JDUT"),
    ],
)
def test_a_table_may_state_them_in_columns_or_above(write):
    jd, states = flown(JD, "J2000", 0)
    assert misses(write(jd - 69.183 / 86400, states))[0] < 0.1


@settings(max_examples=25)
@given(
    st.sampled_from(",;\t| "),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Vu de Gérard\n\n", "# made today\n"]),
    st.permutations(range(len(JD))),
    st.booleans(),
)
def test_a_table_reads_the_same_however_it_was_saved(delimiter, encoding, end, title, order, has_commas):
    jd, states = flown(JD)
    text = table(jd[order], states[order]).replace(",", delimiter)
    text = title + (text.replace(".", ",") if has_commas and delimiter != "," else text)
    found = Ephemeris(elements=save(text.replace("\n", end).encode(encoding)), told=TOLD).body("Probe")
    assert found.orbits.table == parse_elements(table(jd, states), Path("a.txt"), TOLD).orbits.table


@settings(max_examples=60)
@given(
    st.sampled_from([0, 1, 1 - 1e-9, 1 + 1e-9]) | st.floats(0, 5),
    st.sampled_from([0, np.pi]) | st.floats(0, np.pi),
    st.floats(-1.7, 1.7),
    st.floats(0.1, 30),
)
def test_one_row_is_its_osculating_orbit(e, inclination, anomaly, q_au):
    p = q_au * AU_KM * (1 + e)
    position = p / (1 + e * np.cos(anomaly)) * np.array([np.cos(anomaly), np.sin(anomaly), 0])
    velocity = np.sqrt(GM_SUN / p) * np.array([-np.sin(anomaly), e + np.cos(anomaly), 0])
    axes = spiceypy.eul2m(1.0, inclination, 2.0, 3, 1, 3)
    state = np.concatenate([axes @ position, axes @ velocity])
    orbits = parse_elements(
        table(JD[:1], [state], "name,jd,x_km,y_km,z_km,vx_kms,vy_kms,vz_kms"), Path("a"), TOLD
    ).orbits
    for days in (0.0, 300.0):
        expected = spiceypy.sxform("ECLIPJ2000", "J2000", 0) @ spiceypy.prop2b(GM_SUN, state, days * 86400)
        miss = orbits.states(JD[:1] - J2000_JD + days)[:, 0, 0] - expected
        assert (np.abs(miss) < np.repeat([0.05, 1e-7], 3)).all()


@pytest.mark.parametrize(
    ("frame", "words", "centre", "name", "gm"),
    [
        ("ECLIPJ2000", "Ecliptic of J2000.0", 0, "Solar System Barycenter (0)", 1.3289051882e11),
        ("J2000", "ICRF", 10, "Sun (10)", GM_SUN),
        ("ECLIPJ2000", "Ecliptic of J2000.0", 10, "Sun (10)", GM_SUN + 1.267e8),
    ],
)
def test_elements_of_another_centre_plane_or_gm_are_converted(frame, words, centre, name, gm):
    q, e, *angles, m = spiceypy.oscelt(flown(JD[:1], frame, centre)[1][0], 0, gm)[:6]
    tp = JD[0] - m / np.sqrt(gm * ((1 - e) / q) ** 3) / 86400
    text = horizons(Orbit("Probe", q / AU_KM, e, *np.degrees(angles), tp, JD[0]), centre=name, frame=words)
    text = f"Keplerian GM : {gm:.13E} km^3/s^2\n" + text.replace(" MA,", " Other,")
    assert (misses(text, JD[:1]) < [0.01, 1e-8]).all()


def test_what_is_assumed_is_said_and_nothing_else():
    def remarks(text, **told):
        return trajcat.states("Probe", "2026-11-05", elements=save(text), **told).attrs["remarks"]

    assert remarks(horizons_vectors(*flown(JD))) == remarks(VECTORS["Sorcha"](*flown(JD))) == []
    [said] = remarks(VECTORS["au, unstated"](*flown(JD)), vector_axes="ecliptic", vector_centre="sun")
    assert "assumed TDB" in said
    [said] = remarks(horizons_vectors(*flown(JD)), vector_axes="icrf")
    assert "its own are used" in said
    [said] = remarks("# center: sun\n" + VECTORS["au, unstated"](*flown(JD)), vector_axes="ecliptic")
    assert "positions in au; velocities in au/d" in said
    [said] = remarks("name,epoch,q,e,i,om,w,tp\nProbe,2461344.5,1.1234567,0.1,10.001,20,30,2461000.5")
    assert "assumed the Sun as the centre; the J2000 ecliptic. " in said


def test_our_own_states_read_back_under_any_name():
    states = trajcat.states("mars", "2027-07-01..2027-09-30", step=5)
    states.to_csv("red.csv", index=False)
    expected = trajcat.transfer("mars", "2026-10-31", "2027-08-19").c3_km2_s2[0]
    for name, given_as in [("red", "red.csv"), ("Barsoom", states), ("body", trajcat.to_qtable(states))]:
        found = trajcat.transfer(name, "2026-10-31", "2027-08-19", elements=given_as)
        assert found.c3_km2_s2[0] == pytest.approx(expected, rel=1e-9)
        renamed = ["DataFrame does not name its body, which was taken for 'Barsoom'."]
        assert found.attrs["remarks"] == (renamed if name == "Barsoom" else [])
    with pytest.raises(InputError, match="Did you mean jupiter"):
        trajcat.transfer("jupitr", "2026-10-31", "2027-08-19", elements=states)


def test_too_long_a_step_is_said_with_about_its_error_but_not_on_a_row():
    text = horizons_vectors(*flown(JD[0] + 20 * np.arange(8), body=399))
    [said] = trajcat.states("Probe", "2026-11-05..2027-03-01", elements=save(text)).attrs["remarks"]
    assert "rows of Probe (spacecraft) (-9) are too far apart" in said
    stated_km = float(said.partition("off by ")[2].split()[0].replace(",", ""))
    assert 0.2 < stated_km / misses(text, JD[0] + np.arange(140.0), 399)[0] < 5
    assert trajcat.states("Probe", "2026-11-20", elements="orbits.txt").attrs["remarks"] == []


def test_a_date_past_the_last_row_is_refused():
    with pytest.raises(InputError, match=r"end of orbits.txt \(2026-10-31 to 2027-01-09\).\n.*longer table"):
        trajcat.transfer("Probe", "2026-06-01", "2027-01-10", elements=save(stated(*flown(JD))))


def test_a_table_too_short_for_a_years_search_says_so():
    with pytest.raises(InputError, match=r"(?s)2027-01-09\) is too short for a search.*a longer table"):
        trajcat.generate("Probe", 2026, elements=save(stated(*flown(JD))))


def test_rows_of_one_date_are_as_many_bodies():
    states = np.vstack([flown(JD[:1], body=body)[1] for body in (2, 4, 5)])
    assert len(parse_elements(table(JD[[0, 0, 0]], states), Path("a.txt"), TOLD).orbits) == 3


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text.replace("VX=", "LT="), "both positions and velocities"),
        (lambda text: text.replace("GEOMETRIC", "ASTROMETRIC"), "VEC_CORR=NONE"),
        (lambda text: text.replace("BODY CENTER", "Palomar"), "site 'Palomar'"),
        (lambda text: text.replace("Sun (10)", "Titan (606)"), "'Titan .606.', which DE440 does not hold"),
        (lambda _: "jd,x,y,z\n2461344.5,1,0,0", "no column for vx, vy, vz"),
        (lambda _: "x,y,z,vx,vy,vz\n1,0,0,0,0.02,0", "no column for the date of each state"),
        (lambda _: stated(JD, np.zeros((8, 6))), "no orbit about the Sun|perihelion distance"),
        (lambda _: "timescale: MET\n" + table(*flown(JD)), "time scale of a.txt is 'MET'"),
        (lambda _: table(*flown(JD)), "does not state the axes or the centre"),
        (lambda _: "# center: sun\n" + table(*flown(JD)), "does not state the axes of"),
        (lambda _: "# frame: ICRF\n" + table(*flown(JD)), "does not state the centre of"),
    ],
)
def test_what_cannot_be_used_is_refused_with_the_cause(spoil, cause):
    with pytest.raises(InputError, match=cause):
        parse_elements(spoil(horizons_vectors(*flown(JD))), Path("a.txt"))


def test_a_survey_on_conics_follows_a_table_and_says_where_it_ends():
    elements = [save(horizons_vectors(*flown(JD))), save(horizons(replace(Orbit(), name="Eros")), "b.txt")]
    best = trajcat.survey(
        elements, launch="2026-06-01..2026-06-03", flight="160..240", flight_step=8, two_body=True
    )
    assert "rows of Probe (spacecraft) (-9) do not reach all arrivals" in " ".join(best.attrs["remarks"])
    assert set(best.target) == {"Eros", "Probe (spacecraft) (-9)"}


def test_a_title_that_speaks_against_the_options_is_refused():
    text = "Barycentric equatorial states\n" + table(*flown(JD, "J2000", 0))
    with pytest.raises(InputError, match="says 'equatorial'"):
        parse_elements(text, Path("a.txt"), TOLD)
    assert len(parse_elements(text, Path("a.txt"), Told("icrf", "ssb")).orbits) == 1


def test_a_row_of_totals_is_skipped_for_its_own_fault():
    trajcat.states("mars", "2027-07-01..2027-10-01", step=8, output="m.csv")
    file = parse_elements(Path("m.csv").read_text() + "Total,,,,,,,,,\n", Path("m.csv"))
    assert len(file.orbits.rows) == 12
    assert "Cannot read 'Total' as a date" in file.skipped
    assert not file.assumed
