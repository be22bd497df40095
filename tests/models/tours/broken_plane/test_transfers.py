"""Broken-plane transfers to Mars, with a capture at 250 km into an orbit of 24 hours."""

import numpy as np
import pytest

from tests.models.tours.at_dates.test_tour import tour_at_dates
from tests.models.tours.support import dates, fixed, mars_capture, planet
from tests.support import fly, reference
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.time import J2000, add_days, days_since_j2000
from trajcat.models.tours.broken_plane.cost import CellStates
from trajcat.models.tours.broken_plane.transfers import broken_plane
from trajcat.models.tours.mission import Ends
from trajcat.models.tours.routes.two_body import lambert

EARTH, MARS = planet("earth"), planet("mars")
ENDS = Ends(capture=mars_capture())
ROWS = reference("broken_plane")


def cells_of(launch_days, arrival_days):
    return CellStates(EARTH.states(launch_days), MARS.states(arrival_days), arrival_days - launch_days)


def seeded_days(count):
    rng = np.random.default_rng(17)
    launch_days = rng.integers(10450, 10650, count).astype(float)
    return launch_days, launch_days + rng.integers(150, 450, count)


def test_against_the_reference():
    launch, arrival = (days_since_j2000(dates(*ROWS[name])) for name in ("launch_date", "arrival_date"))
    found, burns = broken_plane(cells_of(launch, arrival), ENDS), ROWS.dropna()
    assert found.total_dv_km_s == pytest.approx(ROWS.best_total_km_s, abs=1e-3)
    assert found.dsm_km_s == pytest.approx(ROWS.dsm_km_s, abs=5e-3)
    assert found.ballistic_dv_km_s == pytest.approx(ROWS.ballistic_total_km_s, abs=1e-5)
    assert found.primer_peak == pytest.approx(ROWS.ballistic_primer_peak, rel=2e-3)
    assert np.isnan(found.dsm_days).tolist() == ROWS.dsm_date.isna().tolist()
    assert (launch + found.dsm_days)[burns.index] == pytest.approx(
        days_since_j2000(dates(*burns.dsm_date)), abs=1
    )


def test_each_transfer_flies_to_mars():
    cells = cells_of(*seeded_days(16))
    found = broken_plane(cells, ENDS)
    assert 4 < np.count_nonzero(found.dsm_km_s) < 16
    for n in np.flatnonzero(found.dsm_km_s):
        origin, target, days = cells.origin[:, n], cells.target[:, n], found.dsm_days[n]
        ahead = fly(GM_SUN, origin[:3], origin[3:] + found.outgoing_km_s[:, n], days * DAY_S)
        behind = fly(
            GM_SUN, target[:3], target[3:] + found.incoming_km_s[:, n], (days - cells.flight_days[n]) * DAY_S
        )
        for position, _ in (ahead, behind):
            assert position == pytest.approx(found.dsm_position_km[:, n], abs=0.1)
        assert np.linalg.norm(behind[1] - ahead[1]) == pytest.approx(found.dsm_km_s[n], abs=1e-8)


def test_the_optimiser_of_tours_agrees():
    days = np.array(seeded_days(4))
    found = broken_plane(cells_of(*days), ENDS)
    for pair, total in zip(days.T, found.total_dv_km_s, strict=True):
        tours = tour_at_dates(
            fixed("earth-mars", ENDS.capture), add_days(J2000, pair), {0: None}, revolutions=0
        )
        assert tours.summary.total_dv_km_s == pytest.approx([total], abs=1e-3)


def test_a_cell_does_not_depend_on_the_others():
    cells, some = cells_of(*seeded_days(200)), np.arange(199, 0, -7)
    together, apart = broken_plane(cells, ENDS)[some], broken_plane(cells[some], ENDS)
    for name, values in vars(together).items():
        np.testing.assert_array_equal(values, getattr(apart, name))
    assert (together.total_dv_km_s <= together.ballistic_dv_km_s).all()


def test_a_burn_bridges_exactly_half_a_turn():
    cells = cells_of(*days_since_j2000(dates("2028-12-10", "2029-08-24"))[:, None])
    cells.target[:3] = -1.5 * cells.origin[:3]
    found = broken_plane(cells, Ends())
    assert np.isnan(lambert(cells.origin[:3], cells.target[:3], cells.flight_days)).all()
    assert found.total_dv_km_s < 4


def test_a_burn_is_found_when_the_primer_peaks_close_to_the_sun():
    found = broken_plane(cells_of(np.array([10797.5]), np.array([10897.5])), ENDS)
    assert found.total_dv_km_s < found.ballistic_dv_km_s - 0.4


def test_no_cells_give_no_transfers():
    assert broken_plane(cells_of(np.empty(0), np.empty(0)), ENDS).outgoing_km_s.shape == (3, 0)
