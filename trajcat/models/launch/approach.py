"""How the probe meets its target (JPL TR 32-77, equations 2-41 to 2-48). Vectors are in the ICRF."""

import numpy as np

from trajcat.models.arrays import Bools, Floats
from trajcat.models.vectors import angle_deg, bearing_deg, cross, direction, dot, onto, unit

# At J2000: 6h 23m 57.110s, −52° 41′ 44.38″. It moves less than 0.001° in a century.
CANOPUS = direction(np.array([-52.695661]), np.array([95.987958]))


def b_plane_axes(incoming_km_s: Floats, ecliptic_pole: Floats) -> Floats:
    """S along the asymptote, T in the ecliptic, and R to its south: axes (3, 3, n) (eq. 2-44)."""
    s = unit(incoming_km_s)
    t = unit(cross(s, ecliptic_pole))
    return np.array([s, t, cross(s, t)])


def zeta_and_eta_deg(b_plane: Floats, toward_body: Floats) -> tuple[Floats, Floats]:
    """A body's angle from S, and the angle from T toward R of the way its light goes (eqs. 2-45, 2-46)."""
    _, along_t, along_r = onto(b_plane, toward_body)
    return angle_deg(b_plane[0], toward_body), bearing_deg(-along_r, -along_t)


def sigma_deg(incoming_km_s: Floats, target_km: Floats, target_km_s: Floats) -> Floats:
    """In the target's orbit plane, the angle from the Sun's direction to the asymptote (eqs. 2-47, 2-48)."""
    outward = unit(target_km)
    ahead = cross(unit(cross(target_km, target_km_s)), outward)
    return np.asarray(np.degrees(np.arctan2(-dot(incoming_km_s, ahead), -dot(incoming_km_s, outward))))


def is_in_reach(inclination_deg: float, declination_deg: Floats | float) -> Bools:
    """Whether a plane of this inclination holds an asymptote: |δ| ≤ i ≤ 180° − |δ| (section III-E)."""
    least_deg = np.abs(declination_deg)
    return np.asarray((least_deg <= inclination_deg) & (inclination_deg <= 180 - least_deg))


def b_from_equator_deg(inclination_deg: float, declination_deg: Floats) -> Floats:
    """The angle θ in the B-plane from a planet's equator to B, north or south: cos i = cos θ cos δ.

    An inclination that is out of reach gives the nearest plane. So a search can go on, and say what is in reach.
    """
    cosine = np.cos(np.radians(inclination_deg)) / np.cos(np.radians(declination_deg))
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def prograde_b_angle_deg(b_plane: Floats, pole: Floats) -> Floats:
    """The angle of B, from T toward R, that lies in a planet's equator and gives the least inclination."""
    _, along_t, along_r = onto(b_plane, pole)
    return bearing_deg(along_r, along_t) + 90


def b_angles_deg(b_plane: Floats, pole: Floats, inclination_deg: float) -> tuple[Floats, Floats]:
    """The angles of B, from T toward R, that give an inclination: the northern and the southern. NaN out of reach."""
    declination_deg, equator_deg = 90 - angle_deg(b_plane[0], pole), prograde_b_angle_deg(b_plane, pole)
    theta_deg = b_from_equator_deg(inclination_deg, declination_deg)
    theta_deg[~is_in_reach(inclination_deg, declination_deg)] = np.nan
    return (equator_deg - theta_deg) % 360, (equator_deg + theta_deg) % 360


def path_angle_deg(position_km: Floats, velocity_km_s: Floats) -> Floats:
    """The velocity's angle above the local horizontal: positive while the probe climbs."""
    return 90 - angle_deg(position_km, velocity_km_s)
