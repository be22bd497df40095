"""One route at given dates. tests/api/test_tour.py compares the flown missions with their reference."""

import numpy as np
import pytest

from tests.models.tours.support import assert_they_fly, dates, fixed, mars_capture, planet
from tests.support import fly, reference
from trajcat.errors import InputError
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.time import add_days, days_between
from trajcat.models.tours.at_dates import tour
from trajcat.models.tours.events import trajectory_of
from trajcat.pipeline.routes.words import explaining

MISSIONS = dict(iter(reference("tours_at_dates").groupby(["mission", "model"])))
ALTITUDES_KM = {"galileo": 300, "cassini": 280, "juno": 500}
JUNO = dates("2011-08-05T16:25", "2013-10-09T19:21", "2016-07-05T02:47")


def tour_at_dates(mission, on, dsms=None, revolutions=None):
    return tour.tour_at_dates(tour.course_of(mission, on, revolutions), dsms or {})


@pytest.mark.parametrize(("name", "model"), [key for key in MISSIONS if "resonant" not in key])
def test_the_routes_of_flown_missions_fly(name, model):
    """A resonant return with no burn is an ideal, which does not."""
    rows = MISSIONS[name, model].reset_index()
    stops, burns = rows[rows.event != "dsm"], rows[rows.event == "dsm"]
    mission = fixed("-".join(stops.body), altitude_km=ALTITUDES_KM.get(name))
    dsms = {
        row.Index - 1: np.datetime64(row.date) if "flown" in model else None for row in burns.itertuples()
    }
    tours = tour_at_dates(mission, dates(*stops.date), dsms)
    assert_they_fly(mission, tours)


def test_the_trajectory_follows_newtons_law_through_a_burn():
    events = tour_at_dates(fixed("earth-earth-jupiter"), JUNO, {0: np.datetime64("2012-09-07")}).events
    path = trajectory_of(events)
    assert [event.kind for event in path.events] == ["launch", "burn", "flyby", "arrival"]
    position, velocity = path.launch.position_km[:, 0], path.launch.onward_km_s[:, 0]
    position, velocity = fly(GM_SUN, position, velocity, days_between(JUNO[0], events.date)[1] * DAY_S)
    velocity += (events.outgoing_km_s - events.incoming_km_s)[:, 1]
    later = path.states_on(add_days(events.date[1], 300.0))[:, 0]
    assert later == pytest.approx(np.concatenate(fly(GM_SUN, position, velocity, 300 * DAY_S)), rel=1e-9)
    assert path.arrival.body(JUNO[2:]) == pytest.approx(planet("jupiter").states(np.array([6029.6159722222])))


def test_a_burn_on_each_leg_costs_no_more_than_one():
    mission = fixed("earth-earth-jupiter", altitude_km=500)
    tours = tour_at_dates(mission, JUNO, {0: np.datetime64("2012-09-07"), 1: np.datetime64("2014-06-01")})
    assert tours.events.kind.tolist() == ["launch", "dsm", "flyby", "dsm", "arrival"]
    assert tours.summary.total_dv_km_s < MISSIONS["juno", "dsm_at_flown_date"].total_dv_km_s.max() + 1e-3
    assert_they_fly(mission, tours)


def test_a_direct_flight_counts_its_capture():
    row, mission = reference("broken_plane").iloc[4], fixed("earth-mars", mars_capture())
    for dsms, total in (({}, row.ballistic_total_km_s), ({0: None}, row.best_total_km_s)):
        tours = tour_at_dates(mission, dates(row.launch_date, row.arrival_date), dsms)
        assert tours.summary.total_dv_km_s == pytest.approx([total], abs=1e-3)


def test_a_flyby_that_is_too_slow_is_named():
    with pytest.raises(InputError, match=r"The flyby of earth on 2011-10-09 has a V∞ of 0\.0"), explaining():
        tour_at_dates(fixed("earth-earth-jupiter"), dates("2011-08-05", "2011-10-09", "2016-07-05"))


def test_a_flyby_that_is_too_low_is_named():
    clipper = MISSIONS["clipper", "lambert"]
    with (
        pytest.raises(InputError, match=r"mars on 2025-03-01.* altitude of 880 km. The least is 1,000 km"),
        explaining(),
    ):
        tour_at_dates(fixed("-".join(clipper.body), altitude_km=1000), dates(*clipper.date))
