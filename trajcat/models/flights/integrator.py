"""Dormand and Prince's method of order 8, DOP853 (Hairer, Nørsett and Wanner, Solving ODEs I, section II.10).

The coefficients are SciPy's. A state between two steps comes from one shorter step, so it is as good as they are.
"""

from math import copysign, isfinite, sqrt
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from trajcat.models.arrays import Floats, Records
from trajcat.models.constants import DAY_S
from trajcat.models.flights.forces import STAGES, STATE, find_rates, from_mass_km, put, triple
from trajcat.models.flights.masses import MASSES, SUN
from trajcat.models.flights.system import state_of
from trajcat.models.jit import compiled, inlined
from trajcat.models.kernel.vectors import combined, dot, minus, norm

# The end of a step, with the position from its centre and the velocity from the barycentre.
STEP = np.dtype([("seconds", float), ("centre", int), ("state", float, STATE)], align=True)

_TABLEAU: Any = DOP853
_WEIGHTS = np.vstack([_TABLEAU.A, _TABLEAU.B])  # of the rates: for each stage, and then for the step's end
_TIMES, _ERROR_5, _ERROR_3 = (np.array(each) for each in (_TABLEAU.C, _TABLEAU.E5, _TABLEAU.E3))
_COUNT, _SUN = len(MASSES), MASSES.index(SUN)
_SHORTEST_S = 1e-4  # only a fall into a point mass needs less
_LONGEST_S = (
    8 * DAY_S
)  # the estimate of the error overlooks Mercury's pull on the Sun, if a step spans much of its year


@compiled
def integrate(
    series: Records, probes: Records, start_s: float, end_s: float, tolerance: float, steps: Records
) -> int:
    """Carry the probe, whose state is about its centre, either way in time.

    Gives the number of steps written, the start among them, or 0 if it could not reach the end.
    """
    probe: Any = probes[0]
    seconds, count = start_s, 0
    step_s = min(0.02 * norm(triple(probe.state, 0)) / norm(triple(probe.state, 3)), _LONGEST_S)
    put(
        probe.state, 3, combined(1.0, triple(probe.state, 3), 1.0, state_of(series, seconds, probe.centre)[1])
    )
    allowed_s = 0.0  # the step that would just have met the tolerance
    while count < len(steps):
        step: Any = steps[count]
        step.seconds, step.centre = seconds, probe.centre
        for i in range(STATE):
            step.state[i] = probe.state[i]
        count += 1
        if seconds == end_s:
            return count

        earlier_allowed_s, error, later_s = allowed_s, 2.0, end_s
        while error > 1:
            later_s = end_s if step_s >= abs(end_s - seconds) else seconds + copysign(step_s, end_s - seconds)
            _try_step(series, probe, seconds, later_s - seconds)
            error = _error(probe, later_s - seconds) / tolerance
            if not (step_s > _SHORTEST_S and isfinite(error)):
                return 0
            allowed_s = abs(later_s - seconds) / max(error, 1e-6) ** (1 / 8)
            step_s = min(0.85 * allowed_s, _LONGEST_S)
        # On the way in to a planet each step must be shorter than the last. Foresee it (Gustafsson's control).
        step_s *= max(0.5, allowed_s / max(allowed_s, earlier_allowed_s))
        seconds = later_s
        for i in range(probe.size):
            probe.state[i] = probe.trial[i]
        _choose_centre(probe)
    return 0


@compiled
def sample(
    series: Records, probes: Records, steps: Records, times: Floats, lane: int, states: Floats
) -> None:
    """The state about one mass at each time, each from its own step."""
    probe: Any = probes[0]
    probe.size = STATE
    for n in range(len(times)):
        step: Any = steps[n]
        probe.centre = step.centre
        for i in range(STATE):
            probe.state[i] = probe.trial[i] = step.state[i]
        if times[n] != step.seconds:
            _try_step(series, probe, step.seconds, times[n] - step.seconds)
        mass_km, mass_km_s = state_of(series, times[n], lane)
        centre_km, _ = state_of(series, times[n], step.centre)
        put(states[n], 0, minus(triple(probe.trial, 0), minus(mass_km, centre_km)))
        put(states[n], 3, minus(triple(probe.trial, 3), mass_km_s))


@compiled
def _try_step(series: Records, probe: Any, seconds: float, step_s: float) -> None:
    """Leave the end of the step in the probe's trial state."""
    for stage in range(STAGES + 1):
        for first in range(0, probe.size, STATE):
            velocity = acceleration = (0.0, 0.0, 0.0)
            for earlier in range(stage):
                weight, rates = _WEIGHTS[stage, earlier], probe.rates[earlier]
                velocity = combined(1.0, velocity, weight, triple(rates, first))
                acceleration = combined(1.0, acceleration, weight, triple(rates, first + 3))
            put(probe.trial, first, combined(1.0, triple(probe.state, first), step_s, velocity))
            put(probe.trial, first + 3, combined(1.0, triple(probe.state, first + 3), step_s, acceleration))
        if stage < STAGES:
            find_rates(series, probe, seconds + _TIMES[stage] * step_s, probe.rates[stage])


@inlined
def _error(probe: Any, step_s: float) -> float:
    """From the estimates of orders 5 and 3, h e₅²/√(e₅² + e₃²/100), as a share of the distance and the speed."""
    position_km, velocity_km_s = triple(probe.state, 0), triple(probe.rates[0], 0)
    fifth, third = 0.0, 1e-300
    for i in range(STATE):
        e5 = e3 = 0.0
        for stage in range(STAGES):
            e5 += _ERROR_5[stage] * probe.rates[stage, i]
            e3 += _ERROR_3[stage] * probe.rates[stage, i]
        square = dot(position_km, position_km) if i < 3 else max(dot(velocity_km_s, velocity_km_s), 1.0)
        fifth += e5 * e5 / square
        third += e3 * e3 / square
    return abs(step_s) * fifth / sqrt(STATE * (fifth + third / 100))


@inlined
def _choose_centre(probe: Any) -> None:
    """The planet whose sphere of influence holds the probe, or else the Sun. A step's last stage is at its end."""
    position_km, centre = triple(probe.state, 0), _SUN
    for lane in range(_COUNT):
        if norm(from_mass_km(probe, position_km, lane)) < probe.sphere_km[lane]:
            centre = lane
    put(probe.state, 0, from_mass_km(probe, position_km, centre))
    probe.centre = centre
