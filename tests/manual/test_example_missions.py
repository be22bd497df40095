"""Each example of `missions/` goes from an empty folder to its handbook, and no option is typed."""

import re
from pathlib import Path

import pytest

import trajcat
from docs.tools.examples import examples
from tests.manual.pages import PAGES
from tests.support import ROOT

MISSIONS = {file.name: file for file in sorted((ROOT / "missions").glob("*.toml"))}


def test_the_manual_shows_each_as_it_is():
    shown = [each for page in PAGES for each in examples(page.read_text("utf-8")) if each.file in MISSIONS]
    assert {each.file for each in shown} == {"jupiter-orbiter.toml", "mars-lander.toml", "mars-orbiter.toml"}
    assert [each.code for each in shown] == [MISSIONS[each.file].read_text("utf-8") for each in shown]


@pytest.mark.parametrize("name", MISSIONS)
def test_from_an_empty_folder_to_a_handbook(cli, name):
    for command in ("tours" if "jupiter" in name else "generate", "fly", "report"):
        assert cli(command, "--mission", MISSIONS[name]).code == 0
    days, flights = trajcat.periods(mission=MISSIONS[name], top=1), trajcat.query("select * from flights")
    assert flights.problem.isna().all()
    assert sorted(flights.launch_date) == days.launch_date.tolist()
    page = " ".join(re.sub("<[^>]+>", " ", Path(f"{days.catalog[0]}.html").read_text("utf-8")).split())
    assert f"runs from {days.open_date[0]:%Y-%m-%d} to {days.close_date[0]:%Y-%m-%d}" in page
    assert f"the budget closes by {days.mass_margin_kg.min():.0f} kg" in page
    windows = trajcat.launch(mission=MISSIONS[name])
    for moments in (windows.window_close_utc, flights.liftoff_utc):
        assert all(f"{each.round('s'):%Y-%m-%d %H:%M:%S}" in page for each in moments)


def test_a_handbook_shows_only_its_own_missions_flights():
    orbiter, lander = MISSIONS["mars-orbiter.toml"], MISSIONS["mars-lander.toml"]
    trajcat.generate(mission=orbiter, flight_step=1, flight="280..345")
    trajcat.fly(mission=lander, length=1)
    assert "give it to fly first" in " ".join(trajcat.report(mission=orbiter, length=1).attrs["remarks"])
    assert "as flown" not in Path("earth-mars-2028.html").read_text("utf-8")
