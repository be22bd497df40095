"""`tour --polish`, and routes by small bodies."""

from pathlib import Path

import numpy as np
import pytest

import trajcat
from tests.bodies.elements.writers import sample
from tests.pipeline.tours.test_tours import assert_they_fly, vectors
from trajcat import InputError

ROUGH = "earth@2024-10-01 mars@2025-03-01 earth@2026-12-01 jupiter@2030-04-01"
HOME = "earth@2016-09-08T23:05 dsm@2016-12-28 earth@2017-09-22T16:52 Bennu@2018-12-03..2021-05-10 earth@2023-09-24"


def test_rough_dates_polish_to_the_searchs_best():
    events = trajcat.tour(ROUGH, polish=True)
    assert events.total_dv_km_s.iloc[-1] == pytest.approx(4.816, abs=1e-3)  # as in tours_polished.csv
    assert events.event.tolist() == ["launch", "flyby", "flyby", "arrival"]
    assert not list(Path().iterdir())


def test_a_requirement_and_a_vehicle_steer_the_polish():
    quick = trajcat.tour(ROUGH, polish=True, require="flight_time_days=..1950")
    assert quick.total_dv_km_s.iloc[-1] == pytest.approx(5.058, abs=0.002)
    trajcat.tour(ROUGH, polish=True, vehicle="falcon-heavy-expendable", isp=320, name="heavy")
    assert trajcat.search("heavy").dla_deg.item() == pytest.approx(28.5, abs=0.01)
    with pytest.raises(InputError, match="No route near these dates keeps the limit on"):
        trajcat.tour(ROUGH, polish=True, require="flight_time_days=..500")


def test_a_stored_route_serves_the_other_commands():
    events = trajcat.tour(ROUGH, polish=True, name="mine")
    assert "already stored" in trajcat.tour(ROUGH, polish=True, name="mine").attrs["remarks"][-1]
    with pytest.raises(InputError, match="already stored, made otherwise"):
        trajcat.tour(ROUGH.replace("10-01", "10-02"), polish=True, name="mine")
    assert trajcat.tour(catalog="mine").equals(events)
    assert_they_fly()
    days = trajcat.periods("mine", length=4)
    assert days.total_dv_km_s.to_numpy() == pytest.approx([4.816] * 5, abs=0.02)
    assert trajcat.fly(catalog="mine").c3_km2_s2.item() == pytest.approx(events.c3_km2_s2[0], abs=0.5)
    trajcat.report("mine", output="mine.html")
    assert "mars@2025-03-01" in Path("mine.html").read_text()


def test_a_stay_costs_the_speeds_of_its_two_ends():
    bennu = sample("field/bennu.json")
    events = trajcat.tour(HOME, elements=bennu).set_index("event")
    out = trajcat.tour(HOME.partition("..")[0], elements=bennu, rendezvous=True).total_dv_km_s.iloc[-1]
    back = trajcat.transfer(
        "earth", "2021-05-10", "2023-09-24", origin="Bennu", elements=bennu, revolutions=2
    )
    assert out == pytest.approx(5.13, abs=0.005)
    assert events.dv_km_s["departure"] == pytest.approx(np.sqrt(back.c3_km2_s2.min()), abs=1e-9)
    assert events.total_dv_km_s["arrival"] == pytest.approx(out + events.dv_km_s["departure"], abs=1e-3)


def test_a_stored_stay_needs_no_file_again():
    bennu = sample("field/bennu.json")
    events = trajcat.tour(HOME, elements=bennu, polish=True, name="home").set_index("event")
    stay = events.date["departure"] - events.date["rendezvous"]
    assert stay >= np.datetime64("2021-05-10") - np.datetime64("2018-12-03")
    assert events.total_dv_km_s["arrival"] < trajcat.tour(HOME, elements=bennu).total_dv_km_s.iloc[-1]
    path = trajcat.path(catalog="home", step=100).query("'2019-06-01' < date < '2021-01-01'")
    there = trajcat.states("Bennu", path.date.to_numpy(), elements=bennu)
    assert vectors(path, "", "km") == pytest.approx(vectors(there, "", "km"), abs=1)
    assert len(trajcat.periods("home", length=2)) == 3
    flown = trajcat.fly(catalog="home", each_event=True).set_index("event")
    assert flown.dv_km_s["departure"] == pytest.approx(events.dv_km_s["departure"], abs=0.02)
    trajcat.report("home", output="home.html")


def test_a_small_body_on_the_path_is_passed_for_nothing():
    """A body is put on a transfer's own path, crossing it at 5 km/s."""
    direct = trajcat.path("mars", "2026-10-31", "2027-08-19", step=100).iloc[1]
    state = [*direct[["x_km", "y_km", "z_km", "vx_km_s", "vy_km_s"]], direct.vz_km_s + 5]
    heading = "# center: sun\n# frame: ICRF\nname,date,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n"
    Path("rock.csv").write_text(f"{heading}Rock-1,{direct.date},{','.join(map(repr, map(float, state)))}\n")
    route = ["earth@2026-10-31", ("Rock-1", direct.date), "mars@2027-08-19"]
    passed = trajcat.tour(route, elements="rock.csv").iloc[1]
    assert (passed.dv_km_s, passed.vinf_in_km_s) == pytest.approx((0, 5), abs=1e-4)
    assert np.isnan(passed.altitude_km)
    route[1] = ("Rock-1", direct.date + np.timedelta64(3, "D"))
    assert trajcat.tour(route, elements="rock.csv").dv_km_s[1] > 0.1
    polished = trajcat.tour(route, elements="rock.csv", polish=True, name="rock")
    assert polished.dv_km_s[1:].sum() < 0.01
    assert "Earth–Rock-1–Mars" in trajcat.plot("rock").texts[0].get_text()
    assert trajcat.fly(catalog="rock", each_event=True).body[1] == "Rock-1"


@pytest.mark.parametrize(
    ("events", "options", "words"),
    [
        (ROUGH, {"name": "mine"}, "Only a polished route is stored"),
        (ROUGH, {"polish": True, "replace": True}, "is for a route that is stored"),
        (ROUGH, {"vehicle": "new-glenn"}, "needs catalog= or polish=True"),
        ((), {"catalog": "j", "polish": True}, "solved already"),
        ("earth@2026-10-31 mars@2027-08-19..2028-09-01 earth@2029-08-01", {}, "use round-trips"),
        ("earth@2026-10-31 mars@2027-08-19..2028-09-01", {}, "A stay lies between two legs"),
        ("earth@2026-10-31 mars@2027-08-19..2027-01-01 earth@2029-08-01", {}, "is not after that of mars"),
        ("earth@2026-10-31 moon@2026-11-03 mars@2027-08-19", {}, "is a moon"),
    ],
)
def test_refusals(events, options, words):
    with pytest.raises(InputError, match=words):
        trajcat.tour(events, **options)
    assert not list(Path().iterdir())
