"""The best of many transfers, in one pass over what the kernel gives."""

from math import inf, sqrt

from trajcat.models.arrays import Floats, Ints
from trajcat.models.jit import compiled

MEASURES = ("c3_km2_s2", "arrival_vinf_km_s", "total_dv_km_s")


@compiled
def rank_cells(
    c3: Floats,
    vinf_km_s: Floats,
    escape_km_s: float,
    parked_km_s: float,
    limits: Floats,
    viable_dv_km_s: float,
    least: Floats,
    places: Ints,
    viable: Ints,
) -> int:
    """For each row of cells, the least of each of the MEASURES within `limits`, its place, and the viable count.

    Total Δv is the burn from a parking orbit, with that escape and circular speed, plus the arrival speed.
    A tie goes to the first cell. Returns how many cells have no solution.
    """
    unsolved = 0
    max_c3, max_vinf, max_dv = limits[0], limits[1], limits[2]
    for row in range(c3.shape[0]):
        least_c3 = least_vinf = least_dv = inf
        at_c3 = at_vinf = at_dv = count = 0
        for cell in range(c3.shape[1]):
            energy, vinf = c3[row, cell], vinf_km_s[row, cell]
            dv = sqrt(energy + escape_km_s * escape_km_s) - parked_km_s + vinf
            unsolved += energy != energy
            if (energy <= max_c3) & (vinf <= max_vinf) & (dv <= max_dv):
                count += dv <= viable_dv_km_s
                if energy < least_c3:
                    least_c3, at_c3 = energy, cell
                if vinf < least_vinf:
                    least_vinf, at_vinf = vinf, cell
                if dv < least_dv:
                    least_dv, at_dv = dv, cell
        least[row, 0], least[row, 1], least[row, 2] = least_c3, least_vinf, least_dv
        places[row, 0], places[row, 1], places[row, 2] = at_c3, at_vinf, at_dv
        viable[row] = count
    return unsolved
