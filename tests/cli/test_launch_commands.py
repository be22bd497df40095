import json
import re

from trajcat.pipeline.launch.sites import SITES

MARS = "mars", "2026-11-06", "2027-09-08"


def test_help_names_every_site(cli):
    shown = cli("launch", "--help").out
    assert [name for name in SITES if name not in shown] == []


def test_a_west_longitude_is_a_negative_one(cli):
    signed, lettered = (
        cli("launch", *MARS, "--site", site, "--azimuth", "114", "--format", "json").out
        for site in ("28.583,-80.583", "28.583,80.583W")
    )
    assert signed == lettered
    assert [row["liftoff_utc"][:16] for row in json.loads(signed)] == ["2026-11-06T11:54", "2026-11-06T15:50"]


def test_a_southern_site_and_a_range_through_north(cli):
    done = cli("launch", *MARS, "--site", "-12.4,136.8", "--azimuth", "-10..20", "--format", "json")
    ends = [(row["min_azimuth_deg"], row["max_azimuth_deg"]) for row in json.loads(done.out)]
    assert ends == [(-10, 20), (-10, 20)]


def test_a_refusal_is_one_message(cli):
    done = cli("launch", *MARS, "--site", "kourou", "--azimuth", "90")
    assert (done.code, done.out) == (2, "")
    assert "Azimuths that can: -57.55..57.55 and 122.45..237.55" in done.err


def test_the_screen_shows_the_ellipse_only_when_there_is_one(cli):
    assert "Ellipse" not in cli("sensitivity", *MARS).out
    assert "Ellipse" in cli("sensitivity", *MARS, "--sigma-rla", "0.1").out


def test_the_screen_leaves_out_the_state_that_would_miss(cli):
    words = ("launch", "mars", "2026-10-31", "2027-08-19", "--site", "cape", "--azimuth", "93")
    row, _ = json.loads(cli(*words, "--format", "json").out)
    screen = cli(*words).out
    assert f"{row['coast_s']:.0f}" in screen.replace(",", "")
    assert not re.search(r"\d\.\d{7}", screen)
