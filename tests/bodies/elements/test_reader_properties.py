"""Seeded properties: any orbit survives any format, and any damage gives sound orbits or a refusal."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.bodies.elements.paths import VECTORS, flown
from tests.bodies.elements.writers import ANY_CONIC, ELLIPSES, Orbit, query_csv
from trajcat.bodies.elements.names import Designation, partial_matches, unknown, whole_matches
from trajcat.bodies.elements.read import parse_elements
from trajcat.errors import InputError

FILE = Path("orbits.txt")
PATH = flown(2461200.5 + np.arange(3.0))
COMET = Orbit(name="C/2026 A1 (Test)")
TEXTS = [write(COMET) for write in (ANY_CONIC | ELLIPSES).values()] + [
    write(*PATH) for write in VECTORS.values()
]
SCRAPS = [
    *'0159.-+eE,;"{}[]:= \t\n#()|/é٣\0',
    "nan",
    "1e999",
    "9" * 30,
    "null",
    "$$SOE",
    "$$EOE",
    "\\ud800",
    "",
]


def decimals(low, high, places):
    return st.integers(round(low * 10**places), round(high * 10**places)).map(lambda n: n / 10**places)


def orbits(eccentricities):
    return st.builds(
        Orbit,
        name=st.just(COMET.name),
        q=decimals(0.1, 40, 6),
        e=eccentricities,
        i=decimals(0, 180, 4),
        node=decimals(7, 359.9999, 4),
        peri=decimals(0, 359.9999, 4),
        tp=decimals(2460500, 2462000, 4),
    )


def assert_reads_back(text, orbit, tolerance):
    read = parse_elements(text, FILE).orbits
    [row] = read.table.to_pylist()
    assert row["small_body"] in (orbit.name, "433 Eros", "433")
    assert row["epoch_jd"] == (None if ",h," in text or ",p," in text else orbit.epoch)
    expected = [orbit.q, orbit.e, orbit.i, orbit.node, orbit.peri]
    assert [row[name] for name in ("q_au", "e", "i_deg", "node_deg", "peri_deg")] == pytest.approx(
        expected, rel=tolerance
    )
    late_days = row["tp_jd"] - orbit.tp
    if orbit.e < 1:  # any perihelion will do, and a mean anomaly fixes it to a share of the period
        period = 365.2568983 * orbit.a**1.5
        late_days -= period * round(late_days / period)
        assert abs(late_days) < 1e-6 + tolerance * (min(period, 1e6) + 1000)
    else:
        assert abs(late_days) < 1e-6


@pytest.mark.parametrize("form", ANY_CONIC)
@settings(max_examples=15)
@given(orbits(st.sampled_from([0.0, 1.0, 0.999999, 1.000001]) | decimals(0, 4, 6)))
def test_any_conic_survives_every_format(form, orbit):
    assert_reads_back(ANY_CONIC[form](orbit), orbit, 1e-9)


@pytest.mark.parametrize("form", ELLIPSES)
@settings(max_examples=25)
@given(orbits(decimals(0, 0.9, 6)))
def test_any_ellipse_survives_the_formats_of_asteroids(form, orbit):
    # Equinoctial elements have no node at an inclination of 0° or 180°, nor a perihelion on a circle.
    assume("equinoctial" not in form or (0 < orbit.i < 180 and orbit.e > 0 and orbit.peri > 0))
    assert_reads_back(ELLIPSES[form](orbit), orbit, 1e-6)


def assert_sound_or_refused(text):
    try:
        read = parse_elements(text, FILE).orbits
    except InputError as refusal:
        message = str(refusal)
    else:
        assert np.isfinite(read.states(np.array([-30_000.0, 9_000.0, 60_000.0]))).all()
        for body, name in enumerate(read.column("small_body").to_pylist()):
            assert whole_matches(read, name) == [body]
        return
    assert FILE.name in message


@settings(max_examples=400)
@given(
    st.sampled_from(TEXTS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS)), min_size=1, max_size=4),
)
def test_a_damaged_file_gives_sound_orbits_or_a_refusal(text, edits):
    for share, length, scrap in edits:
        place = int(share * len(text))
        text = text[:place] + scrap + text[place + length :]
    assert_sound_or_refused(text)


@given(st.text(max_size=30))
def test_any_name_finds_a_body_or_is_refused(name):
    read = parse_elements(query_csv(Orbit(), COMET), FILE).orbits
    assert {*whole_matches(read, name), *partial_matches(read, name)} <= {0, 1}
    assert FILE.name in str(unknown(read, name, FILE.name))
    assert all(letter.isalnum() or letter == "-" for letter in Designation.of(name).short_name)
