from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.bodies.elements.writers import Orbit, horizons, load, query_csv, sample, save
from tests.support import reference
from trajcat.bodies.lookup import Ephemeris
from trajcat.errors import InputError
from trajcat.models.constants import J2000_JD
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.transfers.request import CatalogRequest

EROS = Orbit()
COMET = Orbit("C/2026 A1 (Test)", q=0.951234, e=1.000221, i=128.9375, tp=2461400.1234)
GRID = {"launch": "2026-01-20..2026-01-30", "flight": "330..360"}


@pytest.fixture
def elements():
    return save(query_csv(EROS, COMET))


@pytest.mark.parametrize("row", list(reference("small_bodies").itertuples()), ids=lambda row: row.target)
def test_reference_transfers(row):
    files = {"kernel" if row.file.endswith(".bsp") else "elements": sample(row.file)}
    [found] = trajcat.transfer(
        row.target, row.launch_date, row.arrival_date, two_body=True, **files
    ).itertuples()
    assert found.transfer_type == row.transfer_type
    assert found.dla_deg == pytest.approx(row.dla_deg, abs=1e-6)
    for name in ("c3_km2_s2", "arrival_vinf_km_s", "earth_distance_au"):
        assert getattr(found, name) == pytest.approx(getattr(row, name), rel=1e-8)


def test_a_horizons_table_follows_the_integrated_path_of_ceres():
    table = Ephemeris(elements=sample("horizons_ceres_elements_range.txt")).body("Ceres")
    kernel = Ephemeris([sample("spk_ceres.bsp")]).body("20000001")
    days = 2459740.5 - J2000_JD + np.arange(31.0)
    miss_km = np.linalg.norm((table.states(days) - kernel.states(days))[:3], axis=0)
    assert miss_km[::10].max() < 2  # SPICE alone finds the two files 1.5 km apart
    assert miss_km.max() < 15


@pytest.mark.parametrize(("is_two_body", "miss_km"), [(True, 1.2e6), (False, 105)])
def test_the_mpcs_elements_two_years_on_against_the_kernel_of_ceres(is_two_body, miss_km):
    ceres = Ephemeris(elements=sample("mpc_MPCORB_excerpt.DAT"), is_two_body=is_two_body).body("Ceres")
    days = np.array([2459770.5 - J2000_JD])
    miss = ceres.states(days) - Ephemeris([sample("spk_ceres.bsp")]).body("1").states(days)
    assert np.linalg.norm(miss[:3]) == pytest.approx(miss_km, rel=0.05)


def test_a_year_makes_a_catalog_that_stores_its_elements(elements, db):
    best = trajcat.generate("eros", 2026, elements=elements, step=3, flight_step=5, db=db)
    assert set(best.catalog) == {"earth-eros-2026"}
    year = trajcat.transfers(
        "433", launch="2026-01-01..2026-12-31", flight="30..730", step=3, elements=elements
    )
    assert best.c3_km2_s2.min() == pytest.approx(year.c3_km2_s2.min(), rel=0.02)
    [stored] = trajcat.query("select * from elements", db=db).itertuples()
    assert (stored.target, stored.small_body, stored.e, stored.epoch_jd) == (
        EROS.name,
        EROS.name,
        EROS.e,
        EROS.epoch,
    )


def test_both_ends_may_be_small_bodies_and_the_stored_elements_read_back(elements):
    trajcat.generate("C/2026 A1", origin="433", elements=elements, **GRID)
    trajcat.export("eros-c2026-a1-2026-01-20", "used.csv", table="elements")
    again = trajcat.transfers("C/2026 A1", origin="433", elements="used.csv", **GRID)
    stored = trajcat.query("select c3_km2_s2 from transfers order by launch_date, arrival_date")
    np.testing.assert_allclose(again.c3_km2_s2, stored.c3_km2_s2, rtol=1e-12)


def test_a_far_comet_gets_flights_of_at_most_30_years():
    file = save(query_csv(replace(COMET, tp=2450537.2452)))
    request = prepare(CatalogRequest(target="C/2026 A1", launch="2026-01-01", elements=file)).request
    assert str(request.flight) == "30..10950"


def test_a_catalog_from_a_small_body_to_itself_is_refused(elements):
    with pytest.raises(InputError, match="both origin and target"):
        trajcat.generate("eros", 2026, origin="433", elements=elements)


def test_a_settled_request_prepares_to_the_same_body():
    file = save(
        query_csv(*(replace(EROS, name=name) for name in ("433", "433 Eros", "twin", "twin", "Mars")))
    )
    for asked in ("433", "Eros", "twin #2", "mars #1"):
        job = prepare(CatalogRequest(target=asked, elements=file, **GRID))
        again = prepare(CatalogRequest(**job.request.written()))
        assert again.recipe == replace(job.recipe, words=again.recipe.words)
        assert again.grid.bodies.target.planet is None


def test_another_spelling_is_the_same_request_and_a_newer_orbit_refreshes_it(elements, caplog):
    caplog.set_level("INFO")
    trajcat.generate("Eros", elements=elements, **GRID)
    trajcat.generate("433", elements=elements, **GRID)
    assert "nothing to do" in caplog.text
    save(query_csv(replace(EROS, e=0.222742), COMET))
    said = trajcat.generate("433", elements=elements, **GRID).attrs["remarks"]
    assert any("is refreshed, since the orbit of" in each and "Eros" in each for each in said)
    assert trajcat.query("select e from elements").e.item() == pytest.approx(0.222742, abs=1e-9)


@pytest.mark.parametrize(
    "command",
    [
        ("transfer", "eros", "2034-01-01", "2034-09-01"),
        ("transfer", "earth", "2034-01-01", "2034-09-01", "--from", "eros"),
        ("generate", "eros", "2034", "--step", "10", "--flight-step", "10"),
        ("opportunities", "eros", "2034"),
        ("sensitivity", "eros", "2034-01-01", "2034-09-01"),
    ],
)
def test_every_command_warns_once_of_coarse_elements(cli, command):
    done = cli(*command, "--elements", save(query_csv(replace(EROS, i=10.83, node=304.3, peri=178.85))))
    assert (done.code, done.err.count("Warning"), done.err.count("are coarse")) == (0, 1, 1)


def test_fresh_and_full_elements_bring_no_warning(elements, caplog):
    trajcat.transfer("eros", "2026-01-25", "2027-01-08", elements=elements)
    assert not caplog.text


def test_a_table_of_several_epochs_is_one_body_and_fresh_throughout(caplog):
    epochs = [replace(EROS, epoch=EROS.epoch + 365 * k, node=EROS.node + k) for k in range(9)]
    assert len(load(horizons(*reversed(epochs)) + horizons(*epochs[:2]))) == 9
    found = trajcat.transfer("eros", "2030-01-01", f"JD {epochs[4].epoch}", elements="orbits.txt")
    assert not caplog.text
    alone = trajcat.transfer(
        "eros", "2030-01-01", f"JD {epochs[4].epoch}", elements=save(horizons(epochs[4]), "one.txt")
    )
    pd.testing.assert_frame_equal(found, alone)


@pytest.mark.parametrize(
    ("file", "cause"), [("absent.txt", "No such file"), (".", "directory"), ("a.bsp", "--kernel")]
)
def test_a_wrong_file_is_refused(cli, file, cause):
    save(b"DAF/SPK ", "a.bsp")
    done = cli("transfer", "eros", "2026-01-25", "2027-01-08", "--elements", file)
    assert (done.code, cause in done.err) == (2, True)
