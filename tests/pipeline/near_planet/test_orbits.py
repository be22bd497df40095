"""Orbit changes and escape, against MIT's lecture 17 of course 16.07, Prado's paper, and a propagator."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq

import trajcat
from tests.support import fly
from trajcat.models.planets import PLANETS

GM, MOON_GM, MOON_KM, LOW_KM = 398600.44, 398600.44 / 81.3, 384400.0, 6545.0
PRADO = {"gm": GM, "moon_gm": MOON_GM}


def change(*arguments, **options):
    return trajcat.orbit_change("earth", *arguments, **PRADO | options).set_index("method")


def test_the_lectures_example():
    rows = change(6700, 42240)
    hohmann = rows.loc["hohmann"]
    assert (hohmann.first_burn_km_s, hohmann.last_burn_km_s) == pytest.approx((2.421, 1.464), abs=5e-4)
    assert hohmann.transfer_time_hours == pytest.approx(5.29, abs=0.005)
    assert rows.total_dv_km_s["fast"] == pytest.approx(5.96, abs=0.005)


@pytest.mark.parametrize(
    ("method", "ratio"), [("bi_parabolic", 11.93877), ("elliptic_bi_parabolic", 10.37745)]
)
def test_ratios_above_which_hohmann_loses(method, ratio):
    def gain(ratio):
        dv = change(LOW_KM, ratio * LOW_KM).total_dv_km_s
        return dv["hohmann"] - dv[method]

    assert brentq(gain, 8, 14) == pytest.approx(ratio, abs=1e-5)


def test_prados_way_to_the_moon():
    rows = change(LOW_KM, 1850, about_moon=True)
    prado = rows.loc["elliptic_bi_parabolic"]
    assert (prado.first_burn_km_s, prado.last_burn_km_s) == pytest.approx((3.140, 0.713), abs=5e-4)
    totals = rows.total_dv_km_s[["hohmann", "bi_parabolic", "elliptic_bi_parabolic"]]
    assert list(totals) == pytest.approx([3.959, 3.946, 3.853], abs=1e-3)  # he adds rounded burns
    assert prado.half_turn_deg == pytest.approx(50.87, abs=0.005)
    assert prado.moon_periapsis_km == pytest.approx(2048, abs=0.5)


def pushed(v, dv):
    return v * (1 + dv / np.linalg.norm(v))


def leave(dv, seconds):
    return fly(GM, [LOW_KM, 0, 0], [0, np.sqrt(GM / LOW_KM) + dv, 0], seconds)


def circling(r):
    return np.cross([0, 0, 1], r) * np.sqrt(GM / np.linalg.norm(r) ** 3)


def swing_by(r, v, periapsis_km):
    """Fly the hyperbola about the moon from far out to far out, passing behind it."""
    excess = v - circling(r)
    speed = np.linalg.norm(excess)
    ahead = excess / speed
    side = np.cross([0, 0, 1], ahead) * (-1 if np.cross(excess, circling(r))[2] > -1e-6 else 1)
    miss_km = periapsis_km * np.sqrt(1 + 2 * MOON_GM / (periapsis_km * speed**2))
    return circling(r) + fly(MOON_GM, side * miss_km - ahead * 1e11, excess, 2e11 / speed)[1]


@pytest.mark.parametrize("method", ["hohmann", "fast"])
def test_two_burns_flown_end_on_the_final_orbit(method):
    row = change(LOW_KM, 42240).loc[method]
    r, v = leave(row.first_burn_km_s, row.transfer_time_hours * 3600)
    assert np.linalg.norm(r) == pytest.approx(42240)
    assert np.linalg.norm(circling(r) - v) == pytest.approx(row.last_burn_km_s)


@pytest.mark.parametrize("method", ["bi_elliptic", "elliptic_bi_parabolic"])
@pytest.mark.parametrize(("end_km", "about_moon"), [(100_000, False), (600_000, False), (1850, True)])
def test_three_burns_flown_end_on_the_final_orbit(method, end_km, about_moon):
    rows = change(LOW_KM, end_km, about_moon=about_moon, apoapsis=900_000)
    row, final_km = rows[rows.flyable].loc[method], MOON_KM if about_moon else end_km
    down_s = np.pi * np.sqrt(((900_000 + final_km) / 2) ** 3 / GM)
    up_s = row.transfer_time_hours * 3600 - down_s
    if method == "bi_elliptic":
        r, v = leave(row.first_burn_km_s, up_s)
    else:
        to_moon_s = np.pi * np.sqrt(((LOW_KM + MOON_KM) / 2) ** 3 / GM)
        r, v = leave(row.first_burn_km_s, to_moon_s)
        assert np.linalg.norm(r) == pytest.approx(MOON_KM)
        r, v = fly(GM, r, swing_by(r, v, row.moon_periapsis_km), up_s - to_moon_s)
    assert np.linalg.norm(r) == pytest.approx(900_000, abs=2)
    wanted = np.sqrt(GM * (2 / 900_000 - 2 / (900_000 + final_km)))
    r, v = fly(GM, r, pushed(v, np.copysign(row.apoapsis_burn_km_s, wanted - np.linalg.norm(v))), down_s)
    assert np.linalg.norm(r) == pytest.approx(final_km, abs=2)
    last = np.linalg.norm(v - circling(r))
    if about_moon:
        last = np.sqrt(last**2 + 2 * MOON_GM / end_km) - np.sqrt(MOON_GM / end_km)
    assert last == pytest.approx(row.last_burn_km_s, abs=1e-5)


def test_prados_swing_by_flown_leaves_on_a_parabola():
    row = change(LOW_KM, 100_000).loc["elliptic_bi_parabolic"]
    r, v = leave(row.first_burn_km_s, np.pi * np.sqrt(((LOW_KM + MOON_KM) / 2) ** 3 / GM))
    assert np.linalg.norm(swing_by(r, v, row.moon_periapsis_km)) == pytest.approx(
        np.sqrt(2 * GM / MOON_KM), abs=1e-5
    )
    assert (
        np.linalg.norm(swing_by(r, v, 4139)) < np.sqrt(2 * GM / MOON_KM) - 0.2
    )  # his own figure falls short


def test_the_way_down_is_the_way_up_reversed():
    up, down = change(7000, 90_000), change(90_000, 7000)
    assert list(down.first_burn_km_s) == list(up.last_burn_km_s)
    assert list(down.total_dv_km_s) == list(up.total_dv_km_s)


def test_a_light_moon_is_said_to_be_too_weak_and_its_limit_works(caplog):
    row = change(LOW_KM, 100_000, moon_gm=1500).loc["elliptic_bi_parabolic"]
    assert np.isnan(row.total_dv_km_s)
    assert "cannot bend the path enough" in caplog.text
    farthest_km = int(row.note.split()[-2].replace(",", ""))
    grazing = change(LOW_KM, 100_000, moon_gm=1500, apoapsis=farthest_km).iloc[-1]
    assert grazing.moon_periapsis_km == pytest.approx(1737.4, abs=0.1)


def test_hohmann_about_the_sun():
    rows = trajcat.orbit_change("sun", 149.598e6, 227.944e6).set_index("method")
    assert rows.first_burn_km_s["hohmann"] == pytest.approx(2.945, abs=1e-3)
    assert rows.transfer_time_hours["hohmann"] / 24 == pytest.approx(258.9, abs=0.1)


def test_hohmann_from_the_earth_to_mars_with_escape_and_capture():
    """The textbook figures, from and to circular orbits 300 km high."""
    row = trajcat.orbit_change("sun", "Earth", "mars", start_altitude=300, end_altitude=300).iloc[0]
    assert (row.escape_vinf_km_s, row.capture_vinf_km_s) == pytest.approx((2.945, 2.649), abs=5e-4)
    assert (row.first_burn_km_s, row.last_burn_km_s, row.total_dv_km_s) == pytest.approx(
        (3.59, 2.09, 5.68), abs=5e-3
    )
    assert row.flight_time_days == pytest.approx(258.9, abs=0.05)


@pytest.mark.parametrize("method", ["hohmann", "fast"])
@pytest.mark.parametrize(("start", "end"), [("earth", "jupiter"), ("earth", "venus")])
def test_escape_and_capture_flown_join_the_transfer_about_the_sun(start, end, method):
    row = trajcat.orbit_change("sun", start, end, end_altitude=5000, method=method).iloc[0]
    radii = (PLANETS[name].semi_major_axis_au * 149597870.7 for name in (start, end))
    bare = trajcat.orbit_change("sun", *radii, method=method).iloc[0]
    for event, name, altitude, burn in (("escape", start, 185, "first"), ("capture", end, 5000, "last")):
        gm, radius = PLANETS[name].moons.own_gm, PLANETS[name].radius_km + altitude
        speed = np.sqrt(gm / radius) + row[f"{burn}_burn_km_s"]
        far = fly(gm, [radius, 0, 0], [0, speed, 0], 1e14)[1]
        assert np.linalg.norm(far) == pytest.approx(bare[f"{burn}_burn_km_s"], abs=1e-6)
        assert np.degrees(np.arctan2(-far[0], far[1])) == pytest.approx(row[f"{event}_half_turn_deg"])
        assert row[f"{event}_offset_km"] * np.linalg.norm(far) == pytest.approx(radius * speed)


def test_prados_maps_follow_his_equations():
    sweep = {"moon_distance": "100000..700000:200000", "moon_radius": 1, "method": "elliptic_bi_parabolic"}
    rows = change(LOW_KM, "1000,6000", about_moon=True, moon_gm=[GM / 1000, GM / 10], **sweep)
    far, well = rows.moon_distance_km, 2 * rows.moon_gm_km3_s2 / rows.end_radius_km
    elliptic = (np.sqrt(2 * GM * LOW_KM / (far * (far + LOW_KM))) - np.sqrt(GM / far)) ** 2
    saving = np.sqrt(elliptic + well) - np.sqrt(GM / far * (np.sqrt(2) - 1) ** 2 + well)
    assert len(rows) == 16
    assert list(rows.hohmann_saving_km_s) == pytest.approx(list(saving))

    # His equation 11 counts Hohmann's second burn as negative. Here it is positive.
    rows = change(LOW_KM, "50000..400000:50000", **sweep)
    far, end = rows.moon_distance_km, rows.end_radius_km
    first = np.sqrt(2 * GM / LOW_KM) * (np.sqrt(end / (LOW_KM + end)) - np.sqrt(far / (LOW_KM + far)))
    last = np.sqrt(GM / end) * (2 - np.sqrt(2 * LOW_KM / (LOW_KM + end)) - np.sqrt(2))
    assert list(rows.hohmann_saving_km_s) == pytest.approx(list(first + last))


def test_prado_saves_about_400_m_s_above_40_radii():
    rows = change(LOW_KM, LOW_KM * np.arange(40, 101, 10), method="elliptic_bi_parabolic")
    assert list(rows.hohmann_saving_km_s) == pytest.approx([0.4] * 7, abs=0.02)


def test_escape_with_no_excess_speed_is_prados_parabola():
    row = trajcat.escape(vinf=0, radius=LOW_KM, **PRADO).iloc[0]
    assert row.direct_dv_km_s == pytest.approx(3.232, abs=1e-3)
    assert row.swing_by_dv_km_s == pytest.approx(3.140, abs=5e-4)
    assert row.moon_periapsis_km == pytest.approx(2048, abs=0.5)


# Prado's Table 2: the plain burn in km/s, and the m/s saved by passing at 1750 and at 1840 km.
TABLE_2 = [
    *((5.561, 53, 52), (3.511, 142, 137), (3.619, 129, 124), (6.310, 44, 43), (7.292, 35, 34)),
    *((7.984, 31, 30), (8.251, 30, 29), (8.367, 29, 28), (8.751, 27, 26)),
]


@pytest.mark.parametrize(("burn", "low", "high"), TABLE_2)
def test_prados_savings_on_escape(burn, low, high):
    vinf = np.sqrt((burn + np.sqrt(GM / LOW_KM)) ** 2 - 2 * GM / LOW_KM)
    rows = trajcat.escape(vinf=vinf, radius=LOW_KM, moon_periapsis="1750,1840", **PRADO)
    assert list(rows.direct_dv_km_s) == pytest.approx([burn, burn])
    assert list(1000 * rows.saving_km_s) == pytest.approx([low, high], abs=1.2)


@pytest.mark.parametrize("vinf", [0.1, 0.8, 1.5, 2.946, 8.798])
def test_escape_flown_ends_with_the_wanted_speed(vinf):
    row = trajcat.escape(vinf=vinf, radius=LOW_KM, moon_periapsis=1750, **PRADO).iloc[0]
    r, v = leave(row.swing_by_dv_km_s, row.time_to_moon_hours * 3600)
    assert np.linalg.norm(r) == pytest.approx(MOON_KM)
    assert row.moon_periapsis_km >= 1750
    far = fly(GM, r, swing_by(r, v, row.moon_periapsis_km), 1e14)[1]
    assert np.linalg.norm(far) == pytest.approx(vinf, abs=1e-4)


def test_escape_for_a_transfer(cli):
    [row] = json.loads(cli("escape", "mars", "2026-10-31", "2027-08-19", "--format", "json").out)
    assert row["vinf_km_s"] ** 2 == pytest.approx(
        trajcat.transfer("mars", "2026-10-31", "2027-08-19").c3_km2_s2[0]
    )
    assert 0.11 < row["saving_km_s"] < 0.13


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("orbit-change earth 300 42240", "under its surface"),
        ("orbit-change earth 6700 2e6", "outside its sphere of influence"),
        ("orbit-change earth 6700 42240 --apoapsis 30000", "below the periapsis"),
        ("orbit-change earth 6700 42240 --apoapsis 2e6", "outside its sphere of influence"),
        ("orbit-change earth 6700 6700", "two different radii"),
        ("orbit-change earth 6700 100 --about-moon", "under its surface"),
        ("orbit-change earth 6700 1e5 --about-moon", "outside its sphere of influence"),
        ("orbit-change mars 4000 20 --about-moon", "--moon-gm"),
        ("orbit-change earth 6700 42240 --fast-factor 0.5", "past the limits"),
        ("orbit-change sun earth marz", "Did you mean mars"),
        ("orbit-change sun earth earth", "two different radii"),
        ("orbit-change earth 6700 mars", "Make sun the centre"),
        ("orbit-change sun earth mars --end-altitude -1", "under its surface"),
        ("orbit-change sun earth 3e8 --end-altitude 400", "--end-altitude is above a planet"),
        ("orbit-change sun earth mars --method bi_elliptic", "needs an --apoapsis"),
        ("escape --vinf -1", "not positive"),
        ("escape --vinf 3 --radius 185", "under its surface"),
        ("escape --vinf 3 --radius 380000", "not below the moon"),
        ("escape --vinf 3 --moon-periapsis 1700", "under its surface"),
        ("escape", "either --vinf"),
        ("escape mars 2026-10-31 --vinf 3", "either --vinf"),
    ],
)
def test_refusals(cli, command, words):
    done = cli(*command.split())
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_an_orbit_close_to_pluto_does_not_feel_charon():
    rows = trajcat.orbit_change("pluto", 1400, 3000, method="hohmann")
    assert rows.total_dv_km_s[0] == pytest.approx(0.2411, abs=5e-5)
