"""Landing latitudes and ring crossings, against the flown path as SPICE reads it from its file."""

import numpy as np
import pytest
import spiceypy
from scipy.optimize import brentq

import trajcat
from tests.models.flights.support import et, loaded
from trajcat import InputError

MARS = "mars", "2026-10-31", "2027-08-19"
VENUS = "venus", "2028-04-03", "2028-09-18"
JUPITER = "jupiter", "2031-02-15", "2032-12-01"
SATURN = "saturn", "2030-04-20", "2036-01-01"
URANUS = "uranus", "2030-08-20", "2043-01-01"
# From NAIF's pck00011: the body, its radius, and its pole in about 2030.
BODIES = {
    "mars": (4, 3396.19, 317.651, 52.869),
    "venus": (2, 6051.8, 272.76, 67.16),
    "jupiter": (5, 71492.0, 268.055, 64.496),
    "saturn": (6, 60268.0, 40.576, 83.536),
    "uranus": (7, 25559.0, 257.311, -15.175),
}
RINGS_KM = {"jupiter": (92_000, 129_200), "saturn": (66_900, 140_300), "uranus": (37_850, 51_200)}
GRID = {"launch": "2026-10-20..2026-11-20", "flight": "200..340", "step": 2, "flight_step": 5, "name": "m"}


def flown(transfer, **aim):
    """The row, and the state about the planet and its height above the equator, against the seconds from periapsis."""
    row = trajcat.fly(*transfer, **aim, output="p.bsp")
    body, _, ra, dec = BODIES[transfer[0]]
    pole, at = spiceypy.radrec(1, *np.radians([ra, dec])), et(row.periapsis_date[0])

    def state(seconds):
        return spiceypy.spkgeo(-999, at + seconds, "J2000", body)[0]

    return row, state, lambda seconds: state(seconds)[:3] @ pole


def entry_of(transfer, **aim):
    """The row, and the file's entry angle and latitude."""
    row, state, height = flown(transfer, **aim)
    radius_km = BODIES[transfer[0]][1] + 125
    with loaded("p.bsp"):
        seconds = brentq(lambda seconds: np.linalg.norm(state(seconds)[:3]) - radius_km, -20_000, 0)
        angle_deg = 90 - np.degrees(spiceypy.vsep(*np.split(state(seconds), 2)))
        return row.iloc[0], angle_deg, np.degrees(np.arcsin(height(seconds) / radius_km))


def crossings_km(transfer, **aim):
    row, state, height = flown(transfer, **aim)
    times = np.arange(-300_000, 86_000, 500.0)
    with loaded("p.bsp"):
        changes = np.flatnonzero(np.diff(np.sign(list(map(height, times)))))
        return row, [np.linalg.norm(state(brentq(height, *times[[n, n + 1]]))[:3]) for n in changes]


@pytest.mark.parametrize(
    ("transfer", "angle_deg"), [(MARS, -12), (MARS, 40), (MARS, -75), (VENUS, -25), (SATURN, -15)]
)
def test_the_latitudes_agree_with_the_flown_entries_at_both_extremes(transfer, angle_deg):
    reach = trajcat.approach(*transfer, entry_angle=angle_deg).iloc[0]
    ends_deg = [reach.min_landing_latitude_deg, reach.max_landing_latitude_deg]
    polar = [
        entry_of(transfer, entry_angle=angle_deg, inclination=90, side=side)
        for side in ("southern", "northern")
    ]
    assert sorted(latitude for _, _, latitude in polar) == pytest.approx(ends_deg, abs=0.5)
    for row, angle, latitude in polar:
        assert (row.entry_angle_deg, row.entry_latitude_deg) == pytest.approx((angle, latitude), abs=0.01)
        assert angle == pytest.approx(-abs(angle_deg), abs=0.05)
    for end_deg in ends_deg:
        assert entry_of(transfer, entry_angle=angle_deg, landing_latitude=end_deg)[2] == pytest.approx(
            end_deg, abs=0.5
        )


def test_a_flight_enters_prograde_at_the_latitude_that_is_asked():
    row, angle_deg, latitude_deg = entry_of(MARS, entry_angle=-15.5, landing_latitude=18.4)
    assert (angle_deg, latitude_deg) == pytest.approx((-15.5, 18.4), abs=0.01)
    assert row.inclination_deg < 90
    assert trajcat.fly(*MARS, altitude=400).entry_latitude_deg.isna().all()


@pytest.mark.parametrize("call", [trajcat.approach, trajcat.fly])
def test_a_latitude_out_of_reach_names_those_in_reach(call):
    with pytest.raises(
        InputError, match=r"latitude of 89° is out of reach. Give a landing_latitude= from -\d"
    ):
        call(*MARS, entry_angle=-12, landing_latitude=89)


def test_a_landing_latitude_keeps_the_transfers_that_reach_it_on_each_database(db):
    trajcat.generate("mars", **GRID, frame="of-date", db=db)
    every = trajcat.search("m", entry_angle=-12, top=1000, db=db)
    kept = trajcat.search("m", entry_angle=-12, landing_latitude=65, top=1000, db=db)
    reaches = (every.min_landing_latitude_deg <= 65) & (every.max_landing_latitude_deg >= 65)
    assert 0 < len(kept) == reaches.sum() < len(every)
    for row in every.iloc[::100].itertuples():
        [own] = trajcat.approach("mars", row.launch_date, row.arrival_date, entry_angle=12).itertuples()
        for name in ("min_landing_latitude_deg", "max_landing_latitude_deg"):
            assert getattr(row, name) == pytest.approx(getattr(own, name), abs=1e-3)


def test_a_landers_studies_are_made_again_with_their_catalog():
    trajcat.generate("mars", **GRID)
    lander = {"entry_angle": -12, "landing_latitude": 30, "length": 2, "catalog": "m"}
    trajcat.fly(mission=lander)
    trajcat.fly(mission=lander)
    trajcat.generate("mars", **GRID, replace=True)
    assert trajcat.query("select * from flights").entry_latitude_deg.tolist() == pytest.approx(
        [30, 30], abs=0.01
    )


def test_a_tour_has_landing_latitudes():
    rows = trajcat.tours("mars", launch="2026-10-01..2026-11-30", max_flybys=0, entry_angle=-12, name="t")
    own = trajcat.approach(catalog="t", entry_angle=-12)
    assert rows.max_landing_latitude_deg[0] == pytest.approx(own.max_landing_latitude_deg[0], abs=1e-3)


@pytest.mark.parametrize("transfer", [JUPITER, SATURN, URANUS])
def test_the_default_aim_misses_the_rings(transfer):
    row, radii_km = crossings_km(transfer)
    assert min(radii_km) > RINGS_KM[transfer[0]][1]
    assert row.ring_crossing_km[0] == pytest.approx(min(radii_km), rel=1e-3)
    assert trajcat.approach(*transfer).ring_crossing_km[0] == pytest.approx(min(radii_km), rel=0.02)


@pytest.mark.parametrize(("transfer", "altitude_km"), [(SATURN, 40_000), (URANUS, 8000), (JUPITER, 1000)])
def test_a_low_capture_takes_a_plane_that_misses_the_rings(transfer, altitude_km):
    mission = {"capture_altitude": altitude_km, "capture_period": "120 d"}
    row, radii_km = crossings_km(transfer, mission=mission)
    inner_km, outer_km = RINGS_KM[transfer[0]]
    assert row.aim_altitude_km[0] == pytest.approx(altitude_km)
    assert radii_km
    assert not any(inner_km < each < outer_km for each in radii_km)
    assert row.aim_b_angle_deg[0] != 0
    assert "within the rings" in " ".join(trajcat.fly(*transfer, mission=mission, b_angle=0).attrs["remarks"])


@pytest.mark.parametrize("call", [trajcat.approach, trajcat.fly])
def test_a_capture_that_no_plane_saves_is_refused(call):
    with pytest.raises(InputError, match=r"No plane misses them.*capture_altitude= of 84,732 km or more"):
        call(*SATURN, mission={"capture_altitude": 40_000})  # a circle among the rings


def test_a_planet_with_no_rings_has_no_crossing():
    assert trajcat.approach(*MARS).ring_crossing_km.isna().all()
    assert trajcat.fly(*MARS).ring_crossing_km.isna().all()


def test_of_a_range_of_azimuths_a_flight_takes_the_nearest_east_that_reaches():
    steep = "mars", "2026-11-12", "2027-09-20"
    with pytest.raises(InputError, match="That azimuth cannot reach"):
        trajcat.fly(*steep, site="cape", azimuth=90)
    [azimuth_deg] = trajcat.fly(*steep, site="cape", azimuth="90..125").azimuth_deg
    with pytest.raises(InputError, match="That azimuth cannot reach"):
        trajcat.fly(*steep, site="cape", azimuth=f"90..{azimuth_deg - 1}")
    assert trajcat.fly(*MARS, site="cape", azimuth="72..114").azimuth_deg[0] == 90
