import json

import pytest

import trajcat
from tests.support import reference

CASE = {"vinf": 3, "isp": 450, "thrust_to_weight": 0.2, "altitude": 600}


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
        ({"vinf": []}, "empty"),
        ({"vinf": 300}, "mass ratio"),
        ({"vinf": range(1, 102), "isp": range(300, 400)}, "limit is 10,000"),
        ({"output": "study.txt"}, "format"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(trajcat.InputError, match=words):
        trajcat.brake("mars", **CASE | options)
