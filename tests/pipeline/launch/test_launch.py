import re

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.support import reference
from trajcat import InputError

MARS = "mars", "2026-11-06", "2027-09-08"


def seconds_apart(a, b):
    return abs((pd.Timestamp(a) - pd.Timestamp(b)).total_seconds())


@pytest.mark.parametrize("frame", ["j2000", "of-date"])
def test_liftoffs_match_the_reference_in_either_frame(frame):
    keys = ["target", "launch_date", "arrival_date", "latitude_deg", "longitude_deg", "azimuth_deg"]
    for (*transfer, latitude, longitude, azimuth), expected in reference("liftoffs").groupby(keys):
        on_a_map = np.degrees(
            np.arctan(np.tan(np.radians(latitude)) / (1 - 1 / 298.257223563) ** 2)
        )  # it is geocentric
        rows = trajcat.launch(*transfer, site=(on_a_map, longitude), azimuth=azimuth, frame=frame)
        for row, right in zip(rows.itertuples(), expected.itertuples(), strict=True):
            assert seconds_apart(row.liftoff_utc, right.liftoff_utc) < 0.6  # the table has whole seconds
            assert row.coast_s == pytest.approx(right.coast_s, abs=0.01)
            assert row.injection_latitude_deg == pytest.approx(right.injection_latitude_deg, abs=1e-4)
            assert row.injection_longitude_deg == pytest.approx(right.injection_longitude_deg, abs=1e-4)


def test_mars_2020_left_as_its_window_opened():
    windows = trajcat.launch("mars", "2020-07-30T11:50Z", "2021-02-18T20:00", site="cape", azimuth="90..114")
    assert windows.open_azimuth_deg[1] == 90
    assert seconds_apart(windows.window_open_utc[1], "2020-07-30T11:54") < 30  # it flew at 11:50


def test_a_site_is_where_a_map_has_it():
    rows = trajcat.launch("mars", "2026-10-31", "2027-08-19", site="28.583N,80.583W", azimuth=90)
    assert rows.latitude_deg.tolist() == [28.583] * 2
    assert rows.parking_inclination_deg.tolist() == pytest.approx([28.421] * 2, abs=1e-3)


def test_mariner_2():
    rows = trajcat.launch("venus", "1962-08-27T06:53Z", "1962-12-14T19:59Z", site="cape", azimuth=105)
    assert seconds_apart(rows.liftoff_utc[0], "1962-08-27T06:49:40") < 30  # it flew at 06:53


def test_an_azimuth_out_of_reach_is_refused_with_those_that_are_within_it():
    with pytest.raises(InputError, match=r"cannot reach the declination of 32\.81°") as refusal:
        trajcat.launch(*MARS, site="cape", azimuth="80..100")
    ends = [float(end) for end in re.findall(r"-?\d+\.\d+", str(refusal.value).splitlines()[1])]
    assert len(ends) == 4
    for end, outward in zip(ends, (-0.01, 0.01, -0.01, 0.01), strict=True):
        assert len(trajcat.launch(*MARS, site="cape", azimuth=end)) == 2
        with pytest.raises(InputError, match="cannot reach"):
            trajcat.launch(*MARS, site="cape", azimuth=end + outward)


def test_a_transfer_with_a_whole_turn_is_chosen_by_type_and_branch():
    case = reference("multi_revolution").iloc[1]
    dates = case.target, case.launch_date, case.arrival_date
    rows = trajcat.launch(
        *dates, site="kourou", azimuth=0, transfer_type=case.transfer_type, branch=case.branch
    )
    assert rows.c3_km2_s2[0] == pytest.approx(case.c3_km2_s2, rel=1e-7)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"origin": "venus"}, "leaves from venus"),
        ({"site": "95,0"}, "past 90°"),
        ({"parking_altitude": -1}, "parking_altitude"),
        ({"parking_altitude": float("nan")}, "parking_altitude"),
        ({"injection_anomaly": 170}, "^injection_anomaly: "),
        ({"azimuth": "110..120", "azimuth_step": 1e-6}, "Raise azimuth_step="),
        ({"output": "plot.gif"}, "format"),
        ({"length": 30}, "needs catalog="),
        ({"dsm": True}, "among stored transfers"),
        ({"catalog": "mars"}, "either a target and two dates"),
        ({"transfer_type": 1}, "of type 2"),
        ({"transfer_type": 3}, "two branches"),
        ({"transfer_type": 9, "branch": 1}, "too short"),
    ],
)
def test_bad_input_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        trajcat.launch(*MARS, **{"site": "cape", "azimuth": 114} | change)
