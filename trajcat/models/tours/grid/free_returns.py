"""Resonant returns at speeds of their own, for the places where `resonant_returns` has no speed to keep.

A launch may start one at any speed and crank. After a flyby with a burn, or as the last leg, one lies in the plane of
the planet's orbit, and the polish cranks it.
"""

import numpy as np

from trajcat.models.arrays import Floats, Records
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.limits import Removed, Resonance
from trajcat.models.tours.plan import SearchPlan, Slot
from trajcat.models.tours.routes.legs import joined
from trajcat.models.tours.routes.resonance import pump, speed_for_period
from trajcat.models.vectors import onto, to_icrf

_LAUNCH_STEP_KM_S = 0.3
# Above the least V∞ that has the period. The cone opens fastest just there.
_FASTER_KM_S, _IN_PLANE_RAD = np.array([0.02, 0.15, 0.5, 1, 2]), np.radians([0, 180.0])
RETURNS_A_DATE = len(_FASTER_KM_S) * len(_IN_PLANE_RAD)


def return_steps(plan: SearchPlan, body: int, resonance: Resonance) -> int:
    """To the nearest date of the lattice."""
    days = resonance.planet_turns * plan.mission.stops[body].period_days
    return round(days / (plan.step_days * plan.strides[body])) * plan.strides[body]


def resonances_in(plan: SearchPlan, slot: Slot) -> list[Resonance]:
    body = slot.hop.origin
    if body != slot.hop.target or (slot.hop.is_last and not plan.mission.is_sequence):
        return []  # with no burn, a last return gains nothing
    return [each for each in plan.resonances(body) if return_steps(plan, body, each) in slot.steps]


def launch_returns(lattice: Lattice, slot: Slot, resonance: Resonance) -> tuple[Records, Removed]:
    speeds_km_s = np.arange(
        lattice.plan.mission.least_return_vinf_km_s[0], lattice.slack.launch_vinf_km_s, _LAUNCH_STEP_KM_S
    )
    # The flyby after it can turn far, so only a limit on the declination needs many cranks.
    cranks_rad = np.radians(np.arange(0, 360, 45.0 if lattice.plan.limits.dla_deg else 90.0))
    legs, removed = _returns(lattice, slot, resonance, speeds_km_s, cranks_rad, is_above_least=False)
    if resonance == (1, 1) and lattice.slack.km_s:
        legs = joined([legs, _half_way(lattice, legs.compress(legs["quarter"] % 2 == 1), slot)])
    legs["needs_launch"] = True
    return legs, removed


def _half_way(lattice: Lattice, legs: Records, slot: Slot) -> Records:
    """An orbit that is only tilted from the planet's crosses it again after half a turn, going the other way."""
    stride = lattice.plan.strides[slot.hop.origin]
    ends = legs["start_node"] + (legs["end_node"] - legs["start_node"]) // (2 * stride) * stride
    local = onto(lattice.axes.take(legs["start_node"], axis=2), legs["outgoing"].T) * np.array(
        [[1], [1], [-1]]
    )
    legs["end_node"], legs["end_day"], legs["turns"] = ends, lattice.days[ends], 0
    legs["incoming"] = to_icrf(lattice.axes.take(ends, axis=2), local).T
    return legs


def level_returns(lattice: Lattice, slot: Slot, resonance: Resonance) -> tuple[Records, Removed]:
    return _returns(lattice, slot, resonance, _FASTER_KM_S, _IN_PLANE_RAD, is_above_least=True)


@np.errstate(invalid="ignore")  # a V∞ that cannot give the period has no cone
def _returns(
    lattice: Lattice, slot: Slot, resonance: Resonance, speeds: Floats, cranks: Floats, is_above_least: bool
) -> tuple[Records, Removed]:
    plan, body = lattice.plan, slot.hop.origin
    steps = return_steps(plan, body, resonance)
    dates = lattice.dates_of(body, range(slot.starts.start, min(slot.starts.stop, slot.last_end - steps + 1)))
    date, which, turned = (each.ravel() for each in np.indices((len(dates), len(speeds), len(cranks))))
    node, vinf, crank = lattice.nodes(body, dates)[date], speeds[which], cranks[turned]
    period_days = resonance.planet_turns / resonance.probe_turns * plan.mission.stops[body].period_days
    speed, planet_km_s = speed_for_period(lattice.states[:, node], period_days), lattice.speeds_km_s[node]
    if is_above_least:
        vinf = vinf + np.maximum(np.abs(speed - planet_km_s), plan.mission.least_return_vinf_km_s[body])
    cos_pump, sin_pump = pump(speed, planet_km_s, vinf)
    most_leaving, _, most_arriving = lattice.speeds_allowed(slot)
    kept = np.isfinite(sin_pump) & (vinf**2 <= min(most_leaving, most_arriving))
    local = (vinf * [cos_pump, sin_pump * np.cos(crank), sin_pump * np.sin(crank)])[:, kept]
    return lattice.resonant_legs(slot.hop, node[kept], steps, local, resonance.probe_turns), Removed()
