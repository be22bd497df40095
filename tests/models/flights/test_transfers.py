import pickle
from dataclasses import replace

import numpy as np
import pytest

from tests.models.flights.conics import MARS_2026, above, conic, flown, mars_2026, planet, system_of
from tests.models.flights.support import fly_with_scipy, loaded, true_pole
from tests.support import reference
from trajcat.models.constants import GM_SUN
from trajcat.models.flights import reasons
from trajcat.models.flights.arrivals import BAngleAim, InclinationAim, pole_of
from trajcat.models.flights.conic import Conic
from trajcat.models.flights.departures import ParkingOrbit
from trajcat.models.flights.forward import start_of
from trajcat.models.flights.paths import coast
from trajcat.models.flights.search import search
from trajcat.models.flights.shooting import shoot
from trajcat.models.flights.targeting import fly
from trajcat.models.frames import ICRF_TO_ECLIPTIC, equator_axes
from trajcat.models.launch.sensitivity import solar_pressure_gm
from trajcat.models.nbody.masses import MOON, PLANET_MASSES
from trajcat.models.propagator import propagate
from trajcat.models.time import add_days, as_dates, days_between, days_since_j2000
from trajcat.models.trajectory import Trajectory
from trajcat.models.vectors import angle_deg, direction, length

AIM = above("mars", 300, 30)


def parked(row):
    trajectory = conic(("earth", row.injection_date), (row.target, row.periapsis_date))
    return trajectory, ParkingOrbit(row.parking_inclination_deg, row.plane, row.parking_altitude_km)


def scipy_miss_km(flight, target, **forces):
    """How far SciPy's flight of the injection state ends from ours, on the arrival's date."""
    injection, leg = flight.injection, flight.legs[-1]
    with loaded():
        ends = injection.date, PLANET_MASSES[target].naif_id, leg.date
        end = fly_with_scipy(injection.state, 399, *ends, true_pole(injection.date), rtol=1e-12, **forces)
    return length(end[:3] + planet(target)(as_dates(leg.date))[:3, 0] - leg.position_km)


@pytest.mark.parametrize("row", list(reference("flights").itertuples()), ids=lambda row: row.case)
def test_the_reference_flights(row):
    trajectory, orbit = parked(row)
    flight = flown(
        trajectory, above(row.target, row.aim_altitude_km, row.aim_b_angle_deg), orbit, has_j2=row.earth_j2
    )
    injection, arrival, missed = flight.injection, flight.arrival, flight.uncorrected
    assert injection.c3_km2_s2 == pytest.approx(row.c3_km2_s2, abs=1e-6)
    assert (injection.dla_deg, injection.rla_deg) == pytest.approx((row.dla_deg, row.rla_deg), abs=1e-5)
    assert injection.state[:3] == pytest.approx(
        [row.injection_x_km, row.injection_y_km, row.injection_z_km], abs=1e-4
    )
    assert (arrival.periapsis_km, arrival.b_dot_t_km, arrival.b_dot_r_km, arrival.late_s) == pytest.approx(
        (row.periapsis_km, row.b_dot_t_km, row.b_dot_r_km, 0), abs=0.01
    )
    assert arrival.vinf_km_s == pytest.approx(row.arrival_vinf_km_s, abs=1e-6)
    assert arrival.inclination_deg == pytest.approx(row.inclination_deg, abs=1e-4)
    assert (missed.periapsis_km, missed.late_s, missed.b_dot_t_km, missed.b_dot_r_km) == pytest.approx(
        (
            row.uncorrected_distance_km,
            row.uncorrected_late_s,
            row.uncorrected_b_dot_t_km,
            row.uncorrected_b_dot_r_km,
        ),
        abs=0.01,
    )


@pytest.mark.parametrize("row", list(reference("flown_missions").itertuples()), ids=lambda row: row.mission)
def test_the_launches_of_flown_missions(row):
    trajectory, orbit = parked(row)
    flight = flown(trajectory, BAngleAim(row.periapsis_km, row.b_angle_deg), orbit)
    real_km_s = np.sqrt(row.flown_c3_km2_s2) * direction(row.flown_dla_deg, row.flown_rla_deg)
    error_m_s = 1000 * length(flight.injection.vinf_km_s - real_km_s)
    assert error_m_s == pytest.approx(row.integrated_error_m_s, abs=0.06)
    assert error_m_s < 5 or row.mission != "Cassini"


@pytest.mark.parametrize(
    ("target", "launch", "days", "spread_days"),
    [
        ("venus", "2028-03-25", 130, 20),
        ("jupiter", "2031-03-01", 900, 15),
        ("mars", "2026-10-31T09", 292, 0.2),  # past the Moon
        ("mars", "2026-11-13", 271, 0.5),  # beside the ridge
    ],
)
def test_seeded_transfers_arrive(target, launch, days, spread_days):
    random = np.random.default_rng(18)
    launches, arrivals = (
        add_days(as_dates(launch), later + spread_days * random.uniform(-1, 1, 6)) for later in (0, days)
    )
    trajectory = conic(("earth", launches), (target, arrivals))
    system = system_of(trajectory)
    for which in range(6):
        altitude_km, b_angle_deg = random.uniform([200, -180], [20_000, 180])
        orbit = ParkingOrbit(plane=random.choice(["ascending", "descending"]))
        flight = fly(trajectory, system, orbit, above(target, altitude_km, b_angle_deg), which=which)
        arrival = flight.arrival
        assert (arrival.altitude_km, arrival.late_s) == pytest.approx((altitude_km, 0), abs=0.01)
        assert arrival.b_angle_deg == pytest.approx(b_angle_deg, abs=1e-4)
        assert (flight.injection.date, flight.legs[0].date) == (launches[which], arrivals[which])
    assert scipy_miss_km(flight, target) < 0.1


def test_sunlight():
    sunlight_gm = solar_pressure_gm(300, 3.6, 1)
    flight = flown(conic(*MARS_2026), AIM, sunlight_gm=sunlight_gm)
    assert scipy_miss_km(flight, "mars", sunlight_gm=sunlight_gm) < 0.1
    assert length(flight.injection.vinf_km_s - mars_2026().injection.vinf_km_s) > 1e-4


@pytest.mark.parametrize("inclination_deg", [40, 110])
@pytest.mark.parametrize("plane", ["ascending", "descending"])
def test_the_parking_plane(plane, inclination_deg):
    injection = flown(conic(*MARS_2026), AIM, ParkingOrbit(inclination_deg, plane, 400)).injection
    position_km, velocity_km_s = injection.state[:3], injection.state[3:]
    pole = np.cross(position_km, velocity_km_s)
    offset_deg = np.degrees(
        np.arcsin(np.tan(np.radians(injection.dla_deg)) / np.tan(np.radians(inclination_deg)))
    )
    node_deg = injection.rla_deg + (-offset_deg if plane == "ascending" else 180 + offset_deg)
    assert angle_deg(np.cross([0, 0, 1], pole), direction(0, node_deg)) < 1e-9
    assert injection.inclination_deg == pytest.approx(inclination_deg)
    assert (length(position_km), position_km @ velocity_km_s) == pytest.approx((6778.137, 0), abs=1e-8)


def test_with_no_inclination_the_parking_orbit_is_the_usual_one_or_the_least():
    assert mars_2026().injection.inclination_deg == pytest.approx(28.5)
    steep = flown(conic(("earth", "2026-11-13"), ("mars", "2027-06-15")), AIM).injection
    assert steep.inclination_deg == pytest.approx(steep.dla_deg)
    assert steep.dla_deg > 34


@pytest.mark.parametrize("inclination_deg", [75, 140])
@pytest.mark.parametrize(("side", "sign"), [("northern", 1), ("southern", -1)])
def test_an_inclination_has_two_answers(side, sign, inclination_deg):
    flight = flown(conic(*MARS_2026), InclinationAim(3700, inclination_deg, side))
    path, mars, arrival = flight.legs[0].path, PLANET_MASSES["mars"], flight.arrival
    assert (arrival.inclination_deg, arrival.periapsis_km) == pytest.approx((inclination_deg, 3700), abs=1e-3)
    far = path.state(path.forces.system.seconds(arrival.date) - 86400, mars).vector
    aside_km = np.cross(far[3:], np.cross(far[:3], far[3:]))  # from the planet to the line of the approach
    assert np.sign(aside_km @ pole_of(mars, arrival.date)) == sign


def test_a_parking_orbit_that_only_the_conic_reaches_is_refused_with_the_range():
    trajectory = conic(("earth", "2028-12-20"), ("jupiter", "2031-06-01"))  # its declination is 16.8°
    aim = above("jupiter", 285968)
    with pytest.raises(reasons.ParkingOutOfReach) as caught:
        flown(trajectory, aim, ParkingOrbit(19))
    least_deg = abs(pickle.loads(pickle.dumps(caught.value)).declination_deg)
    assert least_deg == pytest.approx(21.1, abs=0.1)
    assert flown(trajectory, aim, ParkingOrbit(least_deg + 0.001)).injection.dla_deg < least_deg + 0.001
    with pytest.raises(reasons.ParkingOutOfReach):
        flown(trajectory, aim, ParkingOrbit(least_deg - 0.001))


def test_an_inclination_out_of_reach_is_refused_with_the_range():
    with pytest.raises(reasons.AimOutOfReach) as caught:
        flown(conic(*MARS_2026), InclinationAim(3700, 2))
    least_deg = abs(caught.value.declination_deg)
    arrival = flown(conic(*MARS_2026), InclinationAim(3700, least_deg + 0.001)).arrival
    assert arrival.inclination_deg == pytest.approx(least_deg + 0.001, abs=1e-4)
    with pytest.raises(reasons.AimOutOfReach):
        flown(conic(*MARS_2026), InclinationAim(3700, least_deg - 0.001))


def test_near_the_moon_it_warns():
    [caution] = mars_2026().cautions
    assert caution.distance_km == mars_2026().moon_distance_km == pytest.approx(44_000, abs=100)
    assert str(caution.date).startswith("2026-11-01T03")


def test_of_two_answers_it_takes_the_one_farther_from_the_moon():
    trajectory = conic(("earth", "2026-10-31T09:00"), MARS_2026[1])
    flight = flown(trajectory, AIM)
    forces = flight.legs[0].path.forces
    launch, arrival = Conic(trajectory, 0, forces.system).nodes(ParkingOrbit(), AIM, ICRF_TO_ECLIPTIC[2])
    across = [launch.moved(launch.unknowns - flight.injection.vinf_km_s), arrival]

    start = start_of(forces.system, shoot(forces, across).nodes[0])
    inner = coast(forces, start, start.seconds + 5 * 86400).closest(MOON)
    assert length(inner.vector[:3]) < flight.moon_distance_km - 5000
    assert search(forces, across, {}).nodes[0].unknowns == pytest.approx(flight.injection.vinf_km_s, abs=1e-8)


def test_a_conic_too_near_the_moon_to_shoot_from():
    trajectory = conic(("earth", "2029-01-03T08:44:57"), ("mars", "2029-07-06T05:12:31"))
    flight = flown(trajectory, above("mars", 500, 75.8))
    assert flight.arrival.altitude_km == pytest.approx(500, abs=0.01)
    assert flight.moon_distance_km < 20_000


def test_near_the_ridge_it_warns_of_a_large_correction():
    flight = flown(conic(("earth", "2026-11-12T03:00"), ("mars", "2027-08-11")), above("mars", 300))
    assert flight.injection.c3_km2_s2 > 20
    assert flight.cautions == (reasons.LargeCorrection(flight.injection.correction_km_s),)


def test_on_the_ridge_a_level_plane_is_the_second_guess():
    trajectory = conic(("earth", "2018-05-08T00:28:50"), ("mars", "2019-01-11T15:39:04"))
    flight = flown(trajectory, above("mars", 500, 24))
    assert flight.arrival.altitude_km == pytest.approx(500, abs=0.01)


def test_where_no_path_is_found_it_says_what_is_left():
    trajectory = conic(("earth", "2035-07-09T08:01:42"), ("jupiter", "2037-10-04T13:53:26"))
    with pytest.raises(reasons.Unconverged) as caught:
        flown(trajectory, above("jupiter", 500, 171))
    assert caught.value.gap_km > 1e6


def test_inside_jupiters_moons_it_warns():
    trajectory = conic(("earth", "2031-03-01"), ("jupiter", "2033-08-17"))
    callisto = reasons.InsideMoons("jupiter", "Callisto", 1_882_700)
    assert callisto in flown(trajectory, BAngleAim(1.8e6)).cautions
    assert callisto not in flown(trajectory, BAngleAim(2e6)).cautions


def test_the_frame_of_date_turns_the_angles_alone():
    flight = flown(conic(*MARS_2026), AIM, frame="of-date")
    injection = flight.injection
    axes = equator_axes("of-date", days_since_j2000(as_dates(injection.date)))[..., 0]
    assert angle_deg(axes @ injection.vinf_km_s, direction(injection.dla_deg, injection.rla_deg)) < 1e-9
    assert injection.vinf_km_s == pytest.approx(mars_2026().injection.vinf_km_s, abs=1e-6)
    assert flight.arrival.b_angle_deg == pytest.approx(30, abs=1e-5)


def test_a_small_bodys_centre():
    epoch = as_dates("2027-09-01")

    def asteroid(dates):
        state = np.array([[-1.5e8], [-1.6e8], [-4e7], [19], [-15], [-8]])
        return np.vstack(propagate(GM_SUN, state[:3], state[3:], days_between(epoch, dates) * 86400))

    flight = flown(conic(("earth", "2026-11-20"), (asteroid, epoch)), None)
    injection = flight.injection
    with loaded():
        end = fly_with_scipy(
            injection.state, 399, injection.date, 10, epoch[0], true_pole(injection.date), rtol=1e-12
        )
    away = end - asteroid(epoch)[:, 0]
    assert length(away[:3]) < 0.1
    assert flight.arrival.vinf_km_s == pytest.approx(length(away[3:]), abs=1e-6)
    assert flight.arrival.periapsis_km < 0.01
    missed = flight.uncorrected
    assert np.hypot(missed.b_dot_t_km, missed.b_dot_r_km) == pytest.approx(missed.periapsis_km)
    assert missed.periapsis_km > 1e5


def test_a_whole_turn_about_the_sun():
    flight = flown(conic(("earth", "2026-06-01"), ("mars", "2028-07-01"), revolutions=1, branch=2), AIM)
    assert flight.arrival.altitude_km == pytest.approx(300, abs=0.01)


def test_what_is_no_flight_from_the_earth():
    out, back = conic(*MARS_2026), conic(("mars", "2028-09-01"), ("earth", "2029-08-01"))
    for trajectory in (back, conic(("emb", "2026-10-31"), MARS_2026[1])):
        with pytest.raises(reasons.NotFromEarth):
            flown(trajectory, AIM)
    with pytest.raises(reasons.Unflyable):
        fly(out, system_of(back), ParkingOrbit(), AIM)
    unsolved = replace(out.launch, outgoing_km_s=np.full((3, 1), np.nan))
    with pytest.raises(reasons.Unconverged):
        flown(Trajectory((unsolved, out.arrival)), AIM)
