"""From the solved x to the velocities at both ends (Izzo's algorithm 1)."""

from math import nan

from trajcat.compiled.intrinsics import where
from trajcat.models.kernel.flight_time import y_of
from trajcat.models.kernel.lanes import LANES, SOLVED, Block
from trajcat.models.kernel.vectors import combined, cross, dot, load, minus, norm, store


def find_velocities(b: Block) -> None:
    """v = v_r r/|r| + h × r/|r|². NaN where there is no solution.

    The angular momentum is h = γ σ (y + λx) along the normal. Since σ = |r₁ × r₂| / (c |λ| s), it is a multiple of
    r₁ × r₂ that takes no further root.
    """
    for i in range(LANES):
        x, lam, gamma = b.x[i], b.lam[i], where(b.state[i] == SOLVED, b.gamma[i], nan)
        r1_km, r2_km, chord_km, lam_s_km = b.r1_km[i], b.r2_km[i], b.chord_km[i], b.lam_s_km[i]
        b.y[i] = y = y_of(x, lam, b.one_minus_lam2[i])
        # y + λx would cancel if λx < 0, and is then (1 − λ²)/(y − λx).
        y_lam_x = y + abs(lam * x)
        top, bottom = where(lam * x > 0, (y_lam_x, lam_s_km), (b.one_minus_lam2[i], y_lam_x * lam_s_km))
        shared = 1 / ((r1_km * r2_km * chord_km) * bottom)
        per_r1_r2 = shared * (chord_km * bottom)
        b.per_chord[i] = per_chord = shared * (r1_km * r2_km * bottom)
        b.per_r1[i], b.per_r2[i] = per_r1, per_r2 = per_r1_r2 * r2_km, per_r1_r2 * r1_km
        rho, lam_y_minus_x, lam_y_plus_x = (r1_km - r2_km) * per_chord, lam * y - x, lam * y + x
        b.radial1[i] = gamma * per_r1 * (lam_y_minus_x - rho * lam_y_plus_x)
        b.radial2[i] = -gamma * per_r2 * (lam_y_minus_x + rho * lam_y_plus_x)
        b.momentum_per_area[i] = gamma * top * (r1_km * r2_km) * shared

    for i in range(LANES):
        r1, r2, normal, momentum = load(b.r1, i), load(b.r2, i), load(b.normal, i), b.momentum_per_area[i]
        per_r1, per_r2 = b.per_r1[i], b.per_r2[i]
        store(b.v1, i, combined(b.radial1[i] * per_r1, r1, momentum * per_r1 * per_r1, cross(normal, r1)))
        store(b.v2, i, combined(b.radial2[i] * per_r2, r2, momentum * per_r2 * per_r2, cross(normal, r2)))


def find_excess_velocities(b: Block) -> None:
    """The probe's velocities as each body sees them, and what follows at once."""
    turns = b.turns
    for i in range(LANES):
        outgoing = minus(load(b.v1, i), load(b.origin_velocity, i))
        incoming = minus(load(b.v2, i), load(b.target_velocity, i))
        store(b.outgoing, i, outgoing)
        store(b.incoming, i, incoming)
        b.c3_km2_s2[i], b.arrival_vinf_km_s[i] = dot(outgoing, outgoing), norm(incoming)
        b.transfer_type[i] = 2 * turns + (where(b.lam[i] < 0, 2.0, 1.0))
