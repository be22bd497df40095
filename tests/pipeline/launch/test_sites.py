import pytest

from trajcat import InputError
from trajcat.pipeline.launch.sites import parse_azimuths, parse_site


@pytest.mark.parametrize(
    "written",
    [
        *("28.583,-80.583", "28.583N,80.583W", "28.583, 80.583w", "28.583° N, 80.583° W", "N28.583,W80.583"),
        *("28.583 -80.583", "28.583 N 80.583 W", "28.583 80.583W", "+28.583,−80.583", "28.583,279.417"),
        *("80.583W,28.583N", "28°34'58.8\"N 80°34'58.8\"W", (28.583, -80.583), ["28.583N", "80.583W"]),
    ],
)
def test_every_way_to_write_a_site_gives_the_same_one(written):
    site = parse_site(written)
    assert (site.name, site.latitude_deg, site.longitude_deg) == ("28.583N,80.583W", 28.583, -80.583)


@pytest.mark.parametrize("written", ["33.9S,151.2E", "-33.9,151.2", "0.00001S,0", "90,180"])
def test_a_site_reads_back_from_its_name(written):
    assert parse_site(parse_site(written).name) == parse_site(written)


@pytest.mark.parametrize("name", ["Cape Canaveral", "cape-canaveral", " CAPE_CANAVERAL ", "cape"])
def test_names_ignore_case_and_spacing(name):
    assert parse_site(name).longitude_deg == -80.583


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("90.001,0", "past 90°"),
        ("91S,0", "past 90°"),
        ("0,361", "past 360°"),
        ("28.5,-80.5W", "ambiguous"),
        ("28.5N,80.5N", "latitude from the longitude"),
        ("28,583,-80,583", "as a site"),
        ("28.5", "as a site"),
        ("nan,0", "as a latitude or longitude"),
        ("28°61'N,80W", "60 or more"),
        ("Kourrou", "Did you mean kourou"),
        ("", "Unknown site"),
    ],
)
def test_bad_sites_are_refused(written, cause):
    with pytest.raises(InputError, match=cause):
        parse_site(written)


@pytest.mark.parametrize(
    ("written", "cause"), [("350..10", "through north"), ("0..181", "wider than 180°"), ("400", "past 360°")]
)
def test_bad_azimuths_are_refused(written, cause):
    with pytest.raises(InputError, match=cause):
        parse_azimuths(written)
