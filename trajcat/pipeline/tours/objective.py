"""What a search for tours lowers, and within which launches: from its rank and its vehicle."""

from dataclasses import replace
from math import sqrt

import numpy as np

from trajcat.columns.costs import DELIVERED_MASS, LAUNCH_MASS, MASS_MARGIN
from trajcat.errors import InputError
from trajcat.models.tours.limits import Limits, Span
from trajcat.models.tours.objective import LAUNCH_STEP_KM_S, Objective
from trajcat.pipeline.choosing.steering import Steering
from trajcat.spelling import o

_MINOR = 0.01  # the weight of what is not ranked, so that of two equal tours the cheaper wins
_ALL_MINOR = Objective(_MINOR, _MINOR, _MINOR, _MINOR)
_PART_OF = {
    "c3_km2_s2": "departure",
    "departure_dv_km_s": "departure",
    LAUNCH_MASS.name: "departure",
    "flyby_dv_km_s": "flybys",
    "dsm_dv_km_s": "dsms",
    "capture_dv_km_s": "capture",
    "arrival_vinf_km_s": "arrival_vinf",
    "entry_speed_km_s": "arrival_vinf",
}
_LEAST_SHARE = 0.02  # of a vehicle's most, below which it launches nothing of use
_C3_SAMPLES = 10_001


def objective_of(rank: str, is_reversed: bool, steering: Steering | None) -> Objective:
    """Any other rank chooses among the tours of least total Δv. The quickest of those are on their front."""
    if is_reversed:
        return Objective()
    if steering and steering.budget.isp_s and rank in (DELIVERED_MASS.name, MASS_MARGIN.name):
        least_c3, most_c3 = _c3_range(steering)
        c3 = (np.arange(0, max(sqrt(most_c3), 3 * LAUNCH_STEP_KM_S), LAUNCH_STEP_KM_S) ** 2).clip(
            least_c3, most_c3
        )
        return Objective(departure=0.0, launch_km_s=steering.launch_cost_km_s(c3, 0 * c3, 0 * c3))
    return _ALL_MINOR._replace(**{_PART_OF[rank]: 1.0}) if rank in _PART_OF else Objective()  # type: ignore[arg-type]


def within_vehicle(limits: Limits, steering: Steering | None, drift_deg: float) -> Limits:
    """`drift_deg` is how far the equator of the catalog's declinations may lie from the ICRF's."""
    if steering is None:
        return limits
    (least_c3, most_c3), (low_deg, high_deg) = _c3_range(steering), limits.dla_deg or (-90.0, 90.0)
    if (most_deg := steering.vehicle.max_abs_dla_deg) < 90:
        limits = replace(
            limits, dla_deg=Span(max(low_deg, drift_deg - most_deg), min(high_deg, most_deg - drift_deg))
        )
    return replace(limits, min_c3_km2_s2=least_c3, max_c3_km2_s2=min(limits.max_c3_km2_s2, most_c3))


def _c3_range(steering: Steering) -> tuple[float, float]:
    curve = steering.vehicle.payload_kg
    c3 = np.linspace(max(curve.breaks[0], 0), max(curve.breaks[-1], 0), _C3_SAMPLES)
    launched_kg = np.nan_to_num(curve.of(c3))
    useful = c3[steering.budget.wet_mass_kg(launched_kg) > _LEAST_SHARE * launched_kg.max()]
    if not len(useful):
        raise InputError(
            f"{steering.vehicle.name} launches nothing beyond the Earth with this budget. "
            f"Lower {o.adapter_mass}, or give another {o.vehicle}."
        )
    return float(useful[0]), float(useful[-1])
