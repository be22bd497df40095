"""`fly` as users call it, against the reference tables and against `launch`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import spiceypy

import trajcat
from tests.models.flights.support import et, loaded
from tests.reports.conftest import texts
from tests.support import reference
from trajcat import InputError
from trajcat.pipeline.launch.columns import INJECTION_STATE

MARS = "mars", "2026-10-31", "2027-08-19"
STATE = [column.name for column in INJECTION_STATE]
DAYS = {"launch": "2026-11-02..2026-11-08", "flight": "285..300", "name": "m"}


@pytest.mark.parametrize("case", list(reference("flights").itertuples()), ids=lambda case: case.case)
def test_the_reference_flights(case):
    row = trajcat.fly(
        *(case.target, case.injection_date, case.periapsis_date),
        altitude=case.aim_altitude_km,
        b_angle=case.aim_b_angle_deg,
        parking_altitude=case.parking_altitude_km,
        parking_inclination=case.parking_inclination_deg,
        plane=case.plane,
        j2=case.earth_j2,
    ).iloc[0]
    assert set(case._fields) - {"Index", "case"} <= set(row.index)
    for names, tolerance in (
        (["c3_km2_s2", "conic_c3_km2_s2", "arrival_vinf_km_s", "conic_arrival_vinf_km_s"], 1e-6),
        (["dla_deg", "rla_deg", "conic_dla_deg", "conic_rla_deg", "transfer_angle_deg"], 1e-5),
        (["b_dot_t_km", "b_dot_r_km", "periapsis_km", "uncorrected_distance_km", *STATE], 0.01),
    ):
        assert row[names].tolist() == pytest.approx([getattr(case, name) for name in names], abs=tolerance)


def test_the_screen_gives_every_digit_of_the_state_and_says_what_was_chosen(cli):
    done, row = cli("fly", *MARS), trajcat.fly(*MARS).iloc[0]
    assert all(repr(float(value)) in done.out for value in row[STATE])
    assert all(
        words in done.err for words in ("inclined 28.5°", "340 km high", "B angle is 0°", "from the Moon")
    )


def test_the_two_sides_have_one_inclination():
    north, south = (
        trajcat.fly(*MARS, inclination=75, side=side).iloc[0] for side in ("Northern", "southern")
    )
    conic = trajcat.approach(*MARS, inclination=75).iloc[0]
    assert [north.inclination_deg, south.inclination_deg] == pytest.approx([75, 75], abs=1e-4)
    assert [north.aim_b_angle_deg, south.aim_b_angle_deg] == pytest.approx(
        [conic.north_b_angle_deg, conic.south_b_angle_deg], abs=0.5
    )


def test_a_liftoff_is_near_the_conics():
    dates, site = ("mars", "2026-10-20", "2027-08-19"), {"site": "cape", "azimuth": 93}
    flown = [trajcat.fly(*dates, **site, plane=plane).liftoff_utc[0] for plane in ("ascending", "descending")]
    for own, conic in zip(sorted(flown), trajcat.launch(*dates, **site).liftoff_utc, strict=True):
        assert pd.Timedelta(0) < abs(own - conic) < pd.Timedelta(minutes=10)


def test_a_period_is_stored_with_its_failed_days_and_shown_in_the_handbook(db):
    trajcat.generate("mars", **DAYS, db=db)
    period = {"catalog": "m", "length": 6, "transfer_type": 2, "db": db}
    declinations = trajcat.fly(**period, store=False).dla_deg
    limit = round(declinations.median() + 0.01, 2)
    for _ in range(2):
        rows = trajcat.fly(**period, parking_inclination=limit, output="day.oem")
    failed = rows.problem.notna()
    assert failed.tolist() == (declinations > limit).tolist()
    assert rows.loc[failed, ["c3_km2_s2", *STATE]].isna().all(axis=None)
    assert any(f"{failed.sum()} of 7 days cannot be flown" in remark for remark in rows.attrs["remarks"])
    files = sorted(file.name for file in Path().glob("*.oem"))
    assert files == [f"day-{date:%Y-%m-%d}.oem" for date in rows.launch_date[~failed]]
    stored = trajcat.query("select * from flights order by launch_date", db=db)
    pd.testing.assert_frame_equal(stored, rows[list(stored)], check_dtype=False)
    if db.endswith("duckdb"):
        trajcat.report("m", db=db)
        page = Path("m.html").read_text("utf-8")
        assert all(f"{c3:.3f}" in page for c3 in rows.c3_km2_s2[~failed])
        assert f"{failed.sum()} of 7 days cannot be flown" in page


def test_the_kernel_holds_the_rows_state_and_a_conics_holds_the_path():
    row = trajcat.fly(*MARS, output="flown.BSP", naif_id=-7).iloc[0]
    conic = trajcat.path(*MARS, step=37, output="conic.bsp")
    with loaded("flown.BSP", "conic.bsp"):
        state = spiceypy.spkgeo(-7, et(row.injection_date), "J2000", 399)[0]
        places = [spiceypy.spkgps(-999, et(date), "J2000", 10)[0] for date in conic.date]
    assert state.tolist() == pytest.approx(row[STATE].tolist(), abs=1e-6)
    assert np.abs(places - conic[["x_km", "y_km", "z_km"]].to_numpy()).max() < 1e-3


def test_the_picture_has_the_aim_the_impact_circle_and_the_miss(monkeypatch):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, *_, **__: figures.append(figure))
    row = trajcat.fly(*MARS, b_angle=30, output="b.png").iloc[0]
    assert any(f"Misses by {row.uncorrected_distance_km:,.0f} km" in text for text in texts(figures[0]))
    _, impact, aim, _ = (line.get_xydata() for line in figures[0].axes[1].lines)
    assert 1e3 * aim[1] == pytest.approx([row.b_dot_t_km, -row.b_dot_r_km])
    assert 1e3 * impact[0, 0] == pytest.approx(trajcat.approach(*MARS).impact_radius_km[0], rel=3e-3)


def test_a_small_body_is_met_at_its_centre():
    Path("near.csv").write_text("name,epoch,a,e,i,om,w,ma\nNear,2461800.5,1.12,0.19,3.3,204.4,126.4,180.4\n")
    dates = "Near", "2028-01-05", "2028-08-01"
    assert trajcat.fly(*dates, elements="near.csv", output="near.png").periapsis_km[0] < 0.1
    with pytest.raises(InputError, match=r"met at its centre\. Leave out altitude="):
        trajcat.fly(*dates, elements="near.csv", altitude=10)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--inclination 5", "--inclination from 13."),
        ("--parking-inclination 10", "--parking-inclination from 2"),
        ("--site kourou", "of due north or due south"),
        ("--inclination 75 --b-angle 3", "Give only one"),
        ("--site cape --parking-inclination 30", "Give only one"),
        ("--side southern", "--side needs --inclination"),
        ("--azimuth 93", "--azimuth needs --site"),
        ("--site cape --azimuth 114..90", "--azimuth"),
        ("--mass 300", "--mass needs --area"),
        ("--mass 1 --area 50", "a sail"),
        ("--altitude -3000", "below the surface"),
        ("--plane up", "ascending, descending"),
        ("--from venus", "leaves from venus"),
        ("--output a.txt", ".bsp"),
        ("--naif-id -5 --output a.oem", "ends in .bsp"),
        ("--naif-id 5 --output a.bsp", "no NAIF id of a spacecraft"),
    ],
)
def test_what_cannot_be_flown_is_refused_with_the_way_out(cli, words, message):
    done = cli("fly", *MARS, *words.split())
    assert (done.code, list(Path().iterdir())) == (2, [])
    assert message in done.err


def test_a_catalog_that_is_made_again_keeps_its_flights():
    trajcat.generate("mars", **DAYS)
    before = trajcat.fly(catalog="m", length=1, inclination=75)
    trajcat.generate("mars", **DAYS, max_c3=50, replace=True)
    after = trajcat.query("select * from flights order by launch_date")
    pd.testing.assert_frame_equal(after, before[list(after)], check_dtype=False)
