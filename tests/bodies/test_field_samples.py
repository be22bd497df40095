"""Files as people really bring them, with values that were computed apart from trajcat."""

import csv
from decimal import Decimal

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
        found = trajcat.transfer(row["target"], *dates, elements=sample(f"field/{row['file']}"))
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
    assert trajcat.transfer(*transfer.split(), origin=origin, **given).c3_km2_s2[0] == to_its_digits(c3)


def test_a_horizons_kernel_answers_to_the_name_in_its_comments():
    found = trajcat.transfer("A801 AA", "2021-06-01", "2022-09-24", kernel=sample("spk_ceres.bsp"))
    assert found.target[0] == "2000001"
