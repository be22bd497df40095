import numpy as np
import pytest

from tests.models.flights.conics import (
    MARINER_10,
    MARS_2026,
    above,
    conic,
    flown,
    galileo_resonant,
    juno,
    tour,
)
from tests.models.flights.support import fly_with_scipy, loaded, true_pole
from trajcat.models.flights.reasons import Impact
from trajcat.models.nbody.masses import PLANET_MASSES, SUN
from trajcat.models.time import as_dates
from trajcat.models.vectors import length

AT_MERCURY, AT_JUPITER = above("mercury", 703), above("jupiter", 200_000)


def assert_joined(flight):
    """Each leg starts where the last one ends, but for the burn."""
    for leg, following in zip(flight.legs, flight.legs[1:], strict=False):
        seconds = following.path.seconds[0]
        jump = following.path.state(seconds, SUN).vector - leg.path.state(seconds, SUN).vector
        assert length(jump[:3]) < 0.01
        assert jump[3:] == pytest.approx(leg.burn_km_s, abs=1e-5)
    assert flight.legs[-1].miss_km < 0.01


def altitudes_km(flight):
    return [leg.encounter.altitude_km for leg in flight.legs[:-1] if leg.encounter]


def test_mariner_10_passes_venus_unpowered_near_its_flown_height():
    flight = flown(conic(*MARINER_10), AT_MERCURY)
    venus, mercury = flight.legs
    assert_joined(flight)
    assert venus.dv_km_s == 0 < venus.conic_dv_km_s
    assert venus.encounter.altitude_km == pytest.approx(5792, abs=1)  # it flew at 5,768
    assert 0 < venus.encounter.late_s < 300
    assert mercury.encounter.altitude_km == pytest.approx(703, abs=0.01)
    assert flight.uncorrected.planet == "venus"

    start = mercury.path.state(mercury.path.seconds[0], PLANET_MASSES["venus"]).vector
    with loaded():
        end = fly_with_scipy(
            start, 2, venus.date, 1, mercury.date, true_pole(flight.injection.date), rtol=1e-12
        )
    assert length(end[:3]) == pytest.approx(mercury.encounter.periapsis_km, abs=0.1)


def test_europa_clipper_needs_no_burn():
    flight = flown(tour("clipper", "lambert"), AT_JUPITER)
    assert_joined(flight)
    assert [leg.dv_km_s for leg in flight.legs] == [0, 0, 0]
    assert altitudes_km(flight) == pytest.approx([884, 3200], abs=40)  # as published
    assert all(abs(leg.encounter.late_s) < 4 * 3600 for leg in flight.legs)


def test_a_flyby_that_keeps_its_burn_keeps_its_date():
    flight = flown(tour("clipper", "lambert"), AT_JUPITER, most_dropped_burn_km_s=0)
    assert_joined(flight)
    assert [leg.date for leg in flight.legs] == [leg.conic_date for leg in flight.legs]
    earth = flight.legs[1]
    assert earth.conic_dv_km_s == pytest.approx(0.133043, abs=1e-5)
    assert 0 < earth.dv_km_s < 0.03  # most of the conic's burn was its own error


def test_junos_burn_in_deep_space():
    burn, earth, _ = juno().legs
    assert_joined(juno())
    assert (burn.encounter, burn.date) == (None, as_dates("2012-09-07")[0])
    assert burn.conic_dv_km_s == pytest.approx(0.730885, abs=1e-5)
    assert burn.dv_km_s == pytest.approx(0.732, rel=0.02)  # as published, for another arrival
    assert (earth.dv_km_s, juno().uncorrected.planet) == (0, "earth")


def test_cassini():
    flight = flown(tour("cassini", "dsm_at_flown_date"), above("saturn", 20_000))
    assert_joined(flight)
    assert [leg.dv_km_s for leg in flight.legs] == pytest.approx([0, 0.450, 0, 0, 0, 0], abs=0.01)
    assert altitudes_km(flight)[-1] == pytest.approx(9.72e6, rel=0.005)  # at Jupiter; the conic has 11.0e6


@pytest.mark.parametrize("make", [lambda: tour("galileo", "dsm_optimum"), galileo_resonant])
def test_galileo_is_held_above_its_least_altitude_and_trims_its_resonance(make):
    flight = flown(make(), AT_JUPITER, least_periapsis_km={"earth": 6378.137 + 300})
    assert_joined(flight)
    assert [leg.encounter and leg.encounter.planet for leg in flight.legs] == [
        "venus",
        "earth",
        None,
        "earth",
        "jupiter",
    ]
    assert altitudes_km(flight)[1:] == pytest.approx([300, 300], abs=0.01)
    assert sum(leg.dv_km_s for leg in flight.legs) < sum(leg.conic_dv_km_s for leg in flight.legs)


def test_a_flyby_below_the_surface_is_an_impact():
    trajectory = conic(("earth", "1973-11-03"), ("venus", "1974-02-05"), ("mercury", "1974-04-25"))
    with pytest.raises(Impact) as caught:
        flown(trajectory, AT_MERCURY)
    assert caught.value.body == "venus"
    assert caught.value.altitude_km < 0


def test_a_small_body_on_the_way_is_met_at_its_centre():
    date = as_dates("2027-03-01")
    state = conic(*MARS_2026).states_on(date) + np.array([[0], [0], [1e6], [5], [0], [0]])
    flight = flown(conic(MARS_2026[0], (lambda _: state, date), MARS_2026[1]), above("mars", 300))
    met, _ = flight.legs
    assert_joined(flight)
    assert met.position_km == pytest.approx(state[:3, 0], abs=0.01, rel=0)
    assert met.encounter.vinf_km_s == pytest.approx(5, abs=0.3)
