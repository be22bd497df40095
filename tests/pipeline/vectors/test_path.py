import numpy as np
import pytest

import trajcat
from tests.support import fly
from trajcat.models.constants import GM_SUN

POSITION, VELOCITY = ["x_km", "y_km", "z_km"], ["vx_km_s", "vy_km_s", "vz_km_s"]


def test_the_reports_earth_probe_sun_angle():
    rows = trajcat.path("mars", "1964-12-04", "1965-07-13")
    angles = rows.set_index("elapsed_days").earth_probe_sun_angle_deg
    assert list(angles.index) == list(range(222))
    assert (angles.idxmin(), round(angles.min(), 3), round(angles[100], 3)) == (55, 1.287, 32.132)
    assert np.isnan(angles[0])
    sines = np.sin(
        np.radians(rows[["earth_probe_sun_angle_deg", "sun_earth_probe_angle_deg"]][1:].to_numpy())
    )
    earth_au = np.linalg.norm(trajcat.states("earth", rows.date.to_numpy())[POSITION], axis=1) / 149597870.7
    np.testing.assert_allclose(sines[:, 0] / sines[:, 1], (earth_au / rows.sun_distance_au)[1:])


@pytest.mark.parametrize(
    ("arrival", "turns"), [("2027-08-20T06:00", {}), ("2029-03-01", {"transfer_type": 3, "branch": 2})]
)
def test_it_follows_newtons_law_to_the_target(arrival, turns):
    rows = trajcat.path("mars", "2026-10-31", arrival, step=100, **turns)
    start = rows[POSITION].to_numpy()[0], rows[VELOCITY].to_numpy()[0]
    np.testing.assert_allclose(fly(GM_SUN, *start, 200 * 86400)[0], rows[POSITION].to_numpy()[2], atol=0.1)
    mars = trajcat.states("mars", arrival)
    np.testing.assert_allclose(rows[POSITION].to_numpy()[-1:], mars[POSITION], atol=0.1)


def test_too_many_steps_are_refused():
    with pytest.raises(trajcat.InputError, match="Raise step"):
        trajcat.path("mars", "2026-10-31", "2027-08-20", step=1e-4)
