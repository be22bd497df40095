"""The rest of a catalog row (JPL TR 32-77, section III). Every angle is an arctangent, accurate everywhere."""

from math import copysign, nan, sqrt

from trajcat.models.constants import AU_KM
from trajcat.models.jit import compiled, inlined
from trajcat.models.kernel.elementary import DEGREES, bearing_deg, quadrant_atan2, upper_atan2
from trajcat.models.kernel.lanes import LANES, Block
from trajcat.models.kernel.vectors import Vector, cross, dot, load, minus, norm


@inlined
def _angle_deg(a: Vector, b: Vector) -> float:
    return upper_atan2(norm(cross(a, b)), dot(a, b)) * DEGREES


@inlined
def _latitude_deg(height: float, reach: float) -> float:
    return copysign(quadrant_atan2(abs(height), reach) * DEGREES, height)


@inlined
def _elevation_deg(a: Vector, pole: Vector) -> float:
    return _latitude_deg(dot(a, pole), norm(cross(a, pole)))


@inlined
def _declination_and_right_ascension_deg(b: Block, i: int, a: Vector) -> tuple[float, float]:
    x, y, z = dot(a, load(b.equator_x, i)), dot(a, load(b.equator_y, i)), dot(a, load(b.equator_z, i))
    return _latitude_deg(z, sqrt(x * x + y * y)), bearing_deg(y, x)


@compiled
def find_parameters(b: Block, gm: float, turns: int) -> None:
    for i in range(LANES):
        outgoing, r1 = load(b.outgoing, i), load(b.r1, i)
        b.dla_deg[i], b.rla_deg[i] = _declination_and_right_ascension_deg(b, i, outgoing)
        b.launch_plane_angle_deg[i] = _elevation_deg(outgoing, cross(r1, load(b.origin_velocity, i)))
        b.launch_sun_angle_deg[i] = _angle_deg(outgoing, r1)

    for i in range(LANES):
        incoming, r2 = load(b.incoming, i), load(b.r2, i)
        declination, right_ascension = _declination_and_right_ascension_deg(b, i, incoming)
        b.arrival_declination_deg[i], b.arrival_right_ascension_deg[i] = declination, right_ascension
        b.arrival_plane_angle_deg[i] = _elevation_deg(incoming, cross(r2, load(b.target_velocity, i)))
        b.arrival_sun_angle_deg[i] = 180 - _angle_deg(incoming, r2)

    for i in range(LANES):
        r2, pole = load(b.r2, i), load(b.pole, i)
        b.inclination_deg[i] = _angle_deg(load(b.normal, i), pole)
        b.target_latitude_deg[i] = _elevation_deg(r2, pole)
        b.earth_distance_au[i] = norm(minus(r2, load(b.earth, i))) * (1 / AU_KM)

    per_gm = 1 / gm
    for i in range(LANES):
        swept_deg = 2 * DEGREES * upper_atan2(b.sin_half[i], b.cos_half[i])
        # The conic, from the state at launch: h = r v_t, e cos ν = h v_t / μ − 1, e sin ν = h v_r / μ.
        momentum = b.r1_km[i] * b.transverse_speed[i]
        e_cos, e_sin = momentum * b.transverse_speed[i] * per_gm - 1, momentum * b.radial_speed[i] * per_gm
        launch_deg = bearing_deg(e_sin, e_cos)
        arrival_deg = launch_deg + swept_deg
        perihelion_km = momentum * momentum * per_gm / (1 + sqrt(e_cos * e_cos + e_sin * e_sin))
        x = b.x[i]  # Lancaster and Blanchard's variable, by which the major axis is 2a = s / (1 − x²)
        aphelion_km = b.s_km[i] / ((1 - x) * (1 + x)) - perihelion_km
        b.transfer_angle_deg[i] = swept_deg + 360 * turns
        b.launch_true_anomaly_deg[i] = launch_deg
        b.arrival_true_anomaly_deg[i] = arrival_deg - 360 if arrival_deg >= 360 else arrival_deg
        b.perihelion_au[i] = perihelion_km * (1 / AU_KM)
        b.aphelion_au[i] = aphelion_km * (1 / AU_KM) if x < 1 else nan

        # The probe reaches an apsis only if it sweeps through it.
        r1_km, r2_km = b.r1_km[i], b.r2_km[i]
        passes_perihelion = (turns > 0) | (arrival_deg >= 360)
        passes_aphelion = (turns > 0) | (arrival_deg >= (180 if launch_deg <= 180 else 540))
        b.min_sun_distance_au[i] = (perihelion_km if passes_perihelion else min(r1_km, r2_km)) * (1 / AU_KM)
        b.max_sun_distance_au[i] = (aphelion_km if passes_aphelion else max(r1_km, r2_km)) * (1 / AU_KM)
