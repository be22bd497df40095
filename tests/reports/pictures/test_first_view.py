"""What `plot` shows with no options, and how it writes it."""

import re
from itertools import pairwise

import matplotlib
import pytest
from matplotlib.text import Text

import trajcat
from tests.reports.conftest import ORBITS, marks_in_view, texts
from trajcat.reports.drawing import fonts
from trajcat.reports.drawing.chart import Axis, Chart
from trajcat.reports.drawing.draw import draw
from trajcat.reports.drawing.figures import new_figure


def test_neptunes_quick_valley_is_named_and_long_flights_are_in_years():
    grid = {"launch": "2031-05-07..2031-09-27", "flight": "2940..26840", "step": 3, "flight_step": 300}
    trajcat.generate("neptune", **grid, name="n")
    figure = trajcat.plot("n")
    assert "Type I: C3 157.34\n2031-05-31, 16.5 years" in marks_in_view(figure)
    assert len(marks_in_view(figure)) == 3
    assert "20 yr" in texts(figure)
    assert not any(re.fullmatch(r"\d+ d", text) for text in texts(figure))


@pytest.mark.parametrize(("last", "longest"), [("06-09", 39920), ("08-27", 59880)])
def test_flights_of_over_a_century_do_not_hide_plutos_valley(last, longest):
    grid = {"launch": f"2031-02-21..2031-{last}", "flight": f"2490..{longest}", "step": 5, "flight_step": 500}
    trajcat.generate("pluto", **grid, name="p")
    figure = trajcat.plot("p")
    [label] = marks_in_view(figure)
    assert re.fullmatch(r"Type I: C3 2\d\d\.\d+\n2031-0[34]-\d+, 1\d\.\d years", label)
    assert any(text.endswith("shown in part") for text in texts(figure))


@pytest.mark.parametrize(
    ("target", "launch", "flight", "flight_step"),
    [
        ("67P", "2028-09-19..2029-04-30", "270..2130", 30),
        ("Apophis", "2028-09-01..2029-04-02", "20..380", 10),
    ],
)
def test_a_small_bodys_contours_reach_its_cheapest_rendezvous(tmp_path, target, launch, flight, flight_step):
    (tmp_path / "orbits.csv").write_text(ORBITS)
    grid = {"launch": launch, "flight": flight, "step": 5, "flight_step": flight_step}
    best = (
        trajcat.generate(target, **grid, elements="orbits.csv", name="s")
        .nsmallest(1, "total_dv_km_s")
        .iloc[0]
    )
    figure = trajcat.plot("s")
    wanted = f"Rendezvous: Δv {best.total_dv_km_s:.2f} km/s\n{best.launch_date:%Y-%m-%d}"
    assert any(label.startswith(wanted) for label in marks_in_view(figure))
    assert figure.axes[0].get_xticklabels()[-1].get_text().startswith("2029")


@pytest.mark.parametrize(("name", "years"), [("mars-2028", "2028–2029"), ("run-2", "2029"), ("2030", "2029")])
def test_the_title_keeps_the_year_of_the_name_when_the_best_dates_fall_past_new_year(name, years):
    trajcat.generate("mars", launch="2028-12-31..2029-02-01", flight="400..420", step=8, name=name)
    assert f"Earth to Mars, {years}: launch energy" in texts(trajcat.plot(name))


def test_a_figure_prints_as_one():
    assert repr(new_figure(2, 1)) == "<Figure size 260x130 with 0 Axes>"


def test_a_colour_has_labelled_contours_and_the_steep_cells_have_no_lines(shelf):
    before = dict(matplotlib.rcParams)
    figure = trajcat.plot("venus", color="arrival_vinf_km_s", db=shelf)
    assert {"5 km/s", "Launch declination beyond ±28.5° on Earth's equator"} <= set(texts(figure))
    assert any(re.fullmatch(r"C3 \d+", text) for text in texts(figure))
    patterns = {pattern for layer in figure.axes[0].collections for pattern in layer.hatches if pattern}
    assert set("".join(patterns)) == {"."}
    assert dict(matplotlib.rcParams) == before
    with pytest.raises(trajcat.InputError, match="given twice"):
        trajcat.plot("venus", colour="c3_km2_s2", color="dla_deg", db=shelf)


@pytest.mark.filterwarnings("error")
def test_no_letter_is_a_box(caplog):
    """Matplotlib's own STIX has the first, which its usual font lacks. No font has the last."""
    figure = draw([Chart(Axis("", 0, 1), Axis("", 0, 1), [])], "Ⓐ 火星 \U0010fffd", "")
    figure.savefig("a.png", dpi=30)
    [title] = [text for text in figure.findobj(Text) if text.get_text().startswith("Ⓐ")]
    assert len(title.get_fontfamily()) > 1
    assert title.get_text().endswith(r"\U0010fffd")
    assert ("火星" in title.get_text()) == bool(fonts.family_with("火"))
    assert "No font on this computer" in caplog.text


def test_dates_do_not_crowd_in_a_narrow_panel():
    chart = Chart(Axis("", 20_700, 20_760, dates=True), Axis("", 0, 1), [])
    figure = draw([chart], "", "", paint=lambda panels: panels[0].set_box_aspect(1.6))
    figure.draw_without_rendering()
    boxes = [tick.get_window_extent() for tick in figure.axes[0].get_xticklabels()]
    assert len(boxes) > 1
    assert not any(a.overlaps(b) for a, b in pairwise(boxes))
