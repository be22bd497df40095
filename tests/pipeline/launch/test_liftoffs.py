"""Liftoffs and windows against physical law, with ERFA's full Earth rotation as the outside judge."""

import erfa
import numpy as np
import pandas as pd
import pytest
import spiceypy
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from tests.support import fly
from trajcat.inputs.ranges import Range
from trajcat.models.launch.ascent import EARTH
from trajcat.models.launch.timing import Ascent, Site
from trajcat.pipeline.launch.liftoffs import daily_windows, liftoffs

DAY = pd.Timestamp("2031-02-23")
CAPE = Site("cape", 28.583, -80.583)


def transfer(dla_deg, rla_deg, c3=12.0, day=DAY):
    dates = {"launch_date": day, "arrival_date": day + pd.Timedelta(days=200)}
    return pd.DataFrame(
        [dates | {"transfer_type": 1, "branch": 0, "c3_km2_s2": c3, "dla_deg": dla_deg, "rla_deg": rla_deg}]
    )


def to_earth_fixed(utc):
    days = (utc - pd.Timestamp("2000-01-01T12:00")) / pd.Timedelta(days=1)
    return erfa.c2t06a(2451545.0, days, 2451545.0, days, 0.0, 0.0)


def place(latitude_deg, longitude_deg):
    return erfa.s2c(np.radians(longitude_deg), np.radians(latitude_deg))


def pad_of(site):
    """Its direction from the Earth's centre."""
    return spiceypy.vhat(erfa.gd2gc(erfa.WGS84, *np.radians([site.longitude_deg, site.latitude_deg]), 0.0))


def heading_deg(up, toward):
    east = np.cross([0, 0, 1], up)
    return np.degrees(np.arctan2(toward @ east, toward @ np.cross(up, east)))


def apart_deg(a, b):
    return abs((a - b + 180) % 360 - 180)


def state_of(row):
    return (
        np.array([row[f"injection_{axis}_km"] for axis in "xyz"]),
        np.array([row[f"injection_v{axis}_km_s"] for axis in "xyz"]),
    )


ascents = st.builds(
    Ascent,
    st.floats(150, 2000),
    st.floats(0, 900),
    st.floats(0, 40),
    st.floats(0, 900),
    st.floats(0, 40),
    st.floats(-20, 40),
)


@pytest.mark.parametrize(
    "latitudes",
    [st.floats(1, 85), st.floats(-85, -1), st.just(0.0)],
    ids=["northern", "southern", "equatorial"],
)
@settings(max_examples=30)
@given(data=st.data(), longitude=st.floats(-180, 180), azimuth=st.floats(0, 360), ascent=ascents)
def test_each_injection_flies_out_along_the_asymptote(latitudes, data, longitude, azimuth, ascent):
    site = Site("pad", data.draw(latitudes), longitude)
    dla, rla, c3 = data.draw(st.tuples(st.floats(-85, 85), st.floats(0, 360), st.floats(1, 200)))
    day = pd.Timestamp(data.draw(st.integers(1900, 2200)), 6, 1)
    rows = liftoffs(transfer(dla, rla, c3, day), "j2000", site, Range(azimuth, azimuth), ascent=ascent)
    assume(len(rows))
    assert len(rows) >= 2
    for _, row in rows.iterrows():
        position, velocity = state_of(row)
        _, far_velocity = fly(EARTH.gm, position, velocity, 1e13)
        assert far_velocity == pytest.approx(np.sqrt(c3) * place(dla, rla), abs=1e-6)

        # The same plane holds the pad at liftoff, heading along the azimuth.
        assert row.liftoff_utc.date() == day.date()
        pole = to_earth_fixed(row.liftoff_utc) @ spiceypy.ucrss(position, velocity)
        pad = pad_of(site)
        assert pole @ pad == pytest.approx(0, abs=1e-5)
        assert apart_deg(heading_deg(pad, np.cross(pole, pad)), azimuth) < 1e-3

        # The arcs and times add up, and the ground points lie under the path.
        arc_deg = ascent.first_burn_deg + row.coast_deg
        period_s = 2 * np.pi * np.sqrt((EARTH.radius_km + ascent.altitude_km) ** 3 / EARTH.gm)
        ignition_s = ascent.first_burn_s + period_s * row.coast_deg / 360
        for event, arc, seconds in (
            ("ignition", arc_deg, ignition_s),
            ("injection", arc_deg + ascent.second_burn_deg, ignition_s + ascent.second_burn_s),
        ):
            assert (row[f"{event}_utc"] - row.liftoff_utc).total_seconds() == pytest.approx(seconds, abs=1e-4)
            point = to_earth_fixed(row.liftoff_utc).T @ spiceypy.vrotv(pad, pole, np.radians(arc))
            ground = place(row[f"{event}_latitude_deg"], row[f"{event}_longitude_deg"])
            assert to_earth_fixed(row[f"{event}_utc"]) @ point == pytest.approx(ground, abs=1e-5)
        assert point == pytest.approx(position / np.linalg.norm(position), abs=1e-5)


@pytest.mark.parametrize(("latitude", "azimuth"), [(28.583, 100), (-40, 60), (34.6, 200)])
def test_elements_and_injection_agree_with_spice(latitude, azimuth):
    rows = liftoffs(transfer(-20, 250), "j2000", Site("pad", latitude, 10), Range(azimuth, azimuth))
    assert len(rows) == 2
    for _, row in rows.iterrows():
        true_of_date = erfa.pnm06a(DAY.to_julian_date(), 0)
        position, velocity = (true_of_date @ vector for vector in state_of(row))
        elements = spiceypy.oscltx(np.concatenate([position, velocity]), 0, EARTH.gm)
        perigee, e, *angles = elements[:5]
        expected = {
            "escape_eccentricity": e,
            "escape_semi_major_axis_km": elements[9],
            "parking_inclination_deg": np.degrees(angles[0]),
            "escape_node_deg": np.degrees(angles[1]),
            "escape_perigee_argument_deg": np.degrees(angles[2]),
            "injection_altitude_km": np.linalg.norm(position) - 6378.137,
            "injection_speed_km_s": np.linalg.norm(velocity),
            "injection_path_angle_deg": 90 - np.degrees(spiceypy.vsep(position, velocity)),
            "injection_azimuth_deg": heading_deg(spiceypy.vhat(position), velocity) % 360,
            "injection_dv_km_s": np.sqrt(12 + 2 * EARTH.gm / perigee) - np.sqrt(EARTH.gm / perigee),
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)
        assert (perigee, np.degrees(elements[8])) == pytest.approx((6378.137 + 185, 12))


MINUTES = pd.date_range(DAY, periods=2 * 1440, freq="min")
TURNING = to_earth_fixed(MINUTES)


@settings(max_examples=150)
@given(st.floats(-85, 85), st.floats(-85, 85), st.floats(0, 360), st.floats(-180, 180), st.floats(0.1, 180))
@example(28.583, 33, 130, 90, 24)  # the azimuth turns back
@example(28.583, 33, 130, 60, 60)  # out of reach in the middle of the range
@example(28.583, 80, 130, -20, 40)  # open all day
@example(28.583, 60, 130, 0, 180)
@example(28.583, 10, 130, 0, 180)
@example(0, 10, 130, 90, 30)
def test_windows_hold_just_the_minutes_whose_azimuth_is_in_range(latitude, dla, rla, low, width):
    site, high = Site("pad", latitude, 40.0), low + width
    windows = daily_windows(transfer(dla, rla), "j2000", site, Range(low, high))
    past_low = (heading_deg(pad_of(site), TURNING @ place(dla, rla)) - low) % 180
    clear = np.min([past_low, abs(past_low - width), 180 - past_low], axis=0) > 0.02
    covered = np.zeros(len(MINUTES), bool)
    for window in windows.itertuples():
        assert window.window_open_utc.date() == DAY.date()
        within = (window.window_open_utc <= MINUTES) & (window.window_close_utc >= MINUTES)
        azimuths = low + past_low[within & clear]
        assert (window.min_azimuth_deg - 0.02 <= azimuths).all()
        assert (azimuths <= window.max_azimuth_deg + 0.02).all()
        assert low <= window.min_azimuth_deg <= window.max_azimuth_deg <= high
        assert not (covered & within & clear).any()
        covered |= within
    # Before the day's first opening, the window of the day before may still be open.
    since = windows.window_open_utc.min() if len(windows) else DAY
    own = clear & (since <= MINUTES) & (MINUTES.date == DAY.date())
    assert (covered[own] == (past_low <= width)[own]).all()


def test_a_window_across_midnight_stays_whole():
    usual, late = (
        daily_windows(transfer(10, 130), "j2000", Site("pad", 28.583, longitude), Range(90, 114))
        for longitude in (-80.583, 90.0)
    )
    [across] = late[late.window_close_utc.dt.date > DAY.date()].itertuples()
    assert across.window_open_utc.date() == DAY.date()
    assert (across.open_azimuth_deg, across.close_azimuth_deg) == (90, 114)
    assert sorted(late.window_minutes) == pytest.approx(sorted(usual.window_minutes))


def test_a_declination_past_the_latitude_joins_both_liftoffs_in_one_window():
    [window] = daily_windows(transfer(33, 130), "of-date", CAPE, Range(90, 114)).itertuples()
    ends = liftoffs(transfer(33, 130), "of-date", CAPE, Range(114, 114))
    assert [window.window_open_utc, window.window_close_utc] == list(ends.liftoff_utc)
    assert [window.open_coast_s, window.close_coast_s] == pytest.approx(list(ends.coast_s))
    limit_deg = 180 - np.degrees(np.arcsin(np.cos(np.radians(33)) / np.hypot(*pad_of(CAPE)[:2])))
    assert (window.min_azimuth_deg, window.max_azimuth_deg) == pytest.approx((limit_deg, 114), abs=0.01)


def test_a_range_too_narrow_to_time_is_one_azimuth():
    assert list(daily_windows(transfer(10, 130), "j2000", CAPE, Range(114, 114 + 1e-10)).window_minutes) == [
        0,
        0,
    ]


def test_a_liftoff_just_after_midnight_comes_round_again():
    first = liftoffs(transfer(10, 130), "j2000", CAPE, Range(100, 100)).liftoff_utc[0]
    shift_deg = ((first - DAY).total_seconds() - 60) * 360 / 86164.1
    site = Site("pad", CAPE.latitude_deg, CAPE.longitude_deg + shift_deg)
    times = liftoffs(transfer(10, 130), "j2000", site, Range(100, 100)).liftoff_utc.dt.round("min")
    assert (len(times), f"{times[0]:%H:%M}", f"{times[2]:%H:%M}") == (3, "00:01", "23:57")


@pytest.mark.parametrize(
    ("step", "azimuths"), [(10, [90, 100, 110, 114]), (12, [90, 102, 114]), (1e30, [90, 114])]
)
def test_steps_include_both_ends_once(step, azimuths):
    rows = liftoffs(transfer(10, 130), "j2000", CAPE, Range(90, 114), step)
    assert sorted(rows.azimuth_deg) == sorted(2 * azimuths)


@pytest.mark.parametrize("drift_deg", [-3, -1, 2.5, 4])
@pytest.mark.parametrize("azimuths", [Range(90.0, 114.0), Range(100.0, 100.0)])
def test_each_window_is_listed_once_whichever_way_it_drifts(drift_deg, azimuths):
    days = pd.concat(transfer(10, n * drift_deg % 360, day=DAY + pd.Timedelta(days=n)) for n in range(250))
    opens = daily_windows(days, "j2000", CAPE, azimuths).window_open_utc.to_numpy()
    hours = (opens[2:] - opens[:-2]) / np.timedelta64(1, "h")  # the two windows of a day take turns
    days_of_drift = (hours / 23.9345 - 1) * 360 / drift_deg  # none or two, where a window crosses midnight
    assert set(days_of_drift.round()) == {1, 2 if drift_deg > 1 else 0}
