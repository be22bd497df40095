"""From two positions and a flight time to the λ and T of Izzo's equation."""

from math import sqrt

from trajcat.models.constants import DAY_S
from trajcat.models.jit import compiled
from trajcat.models.kernel.lanes import LANES, NO_SOLUTION, SEARCHING, Block
from trajcat.models.kernel.vectors import cross, dot, load, minus, norm, scaled, store

# With a smaller sine between the positions, their plane is rounding noise.
_IN_LINE_SINE = 1e-14


@compiled
def find_geometry(b: Block, gm: float) -> None:
    for i in range(LANES):
        r1, r2 = load(b.r1, i), load(b.r2, i)
        chord = minus(r2, r1)
        r1_km, r2_km, chord_km = norm(r1), norm(r2), norm(chord)
        per_r1_r2 = 1 / (r1_km * r2_km)
        normal = cross(r1, chord)  # equals r1 × r2, and keeps its digits on a short arc
        area = norm(normal)
        sine, cosine = area * per_r1_r2, dot(r1, r2) * per_r1_r2
        way = -1.0 if dot(normal, load(b.pole, i)) < 0 else 1.0  # prograde may be the long way round

        # The larger half-angle function comes from the cosine and the smaller from the sine,
        # so both are accurate at 0° and at 180°.
        larger = sqrt(0.5 * (1 + abs(cosine)))
        smaller = 0.5 * sine / larger
        b.sin_half[i] = smaller if cosine > 0 else larger
        b.cos_half[i] = way * (larger if cosine > 0 else smaller)

        s_km = 0.5 * (r1_km + r2_km + chord_km)
        per_s = 1 / s_km
        t = sqrt(2 * gm * per_s) * per_s * b.flight_time_days[i] * DAY_S
        b.lam[i] = sqrt(r1_km * r2_km) * b.cos_half[i] * per_s
        b.one_minus_lam2[i] = chord_km * per_s
        b.t[i] = t
        b.r1_km[i], b.r2_km[i], b.chord_km[i], b.s_km[i] = r1_km, r2_km, chord_km, s_km
        store(b.unit_r1, i, scaled(r2_km * per_r1_r2, r1))
        store(b.unit_r2, i, scaled(r1_km * per_r1_r2, r2))
        store(b.normal, i, scaled(way / area, normal))
        b.state[i] = SEARCHING if (sine > _IN_LINE_SINE) & (t > 0) else NO_SOLUTION  # NaN fails both
