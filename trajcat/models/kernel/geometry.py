"""From two positions and a flight time to the λ and T of Izzo's equation."""

from math import inf, sqrt

from trajcat.compiled.intrinsics import where
from trajcat.models.kernel.lanes import LANES, NO_SOLUTION, SEARCHING, Block
from trajcat.models.kernel.vectors import cross, dot, load, minus, norm, store

# With a smaller sine between the positions, their plane is rounding noise.
_IN_LINE_SINE2 = 1e-14**2


def find_geometry(b: Block) -> None:
    """λ s = √(r₁ r₂) cos(θ/2), 1 − λ² = c/s and T = t √(2μ/s³), for a transfer angle θ and a chord c."""
    for i in range(LANES):
        r1, r2 = load(b.r1, i), load(b.r2, i)
        chord = minus(r2, r1)
        b.r1_km[i], b.r2_km[i], b.chord_km[i] = norm(r1), norm(r2), norm(chord)
        store(b.normal, i, cross(r1, chord))  # equals r1 × r2, and keeps its digits on a short arc

    gm = b.gm
    for i in range(LANES):
        normal, r1_r2 = load(b.normal, i), b.r1_km[i] * b.r2_km[i]
        area2, along = dot(normal, normal), dot(load(b.r1, i), load(b.r2, i))
        upward = dot(normal, load(b.pole, i))
        s_km = 0.5 * (b.r1_km[i] + b.r2_km[i] + b.chord_km[i])
        # (λ s)² = (r₁ r₂ + r₁·r₂)/2. That cancels near 180°, and there |r₁ × r₂|² / 2(r₁ r₂ − r₁·r₂) serves.
        wide = 2 * (r1_r2 + abs(along))
        shared = 1 / (wide * s_km)
        per_wide, per_s = shared * s_km, shared * wide
        lam_s_km = sqrt(where(along > 0, 0.25 * wide, area2 * per_wide))
        lam_s_km = where(upward < 0, -lam_s_km, lam_s_km)  # prograde may be the long way round
        gamma = sqrt(0.5 * gm * s_km)
        t = 2 * gamma * (per_s * per_s * b.flight_s[i])

        b.s_km[i], b.lam_s_km[i], b.gamma[i], b.t[i] = s_km, lam_s_km, gamma, t
        b.lam[i], b.one_minus_lam2[i], b.per_s[i] = lam_s_km * per_s, b.chord_km[i] * per_s, per_s
        has_plane = (area2 > _IN_LINE_SINE2 * r1_r2 * r1_r2) & (abs(upward) < inf)
        b.state[i] = where(has_plane & (t > 0) & (t < inf), SEARCHING, NO_SOLUTION)  # NaN fails each test
