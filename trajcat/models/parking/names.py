"""The schemes' names, and the numbers by which compiled code knows them."""

BURN_COUNTS = {
    "low_circular": 2,
    "optimum_circular": 2,
    "parallel_elliptic": 2,
    "raised_periapsis": 2,
    "apo_twist": 3,
    "off_periapsis": 2,
    "perpendicular_apo_twist": 3,
    "perpendicular_apo_twist_optimized": 3,
    "posigrade_circularize": 4,
    "retrograde_circularize": 4,
    "sphere_of_influence_turn": 3,
}
SCHEMES = tuple(BURN_COUNTS)

LOW_CIRCULAR, OPTIMUM_CIRCULAR, PARALLEL_ELLIPTIC, RAISED_PERIAPSIS, APO_TWIST, OFF_PERIAPSIS = range(6)
PERPENDICULAR, PERPENDICULAR_OPTIMIZED, POSIGRADE, RETROGRADE, SPHERE_TURN = range(6, 11)
