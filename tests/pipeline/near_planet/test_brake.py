import json

import pytest

import trajcat
from tests.support import reference

CASE = {"vinf": 3, "isp": 450, "thrust_to_weight": 0.2, "altitude": 600}
MAVEN = {"vinf": 3.184, "isp": 230, "thrust_to_weight": 0.042, "altitude": 380, "apoapsis_altitude": 44_600}


def test_command_gives_the_reference_row(cli):
    done = cli(
        "brake",
        "mars",
        "--vinf",
        3,
        "--isp",
        450,
        "--thrust-to-weight",
        0.2,
        "--altitude",
        600,
        "--format",
        "json",
    )
    [row], expected = json.loads(done.out), reference("braking").iloc[0].to_dict()
    assert row.pop("planet") == expected.pop("planet")
    assert row.pop("burnout_anomaly_deg") == 0
    assert row == pytest.approx(expected, rel=1e-5)


def test_the_memos_study(tmp_path):
    burns = trajcat.brake(
        "mars", vinf=range(1, 11), isp="400,425,450,475,500", thrust_to_weight=[0.2, 0.4, 0.6, 0.8, 1],
        altitude=600, gm=42930, planet_radius=3400, output=tmp_path / "study.png",
    )  # fmt: skip
    assert len(burns) == 250
    impulsive = (burns.vinf_km_s**2 + 2 * 42930 / 4000) ** 0.5 - (42930 / 4000) ** 0.5
    assert (burns.characteristic_dv_km_s - burns.gravity_loss_km_s).to_numpy() == pytest.approx(impulsive)
    assert burns.groupby(["vinf_km_s", "isp_s"]).gravity_loss_km_s.is_monotonic_decreasing.all()
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")


def test_an_ellipse_costs_less_than_a_circle():
    circle, ellipse = (trajcat.brake("venus", **CASE, apoapsis_altitude=km).iloc[0] for km in (None, 60_000))
    assert ellipse.characteristic_dv_km_s < circle.characteristic_dv_km_s - 2


def test_a_capture_like_mavens():
    memos, best = (trajcat.brake("mars", **MAVEN, **how).iloc[0] for how in ({"burnout": "periapsis"}, {}))
    assert (memos.characteristic_dv_km_s, memos.burnout_anomaly_deg) == pytest.approx((1.292954, 0), abs=1e-6)
    assert best.characteristic_dv_km_s == pytest.approx(1.228317, abs=1e-6)
    assert best.burnout_anomaly_deg == pytest.approx(52.4, abs=0.05)


def test_a_search_captures_by_the_best_placed_burn():
    trajcat.generate("mars", launch="2026-10-01..2026-11-30", flight="150..330", step=20, flight_step=30)
    rows = trajcat.search(
        capture_altitude=380, capture_apoapsis=44_600, isp=230, thrust_to_weight=0.042, top=30
    )
    burns = trajcat.brake("mars", **MAVEN | {"vinf": rows.arrival_vinf_km_s}, burnout="best")
    assert list(rows.capture_dv_km_s) == pytest.approx(list(burns.characteristic_dv_km_s), abs=1e-5)


def test_braking_from_a_parabola():
    none, slow = trajcat.brake("mars", **CASE | {"vinf": [0, 0.001]}).characteristic_dv_km_s
    assert none == pytest.approx(slow, abs=1e-6)
    assert 0 < none - (2**0.5 - 1) * (42828.376 / 3996.19) ** 0.5 < 0.01


def test_one_weak_engine_among_several_leaves_an_empty_row(caplog):
    burns = trajcat.brake("mars", **CASE | {"thrust_to_weight": [1e-4, 0.2]})
    assert list(burns.mass_ratio.isna()) == [True, False]
    assert "too low to capture" in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"altitude": -1}, "under its surface"),
        ({"altitude": 1e6}, "outside its sphere of influence"),
        ({"apoapsis_altitude": 500}, "below the periapsis"),
        ({"apoapsis_altitude": 1e6}, "outside its sphere of influence"),
        ({"thrust_to_weight": 1e-4}, "too low to capture"),
        ({"thrust_to_weight": 0}, "not positive"),
        ({"isp": "450,0"}, "not positive"),
        ({"vinf": -3}, "not positive"),
        ({"burnout": "centred"}, "Choose from: best, periapsis"),
        ({"vinf": []}, "empty"),
        ({"vinf": 300}, "mass ratio"),
        ({"vinf": range(1, 102), "isp": range(300, 400)}, "limit is 10,000"),
        ({"output": "study.txt"}, "format"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(trajcat.InputError, match=words):
        trajcat.brake("mars", **CASE | options)


def test_the_burn_ends_where_it_costs_least():
    juno = {"vinf": 5.5, "isp": 320, "thrust_to_weight": 0.018, "altitude": 4500, "apoapsis_altitude": 8e6}
    burns = (trajcat.brake("jupiter", **juno, **how) for how in ({}, {"burnout": "periapsis"}))
    assert [burn.characteristic_dv_km_s[0] for burn in burns] == pytest.approx([0.554, 0.600], abs=5e-4)
