"""The rest of a catalog row (JPL TR 32-77, section III). Every angle is an arctangent, accurate everywhere."""

from math import nan, sqrt

from trajcat.compiled.intrinsics import where
from trajcat.compiled.jit import inlined
from trajcat.models.constants import AU_KM
from trajcat.models.kernel.elementary import DEGREES, angle_of, split_angle
from trajcat.models.kernel.lanes import ANGLES, LANES, Block
from trajcat.models.kernel.vectors import Vector, cross, dot, load, minus, norm, scaled

_TRANSFER, _LAUNCH_ANOMALY = map(ANGLES.index, ("transfer_angle_deg", "launch_true_anomaly_deg"))
_DLA, _DECLINATION = map(ANGLES.index, ("dla_deg", "arrival_declination_deg"))
_RLA, _RIGHT_ASCENSION = map(ANGLES.index, ("rla_deg", "arrival_right_ascension_deg"))
_LAUNCH_PLANE, _ARRIVAL_PLANE = map(ANGLES.index, ("launch_plane_angle_deg", "arrival_plane_angle_deg"))
_LAUNCH_SUN, _ARRIVAL_SUN = map(ANGLES.index, ("launch_sun_angle_deg", "arrival_sun_angle_deg"))
_INCLINATION, _LATITUDE = map(ANGLES.index, ("inclination_deg", "target_latitude_deg"))


@inlined
def _between(a: Vector, b: Vector) -> tuple[float, float]:
    """The sine and cosine of the angle between two vectors, times their lengths. Swapped, they give a latitude."""
    return norm(cross(a, b)), dot(a, b)


@inlined
def _on_equator(b: Block, i: int, a: Vector, declination: int, right_ascension: int) -> None:
    x, y, z = dot(a, load(b.equator_x, i)), dot(a, load(b.equator_y, i)), dot(a, load(b.equator_z, i))
    b.angles[declination, i], b.adjacent_sides[declination, i] = z, sqrt(x * x + y * y)
    b.angles[right_ascension, i], b.adjacent_sides[right_ascension, i] = y, x


@inlined
def _bearing(angle: float) -> float:
    """From 0 up to but not including 360."""
    angle += where(angle < 0, 360.0, 0.0)
    return float(where(angle >= 360, 0.0, angle))


def find_parameters(b: Block) -> None:
    """First the two sides y and x of each angle, then the arctangents in place of the y, and last what follows."""
    y, x, per_gm = b.angles, b.adjacent_sides, 1 / b.gm
    for i in range(LANES):
        outgoing, r1 = load(b.outgoing, i), load(b.r1, i)
        _on_equator(b, i, outgoing, _DLA, _RLA)
        x[_LAUNCH_PLANE, i], y[_LAUNCH_PLANE, i] = _between(outgoing, cross(r1, load(b.origin_velocity, i)))
        y[_LAUNCH_SUN, i], x[_LAUNCH_SUN, i] = _between(outgoing, r1)

    for i in range(LANES):
        incoming, r2 = load(b.incoming, i), load(b.r2, i)
        _on_equator(b, i, incoming, _DECLINATION, _RIGHT_ASCENSION)
        x[_ARRIVAL_PLANE, i], y[_ARRIVAL_PLANE, i] = _between(incoming, cross(r2, load(b.target_velocity, i)))
        y[_ARRIVAL_SUN, i], x[_ARRIVAL_SUN, i] = _between(incoming, scaled(-1.0, r2))

    for i in range(LANES):
        r2, pole, normal = load(b.r2, i), load(b.pole, i), load(b.normal, i)
        way = where(b.lam[i] < 0, -1.0, 1.0)  # the long way round turns against r₁ × r₂
        area = way * norm(normal)
        y[_TRANSFER, i], x[_TRANSFER, i] = area, dot(load(b.r1, i), r2)
        y[_INCLINATION, i], x[_INCLINATION, i] = _between(scaled(way, normal), pole)
        x[_LATITUDE, i], y[_LATITUDE, i] = _between(r2, pole)
        b.earth_distance_au[i] = norm(minus(r2, load(b.earth, i))) * (1 / AU_KM)
        # The conic, from the state at launch: p = h²/μ, e cos ν = p/r − 1, e sin ν = h v_r / μ.
        momentum = b.momentum_per_area[i] * area
        latus_km = momentum * momentum * per_gm
        y[_LAUNCH_ANOMALY, i] = momentum * b.radial1[i] * per_gm
        x[_LAUNCH_ANOMALY, i] = latus_km * b.per_r1[i] - 1
        b.latus_km[i] = latus_km

    for i in range(LANES):
        e_sin, e_cos = y[_LAUNCH_ANOMALY, i], x[_LAUNCH_ANOMALY, i]
        perihelion_km = b.latus_km[i] / (1 + sqrt(e_cos * e_cos + e_sin * e_sin))
        major_axis_km = b.s_km[i] / ((1 - b.x[i]) * (1 + b.x[i]))  # by the definition of Izzo's x
        b.perihelion_au[i] = perihelion_km * (1 / AU_KM)
        b.aphelion_au[i] = where(b.x[i] < 1, (major_axis_km - perihelion_km) * (1 / AU_KM), nan)

    for angle in range(len(y)):
        for i in range(LANES):
            y[angle, i], x[angle, i] = split_angle(y[angle, i], x[angle, i])
    for angle in range(len(y)):
        for i in range(LANES):
            y[angle, i] = angle_of(y[angle, i], x[angle, i]) * DEGREES

    turns = b.turns
    for i in range(LANES):
        y[_RLA, i], y[_RIGHT_ASCENSION, i] = _bearing(y[_RLA, i]), _bearing(y[_RIGHT_ASCENSION, i])
        swept_deg = y[_TRANSFER, i] + where(b.lam[i] < 0, 360.0, 0.0)
        launch_deg = _bearing(y[_LAUNCH_ANOMALY, i])
        arrival_deg = launch_deg + swept_deg
        y[_TRANSFER, i], y[_LAUNCH_ANOMALY, i] = swept_deg + 360 * turns, launch_deg
        b.arrival_true_anomaly_deg[i] = arrival_deg - where(arrival_deg >= 360, 360.0, 0.0)

        # The probe reaches an apsis only if it sweeps through it.
        r1_au, r2_au = b.r1_km[i] * (1 / AU_KM), b.r2_km[i] * (1 / AU_KM)
        passes_perihelion = (turns > 0) | (arrival_deg >= 360)
        passes_aphelion = (turns > 0) | (arrival_deg >= where(launch_deg <= 180, 180.0, 540.0))
        nearer_au, farther_au = where(r1_au < r2_au, r1_au, r2_au), where(r1_au > r2_au, r1_au, r2_au)
        b.min_sun_distance_au[i] = where(passes_perihelion, b.perihelion_au[i], nearer_au)
        b.max_sun_distance_au[i] = where(passes_aphelion, b.aphelion_au[i], farther_au)
