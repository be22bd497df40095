"""How small changes at launch move the arrival (JPL TR 32-77, section II-C).

The report takes finite differences. These are true derivatives, by a complex step through the conic.
"""

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.propagator import propagate
from trajcat.models.time import days_between
from trajcat.models.trajectory import Trajectory
from trajcat.models.vectors import length, onto

# The report's figure: sunlight on a 3.6 m² mirror of 300 kg is as 2.4e6 km³/s² less of the Sun's GM.
_MIRROR_GM_PER_M2_KG = -2.4e6 * 300 / 3.6
_STEP = 1e-30


def arrival_shift(
    path: Trajectory, b_plane: Floats, velocity_change_km_s: Floats | float = 0.0, gm_change: float = 0.0
) -> Floats:
    """To first order, the changes in B·T and B·R in km and in flight time in s: shape (3, n).

    The changed conic is flown for the same time, and ends ΔR away (eq. 2-104). The miss is ΔR·T and ΔR·R, and
    the delay is −ΔR·S/V∞ (eq. 2-105).
    """
    launch, arrival = path.launch, path.arrival
    gm = GM_SUN + 1j * _STEP * gm_change
    velocity_km_s = launch.onward_km_s + 1j * _STEP * velocity_change_km_s
    end_km, _ = propagate(
        gm, launch.position_km, velocity_km_s, days_between(launch.dates, arrival.dates) * DAY_S
    )
    along_s, along_t, along_r = onto(b_plane, end_km.imag / _STEP)
    return np.array([along_t, along_r, -along_s / length(arrival.incoming_km_s)])


def solar_pressure_gm(mass_kg: float, area_m2: float, reflectivity: float) -> float:
    """The change in the Sun's GM that stands for sunlight on a plate facing it. Both fall off as 1/r²."""
    return _MIRROR_GM_PER_M2_KG * area_m2 / mass_kg * (1 + reflectivity) / 2


def au_error_c3(c3: Floats, error_km: float) -> Floats:
    """The change in C3 that stands for a longer au than was assumed (eq. 2-107): fewer au a day."""
    return -2 * c3 * error_km / AU_KM


def dispersion_ellipse(shifts: Floats) -> tuple[Floats, Floats, Floats]:
    """Semi-axes, and the major one's angle from T toward R, for the shifts (k, 3, n) of independent errors."""
    # The singular values are the axes. A covariance would square them, and lose a thin ellipse's width.
    _, axes_km, directions = np.linalg.svd(shifts[:, :2].transpose(2, 0, 1))
    major_t, major_r = directions[:, 0].T
    return axes_km[:, 0], axes_km[:, 1], (np.degrees(np.arctan2(major_r, major_t)) + 360) % 180
