"""A catalog's small bodies follow its stored orbits, exactly as they follow their file."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.paths import flown, stated
from tests.bodies.elements.writers import Orbit, horizons, query_csv, save

GRID = {"launch": "2026-10-25..2026-10-29", "flight": "280..310", "flight_step": 10, "name": "m"}
EROS, OTHER = Orbit(), Orbit("Other", q=0.95, e=0.19, i=3.3)
FILES = {
    "one epoch": lambda: query_csv(EROS, OTHER),
    "no epoch": lambda: query_csv(replace(EROS, epoch=0)).replace(",0,", ",,"),
    "epochs": lambda: horizons(*(replace(EROS, epoch=2461700.5 - 90 * k, i=10.8 + k / 50) for k in range(4))),
    "vectors": lambda: stated(*flown(2461330.5 + 20 * np.arange(18.0)), lead="Eros,"),
}


def assert_alike(command, elements, **options):
    alone, with_file = command(catalog="m", **options), command(catalog="m", **options, elements=elements)
    assert len(alone)
    pd.testing.assert_frame_equal(alone, with_file, check_exact=True)
    of_the_body = [each for each in with_file.attrs.get("remarks", ()) if not each.startswith(elements.name)]
    assert list(alone.attrs.get("remarks", ())) == of_the_body


@pytest.mark.parametrize("kind", ["one epoch", "no epoch", "epochs"])
def test_elements(kind):
    trajcat.generate("eros", **GRID, elements=(file := save(FILES[kind]())))
    assert_alike(trajcat.approach, file, length=2, store=False)


def test_a_table_of_vectors_is_still_a_path(db):
    trajcat.generate("eros", **GRID, elements=(file := save(FILES["vectors"]())), db=db)
    assert trajcat.query("select * from elements", db=db).is_vector.tolist() == [True] * 18
    assert_alike(trajcat.approach, file, length=2, store=False, db=db)


@pytest.mark.parametrize("target", ["mars", "eros"])
def test_a_small_body_as_origin(target):
    trajcat.generate(target, origin="other", **GRID, elements=(file := save(FILES["one epoch"]())))
    assert_alike(trajcat.path, file, step=100)


def test_a_catalog_of_flybys():
    """Voyager 1's route, to a body that is where Saturn was."""
    legs = {"first_leg": "500..600", "second_leg": "580..660", "step": 9}
    file = save(stated(*flown(np.array([2444555.5]), body=6), lead="Far,"))
    trajcat.flybys("far", via="jupiter", launch="1977-09-01..1977-09-10", **legs, elements=file, name="m")
    assert_alike(trajcat.path, file, step=100)


def test_two_bodies_from_two_files():
    files = [save(query_csv(EROS), "eros.csv"), save(query_csv(OTHER), "other.csv")]
    trajcat.generate("eros", origin="other", **GRID, elements=files)
    pd.testing.assert_frame_equal(trajcat.path(catalog="m"), trajcat.path(catalog="m", elements=files))
