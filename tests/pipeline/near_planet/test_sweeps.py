"""Lists and ranges in brake, parking, orbit-change and escape, and their pictures."""

from itertools import product

import astropy.units as u
import numpy as np
import pandas as pd
import pytest

import trajcat
from trajcat.models.orbit_changes import METHODS
from trajcat.models.parking.names import SCHEMES
from trajcat.reports.pictures.sweeps.kinds import KEYS

BURN = {"planet": "mars", "vinf": 3, "isp": 450, "thrust_to_weight": 0.2, "altitude": 600}
STOP = {"planet": "mars", "arrival_vinf": 3, "departure_vinf": 3, "turn": 100}
CHANGE = {"planet": "earth", "start": 6545, "end": 100_000}
CONSTANTS = {"gm": (398_000, 399_000), "planet_radius": (6300, 6400)}
MOON = CONSTANTS | {"moon_gm": (4900, 6000), "moon_radius": (1700, 1740), "moon_distance": (3.8e5, 4e5)}
NUMBERS = [
    (trajcat.brake, BURN, CONSTANTS | {"vinf": (2, 3), "isp": (300, 450), "thrust_to_weight": (0.2, 1)}),
    (trajcat.brake, BURN | {"burnout": "best"}, {"altitude": (300, 600), "apoapsis_altitude": (9e3, 5e4)}),
    (
        trajcat.parking,
        STOP,
        CONSTANTS | {"arrival_vinf": (2, 3), "departure_vinf": (4, 5), "turn": (20, 100)},
    ),
    (trajcat.parking, STOP, {"periapsis_radii": (1.1, 2), "apoapsis_radii": (10, 55)}),
    (trajcat.orbit_change, CHANGE, MOON | {"start": (7000, 2e5), "end": (5e4, 1e5)}),
    (trajcat.orbit_change, CHANGE, {"apoapsis": (5e5, 9e5), "fast_factor": (2, 3)}),
    (
        trajcat.orbit_change,
        {"planet": "sun", "start": "earth", "end": "mars"},
        {"end": ("venus", "mars"), "start_altitude": (200, 400), "end_altitude": (300, 900)},
    ),
    (
        trajcat.escape,
        {"vinf": 3},
        MOON | {"vinf": (0, 3), "radius": (6600, 7000), "moon_periapsis": (1800, 2500)},
    ),
]


@pytest.mark.parametrize(("function", "case", "numbers"), NUMBERS)
def test_each_number_gives_the_rows_of_its_single_values(function, case, numbers):
    for name, values in numbers.items():
        rows = function(**case | {name: values})
        singles = pd.concat([function(**case | {name: value}) for value in values], ignore_index=True)
        pd.testing.assert_frame_equal(rows[singles.columns], singles, rtol=1e-9)
        assert all(rows[column].nunique() == 2 for column in rows.columns.difference(singles.columns))


def test_every_combination_has_its_row_in_the_order_given():
    rows = trajcat.brake(**BURN | {"altitude": "600,300", "isp": [300, 450], "vinf": [4, 2, 4] * u.km / u.s})
    found = rows[["altitude_km", "isp_s", "vinf_km_s"]].itertuples(index=False)
    assert list(found) == list(product((600, 300), (300, 450), (4, 2)))


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0..8", [n / 2 for n in range(17)]),
        ("1.1..1.42", [1.1, *(n / 100 for n in range(112, 142, 2)), 1.42]),
        ("1.3..9.9", [1.3, *(n / 2 for n in range(3, 20)), 9.9]),
        ("0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        ("1..6:2", [1, 3, 5]),
        ("3..3", [3]),
        ("0, 1..2:1, 5", [0, 1, 2, 5]),
        ((1, 8), [1, 8]),
        (np.array(3.0), [3]),
    ],
)
def test_ranges(typed, values):
    assert list(trajcat.escape(vinf=typed).vinf_km_s) == values


def test_a_case_that_contradicts_itself_is_left_out():
    rows = trajcat.parking(**STOP, periapsis_radii="2,6", apoapsis_radii="4,8", scheme="low_circular")
    assert list(zip(rows.periapsis_radii, rows.apoapsis_radii, strict=True)) == [(2, 4), (2, 8), (6, 8)]
    assert "Cases left out: 1 of 4" in rows.attrs["remarks"][0]


def test_the_screen_shows_what_varies(cli):
    single, swept = (cli("orbit-change", "earth", 7000, end).out for end in ("42240", "42240,50000"))
    assert ("Final" in single, "Final" in swept, "50000  hohmann" in swept) == (False, True, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"turn": "90..10"}, "turn: The range 90..10 is reversed"),
        ({"turn": "10.."}, "lacks an end"),
        ({"turn": "0..180:0"}, "not positive"),
        ({"turn": "0..180:1e-300"}, "over 10,000 values"),
        ({"turn": range(10**15)}, "over 10,000 values"),
        ({"turn": "-1e308..1e308"}, "past the limits"),
        ({"turn": "0..200"}, "from 0 to 180"),
        ({"turn": None}, "turn: A value is needed"),
        ({"turn": "0..180:1", "arrival_vinf": "1..9:0.1"}, "14,661 cases, and the limit is 10,000"),
        ({"periapsis_radii": "0.9,1.1"}, "under its surface"),
        ({"scheme": "apotwist"}, "Did you mean apo_twist"),
        ({"scheme": "raised_periapsis"}, "Not applicable"),
        ({"draw": "dv_km_s"}, "Name its file with output="),
        ({"draw": "dv", "output": "a.png"}, "draw: Unknown column"),
        ({"draw": "total_days", "output": "a.png"}, "no total_days to draw"),
        ({"turn": "0..180", "arrival_vinf": "1..9", "departure_vinf": "2,3", "output": "a.png"}, "22 panels"),
    ],
)
def test_refusals(options, words, tmp_path):
    with pytest.raises(trajcat.InputError, match=words):
        trajcat.parking(**STOP | options)
    assert not list(tmp_path.iterdir())


@pytest.fixture
def drawn(monkeypatch):
    """Gives a call's rows, and the figure that it would have saved."""
    saved = []
    monkeypatch.setattr("trajcat.reports.drawing.figures.save_figure", lambda figure, _: saved.append(figure))
    return lambda function, **options: (function(**options, output="a.png"), saved.pop())


def legend(figure):
    return [text.get_text() for text in figure.legends[0].texts]


def test_the_memos_20_curves_have_a_panel_for_each_isp_and_a_colour_for_each_thrust(drawn):
    study = {"vinf": "1..8:1", "isp": "400..500:25", "thrust_to_weight": "0.2,0.3,0.5,1"}
    rows, figure = drawn(trajcat.brake, **BURN | study)
    assert legend(figure) == [f"Thrust to weight {ratio}" for ratio in (0.2, 0.3, 0.5, 1)]
    assert len({axes.get_ylim() for axes in figure.axes}) == 1
    for axes, (isp, part) in zip(figure.axes, rows.groupby("isp_s"), strict=True):
        assert axes.get_title("left") == f"Isp {isp:g} s"
        assert len({line.get_color() for line in axes.lines}) == 4
        assert list(np.concatenate([line.get_ydata() for line in axes.lines])) == list(part.gravity_loss_km_s)


def test_each_scheme_has_its_own_look_and_its_name_in_words(drawn):
    _, figure = drawn(trajcat.parking, **STOP | {"turn": "0..180"})
    assert len(legend(figure)) == len(SCHEMES)
    assert "_" not in "".join(legend(figure))
    for kinds in (SCHEMES, METHODS):
        assert len({(KEYS[kind].colour, KEYS[kind].look) for kind in kinds}) == len(kinds)


def test_both_of_prados_forms_are_drawn(drawn):
    prado = {"end": "1e5..3e5", "apoapsis": 9e5, "method": "elliptic_bi_parabolic"}
    rows, figure = drawn(trajcat.orbit_change, **CHANGE | prado)
    curves = [list(line.get_ydata()) for line in figure.axes[0].lines]
    assert curves == [list(rows.total_dv_km_s[rows.flyable == flyable]) for flyable in (True, False)]


def test_two_long_ranges_make_contours_at_their_levels(drawn):
    _, figure = drawn(
        trajcat.orbit_change, **CHANGE | {"start": "7e3..2e4", "end": "4e4..9e4", "method": "hohmann"}
    )
    [axes] = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("First radius (km)", "Final radius (km)")
    assert len(axes.texts) > 5
    for text in axes.texts:
        dv = trajcat.orbit_change("earth", *text.get_position()).total_dv_km_s[0]
        assert dv == pytest.approx(float(text.get_text()), abs=0.01)


def test_one_case_makes_bars(drawn):
    rows, figure = drawn(trajcat.orbit_change, planet="sun", start="earth", end="mars")
    assert [bar.get_width() for bar in figure.axes[0].patches] == list(rows.total_dv_km_s)
    assert figure.texts[0].get_text() == "From Earth to Mars, with escape and capture"


def test_planets_are_drawn_by_name_in_their_order_from_the_sun(drawn):
    rows, figure = drawn(
        trajcat.orbit_change, planet="sun", start="earth,mercury", end="mars,venus,saturn", method="hohmann"
    )
    [axes] = figure.axes
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["Venus", "Mars", "Saturn"]
    assert legend(figure) == ["From Mercury", "From Earth"]
    assert list(axes.lines[1].get_ydata()) == list(rows.total_dv_km_s[[1, 0, 2]])


def test_a_map_says_when_it_is_flat_or_empty(drawn):
    flat = {"turn": "150..170:2", "arrival_vinf": "2..4:0.25", "scheme": "parallel_elliptic,raised_periapsis"}
    _, figure = drawn(trajcat.parking, **STOP | flat)
    assert [axes.get_title("left") for axes in figure.axes] == [
        "Parallel ellipse (bound)\nSaving (km/s): 2.711 everywhere"
    ]
    weak = {
        "end": "1e5..2e5",
        "start": "6600..7000",
        "moon_gm": "100,4903",
        "method": "elliptic_bi_parabolic",
    }
    _, figure = drawn(trajcat.orbit_change, **CHANGE | weak)
    assert [axes.get_title("left").endswith(": none") for axes in figure.axes] == [True, False]
