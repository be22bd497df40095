"""`best_launches` has what each catalog's own command shows first."""

from pathlib import Path

import pytest

import trajcat
from tests.flows.support import ORBITS

LEGS = {"outbound": "150..250", "stay": "500..600", "inbound": "150..250", "step": 20}
BY_JUPITER = {"via": "jupiter", "first_leg": "500..600", "second_leg": "580..660", "step": 5}
BY_VENUS = {"via": "venus", "max_flybys": 1, "step": 20, "max_flight": 600}


def test_every_kind_gives_its_commands_rows(db):
    Path("orbits.csv").write_text(ORBITS)
    grid = {"launch": "2028-01-01..2028-12-31", "flight": "100..400", "step": 5, "flight_step": 5}
    shown = {
        "transfers": trajcat.generate("venus", 2028, max_c3=20, db=db),
        "round_trips": trajcat.round_trips("mars", launch="2033-03-01..2033-05-01", **LEGS, db=db),
        "flybys": trajcat.flybys("saturn", launch="1977-09-01..1977-09-10", **BY_JUPITER, db=db),
        "tours": trajcat.tours("mars", launch="2023-05-01..2024-06-30", **BY_VENUS, db=db),
        "survey": trajcat.survey("orbits.csv", **grid, db=db),
    }
    best = trajcat.query("select * from best_launches order by place", db=db)
    assert best[["target", "sequence", "ending", "flight_time_days", "total_dv_km_s"]].notna().all(axis=None)
    for kind, rows in shown.items():
        own = best[best.kind == kind]
        assert own.launch_date.tolist() == rows.launch_date.tolist(), kind
        for column in {"c3_km2_s2", "total_dv_km_s"} & set(rows):
            assert own[column].tolist() == pytest.approx(rows[column].tolist(), rel=1e-12), kind


def test_neptune_is_not_answered_with_a_flight_of_half_a_century():
    shown = trajcat.generate("neptune", 2030, step=5)
    best = trajcat.query("select * from best_launches")
    assert shown.flight_time_days.max() > 40 * 365
    assert 0 < best.flight_time_days.max() < 26 * 365
