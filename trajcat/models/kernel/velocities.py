"""From the solved x to both excess velocities, and to how C3 changes with flight time."""

from math import sqrt

from trajcat.models.constants import DAY_S
from trajcat.models.jit import compiled
from trajcat.models.kernel.lambert import y_of
from trajcat.models.kernel.lanes import LANES, Block
from trajcat.models.kernel.vectors import combined, cross, dot, load, minus, norm, store


@compiled
def find_velocities(b: Block, gm: float, turns: int) -> None:
    """Izzo's algorithm 1, then its exact derivative as the arrival slips and the target moves on.

    The numbered steps are those of the derivation in docs/c3-slope.md. A name that starts with d_ is a rate per
    second of later arrival. The slope's sign is the transfer's class, which so depends on no grid.
    """
    for i in range(LANES):
        x, lam, r1_km, r2_km, s_km = b.x[i], b.lam[i], b.r1_km[i], b.r2_km[i], b.s_km[i]
        sin_half, cos_half = b.sin_half[i], b.cos_half[i]
        unit_r1, unit_r2, normal = load(b.unit_r1, i), load(b.unit_r2, i), load(b.normal, i)
        unit_t1, unit_t2 = cross(normal, unit_r1), cross(normal, unit_r2)
        target_velocity = load(b.target_velocity, i)
        y = y_of(x, lam, b.one_minus_lam2[i])
        per_r1_r2, per_chord_s = 1 / (r1_km * r2_km), 1 / (b.chord_km[i] * s_km)
        per_r1, per_r2 = per_r1_r2 * r2_km, per_r1_r2 * r1_km
        per_chord, per_s = per_chord_s * s_km, per_chord_s * b.chord_km[i]
        mean_r = sqrt(r1_km * r2_km)

        gamma = sqrt(0.5 * gm * s_km)
        rho, sigma = (r1_km - r2_km) * per_chord, 2 * mean_r * sin_half * per_chord
        lam_y_minus_x, lam_y_plus_x = lam * y - x, lam * y + x
        y_plus_lam_x = y + lam * x if lam * x > 0 else b.one_minus_lam2[i] / (y - lam * x)  # no cancelling
        radial1 = gamma * (lam_y_minus_x - rho * lam_y_plus_x) * per_r1
        radial2 = -gamma * (lam_y_minus_x + rho * lam_y_plus_x) * per_r2
        transverse1 = gamma * sigma * y_plus_lam_x * per_r1
        transverse2 = gamma * sigma * y_plus_lam_x * per_r2
        outgoing = minus(combined(radial1, unit_r1, transverse1, unit_t1), load(b.origin_velocity, i))
        incoming = minus(combined(radial2, unit_r2, transverse2, unit_t2), target_velocity)

        # 1. The triangle
        d_r2, d_angle = dot(target_velocity, unit_r2), dot(target_velocity, unit_t2) * per_r2
        d_chord = dot(target_velocity, minus(load(b.r2, i), load(b.r1, i))) * per_chord
        d_log_s, d_log_mean_r = 0.5 * (d_r2 + d_chord) * per_s, 0.5 * d_r2 * per_r2
        # 2. Lambert's equation still holds
        d_lam = lam * (d_log_mean_r - d_log_s) - 0.5 * mean_r * sin_half * d_angle * per_s
        d_t = b.t[i] * (1 / (b.flight_time_days[i] * DAY_S) - 1.5 * d_log_s)
        per_y = 1 / y
        d_x = (d_t + 2 * lam * lam * per_y * d_lam) / b.dt_dx[i]
        d_y = lam * (lam * x * d_x - d_lam * (1 - x * x)) * per_y
        # 3. The radial and transverse velocities, but for the change of γ
        d_rho = -(d_r2 + rho * d_chord) * per_chord
        d_sigma = sigma * (d_log_mean_r - d_chord * per_chord) + mean_r * cos_half * d_angle * per_chord
        d_lam_y = d_lam * y + lam * d_y
        d_radial = gamma * per_r1 * (d_lam_y - d_x - d_rho * lam_y_plus_x - rho * (d_lam_y + d_x))
        d_transverse = gamma * per_r1 * (d_sigma * y_plus_lam_x + sigma * (d_y + d_lam * x + lam * d_x))
        # 4. The plane tilts about r1
        d_tilt = dot(target_velocity, normal) * per_r2 / (2 * sin_half * cos_half)
        # 5. V∞ · dV/dt
        half_slope = (
            dot(outgoing, unit_r1) * (d_radial + 0.5 * d_log_s * radial1)
            + dot(outgoing, unit_t1) * (d_transverse + 0.5 * d_log_s * transverse1)
            + dot(outgoing, normal) * transverse1 * d_tilt
        )

        store(b.outgoing, i, outgoing)
        store(b.incoming, i, incoming)
        b.radial_speed[i], b.transverse_speed[i] = radial1, transverse1
        b.c3_km2_s2[i] = dot(outgoing, outgoing)
        b.c3_slope[i] = 2 * half_slope * DAY_S  # km²/s² per day
        b.arrival_vinf_km_s[i] = norm(incoming)
        b.transfer_type[i] = 2 * turns + (2.0 if cos_half < 0 else 1.0)
