import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.support import reference
from trajcat.models.braking import Braking
from trajcat.models.constants import G0_KM_S2
from trajcat.models.planets import PLANETS

MARS = PLANETS["mars"]
LOW_KM, SPHERE_KM = MARS.radius_km + 600, 577_000.0


def braking(isp_s=450.0, thrust_to_weight=0.2, apoapsis_km=LOW_KM):
    return Braking(MARS.gm, LOW_KM, apoapsis_km, isp_s, thrust_to_weight, SPHERE_KM)


@pytest.mark.parametrize("row", reference("braking").to_dict("records"))
def test_reference_burns(row):
    burns = vars(braking(row["isp_s"], row["thrust_to_weight"]).burns(row["vinf_km_s"]))
    burns["ignition_altitude_km"] = burns.pop("ignition_radius_km") - MARS.radius_km
    assert {name: value[0] for name, value in burns.items()} == pytest.approx(
        {name: row[name] for name in burns}, rel=1e-5
    )


@pytest.mark.parametrize(
    ("vinf", "isp_s", "thrust_to_weight", "apoapsis_km"),
    [(3, 450, 0.2, LOW_KM), (6, 320, 0.05, 40_000), (2, 3000, 0.001, LOW_KM), (0.5, 900, 0.002, 9000)],
)
def test_burn_flown_forward_ends_at_the_periapsis_of_the_orbit(vinf, isp_s, thrust_to_weight, apoapsis_km):
    burn = braking(isp_s, thrust_to_weight, apoapsis_km).burns(vinf)
    radius, angle = burn.ignition_radius_km[0], np.radians(burn.ignition_path_angle_deg[0])
    speed = np.sqrt(vinf**2 + 2 * MARS.gm / radius)

    def rates(_, state):
        r, v, mass = state[:2], state[2:4], state[4]
        thrust = thrust_to_weight * G0_KM_S2 / mass * v / np.linalg.norm(v)
        return [*v, *(-MARS.gm * r / np.linalg.norm(r) ** 3 - thrust), -thrust_to_weight / isp_s]

    start = [radius, 0, speed * np.sin(angle), speed * np.cos(angle), 1]
    end = solve_ivp(rates, (0, burn.burn_time_s[0]), start, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    swept = np.radians(burn.central_angle_deg[0])
    burnout_speed = np.sqrt(MARS.gm * (2 / LOW_KM - 2 / (LOW_KM + apoapsis_km)))
    assert end[:2] == pytest.approx(LOW_KM * np.array([np.cos(swept), np.sin(swept)]), abs=0.1)
    assert end[2:4] == pytest.approx(burnout_speed * np.array([-np.sin(swept), np.cos(swept)]), abs=1e-4)
    assert 1 / end[4] == pytest.approx(burn.mass_ratio[0])


def test_loss_vanishes_as_thrust_grows():
    losses = [braking(thrust_to_weight=ratio).burns(3).gravity_loss_km_s[0] for ratio in (0.2, 1, 10, 1e6)]
    assert losses == sorted(losses, reverse=True)
    assert losses[-1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("thrust_to_weight", [1e-4, 1e-12])
def test_thrust_too_low_gives_nan(thrust_to_weight):
    assert np.isnan(braking(thrust_to_weight=thrust_to_weight).burns(3).characteristic_dv_km_s).all()
