"""The search finds missions that flew, at no more than they cost at their dates."""

from pathlib import Path

import pytest

import trajcat
from tests.bodies.elements.writers import sample
from tests.pipeline.tours.test_tours import COMET, assert_they_fly
from trajcat.models.planets import PLANETS

SATURN_KM = PLANETS["saturn"].radius_km
CASSINI1 = {
    "launch": "1997-04-06..2000-01-01",
    "sequence": "venus,venus,earth,jupiter",
    "each_leg": "30..400,100..470,30..400,400..2000,1000..6000",
    "max_dsm": 0,
    "max_flyby_dv": 1.5,
    "capture_altitude": 108_950 - SATURN_KM,
    "capture_apoapsis": 108_950 * 99 - SATURN_KM,
}


def test_envision_launches_into_a_return_to_the_earth():
    orbit = {"capture_altitude": 400, "capture_period": 120}
    best = trajcat.tours("venus", launch="2031-11-01..2031-12-31", sequence="earth", max_flight=600, **orbit)
    assert best.total_dv_km_s.item() <= 4.192
    launch, flyby = trajcat.tour(catalog=best.catalog.item()).query("body == 'earth'").date
    assert (flyby - launch).days == pytest.approx(365, abs=2)
    assert_they_fly()


def test_osiris_rex():
    bennu = sample("field/bennu.json")
    search = {"launch": "2016-08-01..2016-10-30", "max_flybys": 1, "max_flight": 900}
    best = trajcat.tours("Bennu", **search, rendezvous=True, elements=bennu).iloc[0]
    assert best.flyby_count == 1
    assert best.total_dv_km_s <= 5.13


def test_messenger_ends_on_returns_to_mercury():
    search = {"launch": "2004-07-20..2004-08-20", "sequence": "earth,venus,venus,mercury,mercury,mercury"}
    best = trajcat.tours("mercury", **search, max_flight=2500, capture_altitude=200, capture_period=12)
    assert best.total_dv_km_s.item() <= 5.815
    assert best.arrival_vinf_km_s.item() < 2.5  # from 5.8 at the first flyby
    assert_they_fly()


def test_rosetta():
    Path("67p.csv").write_text(COMET.replace("Chury-G 1", "67P"))
    comet = {"elements": "67p.csv", "two_body": True, "rendezvous": True}
    flown = (
        "earth@2004-03-02 dsm earth@2005-03-04T22:09 dsm mars@2007-02-25T01:54 earth@2007-11-13T20:57 "
        "earth@2009-11-13T07:45 dsm 67P@2014-08-06"
    )
    at_dates = trajcat.tour(flown, **comet).total_dv_km_s.iloc[-1]
    best = trajcat.tours(
        "67P", launch="2004-02-15..2004-03-20", sequence="earth,mars,earth,earth", max_flight=3830, **comet
    )
    assert best.total_dv_km_s.item() <= at_dates


@pytest.mark.parametrize("step", range(5, 11))
def test_cassini1_does_not_hang_on_the_step(step):
    assert trajcat.tours("saturn", **CASSINI1, step=step).total_dv_km_s.item() == pytest.approx(
        4.738, abs=1e-3
    )


def test_mercury_does_not_hang_on_the_step():
    search = {
        "launch": "2031",
        "max_flybys": 3,
        "via": "venus",
        "capture_altitude": 400,
        "capture_period": 12,
    }
    totals = [trajcat.tours("mercury", **search, step=step).total_dv_km_s[0] for step in (3, 5, 10)]
    assert totals == pytest.approx([7.061] * 3, abs=0.01)
