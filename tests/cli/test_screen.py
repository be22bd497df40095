import re

import pytest

MARS = "earth-mars-2026"
TRANSFER = ("mars", "2026-10-31", "2027-08-19")
ORBITER = ("--vehicle", "vulcan-vc2", "--capture-altitude", 400, "--capture-period", 35, "--isp", 320)


def numbers(text):
    return sorted(re.findall(r"-?\d+\.\d+", text))


@pytest.mark.parametrize(
    "words",
    [
        ("generate", "mars", 2026),
        ("periods", MARS, "--length", 5, *ORBITER),
        ("catalogs",),
        ("sql", "select * from energy_minima"),
        ("sql", "select request, row_count from catalogs"),
        ("launch", *TRANSFER, "--site", "kourou", "--azimuth", 60),
    ],
    ids=lambda words: words[0],
)
def test_a_table_fits_80_columns_and_loses_no_digit(cli, missions, monkeypatch, words):
    monkeypatch.setenv("TRAJCAT_DB", str(missions))
    monkeypatch.setenv("COLUMNS", "1000")
    wide = cli(*words).out
    monkeypatch.setenv("COLUMNS", "80")
    narrow = cli(*words).out
    assert max(map(len, narrow.splitlines())) <= 80 < max(map(len, wide.splitlines()))
    assert numbers(narrow) == numbers(wide)
    if words[0] == "generate":
        assert narrow.count("─\n") == 1


def test_transfer_has_labels_units_and_the_time_scale(cli):
    lines = [" ".join(line.split()) for line in cli("transfer", *TRANSFER).out.splitlines()]
    assert "Launch date 2026-10-31 TDB" in lines
    assert any(re.fullmatch(r"Arrival V∞ 2\.\d+ km/s", line) for line in lines)
    assert all("equator" in line for line in lines if "declination" in line)


@pytest.mark.parametrize(("required", "has_reasons"), [("c3_km2_s2=..9.2", False), ("c3_km2_s2=60..", True)])
def test_why_a_mass_is_missing_is_shown_only_if_one_is(cli, missions, required, has_reasons):
    printed = cli("minima", MARS, *ORBITER, "--require", required, "--db", missions).out
    assert ("Why no" in printed) == has_reasons


@pytest.mark.parametrize(
    ("date", "shown"),
    [
        ("2027-08-18 23:59:59.999999", "2027-08-19"),
        ("2027-08-19 00:00:00.000001", "2027-08-19"),
        ("2027-08-19 00:00:00.6", "2027-08-19 00:00:01"),
    ],
)
def test_a_time_of_day_is_shown_only_if_it_is_left_after_rounding(cli, missions, date, shown):
    printed = cli("sql", f"select timestamp '{date}'", "--db", missions).out
    assert printed.splitlines()[-1].strip() == shown
