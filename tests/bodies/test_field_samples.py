"""Files as people really bring them, with values that were computed apart from trajcat."""

import csv
from decimal import Decimal

import oem
import pytest

import trajcat
from tests.bodies.elements.writers import sample


def to_its_digits(text):
    return pytest.approx(float(text), abs=0.6 * 10 ** Decimal(text).as_tuple().exponent, rel=0)


def test_every_expected_transfer():
    rows = list(csv.DictReader(sample("field/expected.csv").read_text().splitlines()))
    assert len(rows) >= 18
    for row in rows:
        dates = row["launch_date"], row["arrival_date"]
        found = trajcat.transfer(
            row["target"], *dates, elements=sample(f"field/{row['file']}"), two_body=True
        )
        for name in ("c3_km2_s2", "arrival_vinf_km_s"):
            assert found[name][0] == to_its_digits(row[name]), row["file"]


@pytest.mark.parametrize(
    ("transfer", "origin", "files", "c3"),
    [
        ("Eros 2005-01-25 2005-09-01", "earth", "sorcha_heliocentric_eros.csv", "50.656"),
        ("Bennu 2026-12-01 2027-10-15", "Apophis", "apophis.json bennu.json", "11.512227"),
        ("-170 2022-06-01 2022-12-01", "earth", "jwst.bsp", "0.197202"),
        ("JWST 2022-06-01 2022-12-01", "399", "jwst.bsp", "0.197202"),
        ("mars 2022-09-10 2023-04-02", "-170", "kernels.tm", "15.613471"),
        ("jupiter 2012-10-01 2015-03-03", "earth", "jup310-2015-03-02.bsp", "209.500066"),
    ],
)
def test_several_files_and_kernels(transfer, origin, files, c3):
    option = "kernel" if files.endswith((".bsp", ".tm")) else "elements"
    given = {option: [sample(f"field/{name}") for name in files.split()]}
    assert trajcat.transfer(*transfer.split(), origin=origin, two_body=True, **given).c3_km2_s2[
        0
    ] == to_its_digits(c3)


def test_a_horizons_kernel_answers_to_the_name_in_its_comments():
    found = trajcat.transfer("A801 AA", "2021-06-01", "2022-09-24", kernel=sample("spk_ceres.bsp"))
    assert found.target[0] == "2000001"


POSITION = ["x_km", "y_km", "z_km"]
MARS = ("m", "2026-10-31", "2027-08-19")


def test_vectors_that_state_no_axes_or_centre_wait_for_the_options():
    file = sample("faults/mars_spice.csv")
    with pytest.raises(trajcat.InputError, match=r"(?s)does not state.*vector_axes=.*vector_centre="):
        trajcat.transfer(*MARS, elements=file)
    row = trajcat.transfer(*MARS, elements=file, vector_axes="icrf", vector_centre="sun")
    assert row.c3_km2_s2[0] == to_its_digits("9.184")


@pytest.mark.parametrize(
    ("transfer", "file", "c3"),
    [
        (" ".join(MARS), "layup_bcart_eq.csv", "9.184"),
        ("1620 2008-06-01 2009-03-01", "gtoc4_rows.txt", "488.378232"),
        ("Geographos 2026-06-01 2027-03-01", "sbdb.xlsx", "1225.074"),
    ],
)
def test_tables_of_other_programs(transfer, file, c3):
    row = trajcat.transfer(*transfer.split(), elements=sample(f"faults/{file}"), two_body=True)
    assert row.c3_km2_s2[0] == to_its_digits(c3)


@pytest.mark.parametrize(
    ("body", "date", "file", "position_km"),
    [
        ("LISA", "2037-06-13T19:24:44.934", "lisa_tcb.oem", (31909727.3, -133279909.6, -58830975.2)),
        ("1I", "2017-10-19", "horizons_observer_1I.txt", (1.63910983e8, 7.35283003e7, 2.69980992e7)),
        ("PROBE", "1998-12-18T14:28:15.1172Z", "state.opm", (9.04224547e6, 1.34805740e8, 5.84442491e7)),
    ],
)
def test_a_known_position(body, date, file, position_km):
    row = trajcat.states(body, date, elements=sample(f"faults/{file}"), two_body=True).iloc[0]
    assert row[POSITION].tolist() == pytest.approx(position_km, abs=0.6, rel=0)


def test_an_oem_in_xml_gives_its_own_rows():
    file = sample("faults/oem_as_xml.xml")
    for state in oem.OrbitEphemerisMessage.open(file).states:
        row = trajcat.states("earth to mars", state.epoch, elements=file).iloc[0]
        assert row[POSITION].tolist() == pytest.approx(state.position, abs=1e-3, rel=0)


@pytest.mark.parametrize(
    ("file", "inside", "outside"),
    [("gap.oem", "2028-12-24", "2029-07-01"), ("useable.oem", "2028-12-05", "2028-12-04")],
)
def test_an_oem_has_no_states_in_a_gap_or_outside_its_usable_span(file, inside, outside):
    file = sample(f"faults/{file}")
    assert len(trajcat.states("PROBE", inside, elements=file)) == 1
    with pytest.raises(
        trajcat.InputError, match=f"{outside} (meets a gap in|is before the start of) {file.name}"
    ):
        trajcat.states("PROBE", outside, elements=file)
