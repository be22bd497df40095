"""Numbers that are typed with a unit, against astropy's conversions."""

import astropy.units as u
import pytest
from astropy.units import imperial

import trajcat
from trajcat import InputError
from trajcat.api.table import all_commands
from trajcat.inputs.unit_words import SIZES, without_unit_words
from trajcat.inputs.units import astropy_unit

ASTROPY = {"lb": imperial.lb, "ft": imperial.ft, "mi": imperial.mi, "nmi": imperial.nmi, "au": u.AU}
ASTROPY |= {"ft/s": imperial.ft / u.s, "ft2": imperial.ft**2, "radii": u.one}
OURS = ["days", "km", "km/s", "kg", "deg", "m²", "km²/s²", "km³/s²", "%", "planet radii"]


@pytest.mark.parametrize(("quantity", "unit"), list(zip(SIZES, OURS, strict=True)))
def test_each_spelling_has_the_size_that_astropy_gives(quantity, unit):
    for words in map(str.split, SIZES[quantity]):
        expected = (13.4 * (ASTROPY.get(words[0]) or u.Unit(words[0]))).to_value(astropy_unit(unit))
        for word in words:
            assert float(without_unit_words(f"13.4 {word}", unit)) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "unit", "plain"),
    [
        ("200 d", "hours", "4800"),
        ("200D", "hours", "4800"),
        (" 2e2 Days ", "hours", "4800"),
        ("1..2 yr", "days", "365.25..730.5"),
        ("100 d..1 yr", "days", "100..365.25"),
        ("..150 m/s", "km/s", "..0.15"),
        ("−15.5°", "deg", "-15.5"),
        ("12 km^2/s^2", "km²/s²", "12"),
        ("3000..5000:500 m/s", "km/s", "3..5:0.5"),
        ("venus=300 km,earth=1e6 m", "km", "venus=300,earth=1000"),
        ("1e3", "km", "1e3"),
        ("earth", "km", "earth"),
    ],
)
def test_numbers_ranges_and_lists(text, unit, plain):
    assert without_unit_words(text, unit, is_list=True) == plain


@pytest.mark.parametrize(
    ("period", "message"),
    [
        ("200 km", "'km' is a unit of length. Give the time in one of: s, min, h, d, wk, yr."),
        ("6 months", "'months' is not a known unit"),
        ("4,800 h", "Cannot read '4,800 h' as a number"),
        ("1e400 d", "not a finite number"),
    ],
)
def test_what_is_no_such_quantity_is_refused(period, message):
    with pytest.raises(InputError, match=f"^capture_period: .*{message}"):
        trajcat.search("m", capture_altitude=400, capture_period=period)


def test_a_bare_number_after_a_unit_is_not_guessed():
    with pytest.raises(InputError, match="the last number has no unit"):
        trajcat.transfers("mars", launch="2026-10-31", flight="0.5 yr..400")


def test_every_option_with_a_unit_takes_it_typed():
    options = [each for command in all_commands() if command.columns for each in command.options.values()]
    numbers = [each for each in options if each.unit not in ("", "TDB") and not each.reads_letters]
    assert len(numbers) > 250
    assert [each.name for each in numbers if each.in_its_unit(f"2 {each.unit}") != "2"] == []


def test_flags_requirements_sweeps_and_plans_take_units(cli, missions):
    def search(*words):
        return cli(
            "search", "earth-mars-2026", "--db", missions, "--format", "csv", "--capture-altitude", *words
        )

    typed = search("4e5 m", "--capture-period", "1.5 d", "--require", "flight_time_days<0.8 yr")
    assert (typed.code, typed.out) == (
        0,
        search(400, "--capture-period", 36, "--require", "flight_time_days<292.2").out,
    )
    rows = trajcat.brake(
        "mars", vinf="3000..4000:500 m/s", isp="320 s", thrust_to_weight=0.1, altitude="400 km"
    )
    assert rows.vinf_km_s.tolist() == [3, 3.5, 4]
    entry = {"target": "mars", "launch": "2026-10-31", "flight": "40..42 wk", "flight_step": "12 h"}
    assert trajcat.run({"catalog": [entry]}, dry_run=True).cell_count.tolist() == [29]


def test_a_site_keeps_its_letters():
    rows = trajcat.launch("mars", "2026-10-31", "2027-08-19", site="30.5S,80.5W", azimuth="90°")
    assert set(rows.site) == {"30.5S,80.5W"}
