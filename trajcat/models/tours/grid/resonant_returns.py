"""Resonant returns on the lattice. Each keeps the speed of the leg before it, so they are made as labels arrive."""

from typing import NamedTuple

import numpy as np

from trajcat.models.arrays import Ints, Records, runs
from trajcat.models.tours.grid.cost_to_go import Onward, Return
from trajcat.models.tours.grid.labels import Arrivals, Budget
from trajcat.models.tours.plan import Hop
from trajcat.models.tours.routes.legs import RESONANT
from trajcat.models.tours.routes.resonance import pump
from trajcat.models.vectors import onto, to_icrf

CRANKS_RAD = np.radians(np.arange(0, 360, 15.0))


class Returned(NamedTuple):
    legs: Records
    cones: Ints  # returns with the same number differ only in their crank angles
    labels: Records  # whose `leg` is a place in `legs`


@np.errstate(invalid="ignore")  # a V∞ that cannot give the period has no cone
def resonant_returns(
    onward: Onward, back: Return, arrivals: Arrivals, cones: Ints, nodes: range, budget: Budget
) -> Returned:
    """The returns from these nodes that a flyby with no burn can start, and that may lead to the target."""
    assert onward.following
    lattice, first = onward.lattice, arrivals.sides.first[nodes.start : nodes.stop + 1]
    rows, node = arrivals.sides.rows[first[0] : first[-1]], np.repeat(nodes, np.diff(first))
    least = onward.after_return(back, node, rows["vinf"])
    cos_pump, sin_pump = pump(back.speeds_km_s[node], lattice.speeds_km_s[node], rows["vinf"])
    hopeful = np.isfinite(sin_pump + least.cost_km_s)
    hopeful &= rows["cost_km_s"] + least.cost_km_s <= budget.total_km_s
    hopeful &= least.arrival - rows["date"] <= budget.flight_steps
    rows, node, cos_pump, sin_pump = (each.compress(hopeful) for each in (rows, node, cos_pump, sin_pump))

    axes = lattice.axes.take(node, axis=2)
    along, outward, normal = onto(axes, np.array([rows["x"], rows["y"], rows["z"]]) / rows["vinf"])
    around = np.outer(outward, np.cos(CRANKS_RAD)) + np.outer(normal, np.sin(CRANKS_RAD))
    cos_turn = (along * cos_pump)[:, None] + sin_pump[:, None] * around
    row, crank = np.nonzero(cos_turn >= (1 - 2 * rows["sin_delta"] ** 2)[:, None])  # turn ≤ 2δ
    # Many cranks of one return may lead to the same crank of the next. They have the same labels, so one serves.
    _, once = np.unique(cones[rows["leg"][row]] * len(CRANKS_RAD) + crank, return_index=True)
    row, angle = row[once], CRANKS_RAD[crank[once]]

    # The planet is up to half a step from where it was. Turning V∞ with it keeps the probe's period.
    starts, ends = node[row], node[row] + back.steps
    local = rows["vinf"][row] * [cos_pump[row], sin_pump[row] * np.cos(angle), sin_pump[row] * np.sin(angle)]
    outgoing, incoming = (to_icrf(lattice.axes.take(at, axis=2), local) for at in (starts, ends))
    fields = {"outgoing": outgoing, "incoming": incoming, "kind": RESONANT, "turns": back.probe_turns}
    legs = lattice.legs(Hop(back.body, back.body, False), starts, ends, **fields)

    least, _ = onward.following.bound(legs, np.arange(len(legs)))
    before = rows["leg"][row]
    first_label, leads_on = arrivals.first_label, least.cost_km_s < np.inf
    leg, parents = runs(first_label[before], np.where(leads_on, first_label[before + 1], 0))
    labels = arrivals.labels.take(parents)
    kept = labels["cost_km_s"] + least.cost_km_s[leg] <= budget.total_km_s
    kept &= least.arrival[leg] - labels["launch"] <= budget.flight_steps
    used, places = np.unique(leg[kept], return_inverse=True)
    labels = labels.compress(kept)
    labels["leg"], labels["parent"] = places, parents[kept]
    return Returned(legs.take(used), cones[before[used]], labels)
