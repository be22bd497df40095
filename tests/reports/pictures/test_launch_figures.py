from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trajcat
from tests.reports.conftest import ORBITS
from trajcat.inputs.ranges import Range
from trajcat.models.launch.timing import Ascent
from trajcat.pipeline.choosing.choice import choose
from trajcat.pipeline.choosing.request import Choice
from trajcat.pipeline.flights.rows import Flown
from trajcat.pipeline.launch.day import launch_day
from trajcat.pipeline.launch.liftoffs import daily_windows, liftoffs
from trajcat.pipeline.launch.sites import SITES, parse_site
from trajcat.reports.pictures.flights import flight_figure
from trajcat.reports.pictures.launch import daily_windows_figure, launch_day_figure, launch_title

CAPE = SITES["cape-canaveral"]


def test_each_track_runs_from_the_pad_through_its_injection():
    setting = trajcat.transfer("mars", "2020-07-30", "2021-02-18"), "j2000", CAPE, Range(90, 114)
    chart = launch_day_figure(launch_day(*setting, Ascent()), "Mars 2020").axes[1]
    tracks = [
        line.get_xydata() for line in chart.lines[1:] if line.get_marker() == "None"
    ]  # after the coasts
    for track, row in zip(tracks, liftoffs(*setting, step_deg=24).itertuples(), strict=True):
        assert track[0] == pytest.approx([CAPE.longitude_deg, CAPE.geocentric_latitude_deg])
        assert np.nanmin(np.hypot(*(track - [row.injection_longitude_deg, row.injection_latitude_deg]).T)) < 1
        assert np.nanmax(np.abs(np.diff(track, axis=0))) < 2  # no jump at a burn, no line across the map


def test_each_bar_spans_its_window_even_past_midnight():
    transfers = trajcat.transfers("mars", launch="2026-10-01..2026-10-20", flight=300)
    windows = daily_windows(transfers, "j2000", parse_site("30N,150W"), Range(90, 114))
    clock = daily_windows_figure(windows).axes[0]
    bars = np.vstack(
        [line.get_ydata().reshape(-1, 3)[:, :2] for line in clock.lines if line.get_marker() == "None"]
    )
    assert 24 < bars.max() < clock.get_ylim()[1]
    assert np.sort(np.diff(bars).ravel()) * 60 == pytest.approx(np.sort(windows.window_minutes))
    assert "no day" in daily_windows_figure(windows[:0]).axes[0].get_title("left")


def test_the_title_has_proper_names_and_plain_dates():
    chosen = choose(
        Choice(target="mars", launch_date="2020-07-30T11:50Z", arrival_date="2021-02-18T20:00"), None
    )
    assert launch_title(chosen.routes) == "Earth to Mars, 2020-07-30 to 2021-02-18"


def test_a_b_plane_with_no_miss_and_no_planet_is_titled_with_the_name_as_text():
    Path("orbits.csv").write_text(ORBITS.replace("Apophis", "$x$"))
    dates = {"launch_date": "2028-05-01", "arrival_date": "2029-03-01"}
    routes = choose(Choice(target="$x$", **dates, elements="orbits.csv"), None).routes
    rows = pd.DataFrame([{"b_dot_t_km": 0.0, "b_dot_r_km": 0.0, "uncorrected_distance_km": np.nan}])
    [axes] = flight_figure(routes, Flown(rows, pd.DataFrame(), [None], routes.bodies)).axes
    assert axes.get_title("left") == r"\$x\$"


def test_output_writes_a_plot_and_a_name_stays_text():
    trajcat.generate("mars", launch="2026-10-25..2026-10-30", flight="290..300", name=r"$\x$")
    trajcat.launch(catalog=r"$\x$", length=3, site="cape", azimuth=114, output="period.svg")
    trajcat.launch("mars", "2026-11-06", "2027-09-08", site="5S,40E", azimuth=0, output="day.png")
    assert "3-day period" in Path("period.svg").read_text()
    assert Path("day.png").read_bytes().startswith(b"\x89PNG")
