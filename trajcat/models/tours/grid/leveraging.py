"""V∞ leveraging (Sims, Longuski and Staugler, 1997): a small burn far from a planet changes V∞ there by much more.

The probe leaves in the plane of the planet's orbit, with a period near a resonance. It coasts to its far apsis, and
one Lambert arc takes it back to the planet on a date of the lattice. The burn is the difference between the two.
"""

from math import ceil, pi

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import GM_SUN
from trajcat.models.tours.grid.lattice import Lattice
from trajcat.models.tours.limits import Limit, Removed, Resonance, Stage
from trajcat.models.tours.plan import SearchPlan, Slot
from trajcat.models.tours.routes.legs import WITH_DSM, joined, whole_milliseconds
from trajcat.models.tours.routes.resonance import speed_for_period
from trajcat.models.tours.routes.two_body import coast, lambert, period_days
from trajcat.models.vectors import dot, length

_USUAL = (Resonance(2, 1), Resonance(3, 1))
_ANGLES_RAD = np.radians(np.arange(-40, 41, 10.0))  # of V∞ from the planet's velocity, or from its opposite
# How much longer than the resonance the probe's turns would take with no burn, in periods of the planet.
_LEADS = np.arange(-0.025, 0.18, 0.025)
_REACH = 0.27  # and how far from the resonance it may return
_LEAST_GAIN = 2.0  # the change in V∞ for each km/s burnt; a flyby's own burn gives nearly as much
STARTS_A_DATE = len(_ANGLES_RAD) * len(_LEADS)


def families(plan: SearchPlan, slot: Slot) -> list[tuple[Resonance, Slot]]:
    """The resonances to leverage, each with the part of the slot that lies near it."""
    if slot.hop.origin != slot.hop.target or slot.hop.is_last or not plan.limits.max_dsm_km_s:
        return []
    period = plan.mission.stops[slot.hop.origin].period_days / plan.limits.step_days
    found = []
    for resonance in sorted({*_USUAL, *plan.limits.resonances}):
        low, high = (ceil((resonance.planet_turns + side * _REACH) * period) for side in (-1, 1))
        steps = range(max(low, slot.steps.start), min(high, slot.steps.stop))
        if steps and resonance.planet_turns != resonance.probe_turns:
            found.append((resonance, slot._replace(steps=steps)))
    return found


def leveraging_legs(lattice: Lattice, slot: Slot, resonance: Resonance) -> tuple[Records, Removed]:
    starts, outgoing = _departures(lattice, slot, resonance)
    planet = lattice.states[:, starts]
    coast_days = _days_to_far_apsis(planet[:3], planet[3:] + outgoing, resonance)
    dsm_day = whole_milliseconds(lattice.days[starts] + coast_days)
    apsis = coast(planet, dsm_day - lattice.days[starts], outgoing)

    steps = np.array(slot.steps)
    in_time = lattice.steps(starts)[:, None] + steps <= slot.last_end
    ends = starts[:, None] + steps * in_time  # a leg that is too late gets no time, and so no arc
    there, end_km = np.repeat(apsis[:3], len(steps), axis=1), lattice.states[:3].take(ends.ravel(), axis=1)
    days = (lattice.days[ends] - dsm_day[:, None]).ravel()
    parts, removed, turns = [], Removed(), resonance.probe_turns - 1
    most_leaving, least_arriving, most_arriving = lattice.speeds_allowed(slot)
    for branch in (1, 2) if turns else (0,):
        after, arriving = lambert(there, end_km, days, turns, branch).reshape(2, 3, *ends.shape)
        after -= apsis[3:, :, None]
        burns = length(after)
        # Of the dates of return, keep those on which the burn is least: one before the near apsis, and one after.
        start, step = np.nonzero((burns[:, 1:-1] < burns[:, :-2]) & (burns[:, 1:-1] <= burns[:, 2:]))
        dsm_km_s, end = burns[start, step + 1], ends[start, step + 1]
        leaving, incoming = outgoing[:, start], arriving[:, start, step + 1] - lattice.states[3:, end]

        kept = np.abs(length(incoming) - length(leaving)) >= _LEAST_GAIN * dsm_km_s
        leaving2, arriving2 = dot(leaving, leaving), dot(incoming, incoming)
        is_allowed = (leaving2 <= most_leaving) & (least_arriving <= arriving2) & (arriving2 <= most_arriving)
        removed.note(Stage.LEGS, Limit.FLYBY_VINF, np.count_nonzero(kept & ~is_allowed))
        kept &= is_allowed
        too_large = kept & (dsm_km_s > lattice.plan.limits.max_dsm_km_s)
        removed.note(Stage.LEGS, Limit.MAX_DSM, np.count_nonzero(too_large))
        fields = {"outgoing": leaving, "incoming": incoming, "dsm_km_s": dsm_km_s, "dsm_day": dsm_day[start]}
        legs = lattice.legs(slot.hop, starts[start], end, kind=WITH_DSM, **fields)
        parts.append(legs.compress(kept & ~too_large))
    return joined(parts), removed


def _departures(lattice: Lattice, slot: Slot, resonance: Resonance) -> tuple[Ints, Floats]:
    """Nodes and excess velocities. At each angle α and period, V² = U² + V∞² + 2 U V∞ cos α gives V∞."""
    side = 1 if resonance.planet_turns > resonance.probe_turns else -1
    nodes = lattice.nodes(slot.hop.origin, np.array(slot.starts))
    date, lead, angle = (each.ravel() for each in np.meshgrid(range(len(nodes)), side * _LEADS, _ANGLES_RAD))
    planet_days = lattice.plan.mission.stops[slot.hop.origin].period_days
    planet = lattice.states[:, nodes[date]]
    speed = speed_for_period(planet, (resonance.planet_turns + lead) * planet_days / resonance.probe_turns)
    planet_speed = length(planet[3:])
    with np.errstate(invalid="ignore"):  # some angles cannot give the period
        vinf = side * (np.sqrt(speed**2 - (planet_speed * np.sin(angle)) ** 2) - planet_speed * np.cos(angle))
    along, outward, _ = lattice.axes.take(nodes[date], axis=2)
    outgoing = vinf * (side * np.cos(angle) * along + np.sin(angle) * outward)
    return nodes[date][vinf > 0], outgoing[:, vinf > 0]


def _days_to_far_apsis(position: Floats, velocity: Floats, resonance: Resonance) -> Floats:
    """By Kepler's equation M = E − e sin E, with e cos E = 1 − r/a and e sin E = r·v/√(GM a)."""
    radius = length(position)
    a = 1 / (2 / radius - dot(velocity, velocity) / GM_SUN)
    e_sin = dot(position, velocity) / np.sqrt(GM_SUN * a)
    mean_anomaly = np.arctan2(e_sin, 1 - radius / a) - e_sin
    far = pi if resonance.planet_turns > resonance.probe_turns else 0
    return np.asarray((far - mean_anomaly) / (2 * pi) % 1 * period_days(a))
