"""The speeds and cranks of a route's ideal resonant returns, between those that `candidates` tried."""

from dataclasses import dataclass
from math import pi

import numpy as np

from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.tours.at_dates.candidates import Course
from trajcat.models.tours.routes.flybys import flybys_of
from trajcat.models.tours.routes.legs import RESONANT
from trajcat.models.tours.routes.resonance import local_axes, on_cone
from trajcat.models.vectors import length, onto

_SAME_KM_S = 1e-3  # a return that is so near the speed beside it has that speed
_SPARE_RAD = 1e-7
_SCAN_RAD = np.arange(0, 2 * pi, pi / 60)
_SMOOTHING_KM_S = 1e-4


@dataclass
class _Cones:
    course: Course
    route: Records
    returns: Ints
    speeds_km_s: Floats
    cranks_rad: Floats

    def turned(self, speeds_km_s: Floats, cranks_rad: Floats) -> Records:
        route, at = self.route.copy(), self.returns
        periods = np.diff(self.course.days)[at] / route["turns"][at]
        route["outgoing"][at] = route["incoming"][at] = on_cone(
            self.course.states[:, at], periods, speeds_km_s, cranks_rad
        ).T
        return route

    def matched_km_s(self) -> Floats:
        """The speed that each would keep with no burn: that of the leg before it; at the launch, of the next."""
        route = self.turned(self.speeds_km_s, self.cranks_rad)
        after_km_s = np.roll(length(route["outgoing"].T), -1)
        return np.append(after_km_s[0], length(route["incoming"].T))[self.returns]


def eased(course: Course, route: Records) -> Records:
    """A return with a burn before it takes its cheapest speed and crank.

    Any other is cranked about its cone, until the lower of its two passes is as high as it can be.
    """
    returns = np.flatnonzero(route["kind"] == RESONANT)
    if not len(returns):
        return route
    excess = route["outgoing"][returns].T
    _, outward, normal = onto(local_axes(course.states[:, returns]), excess)
    cones = _Cones(course, route, returns, length(excess), np.arctan2(normal, outward))
    if (np.abs(cones.speeds_km_s - cones.matched_km_s()) > _SAME_KM_S).any():
        _cheapen(cones)
    has_burn = np.abs(cones.speeds_km_s - cones.matched_km_s()) > _SAME_KM_S
    for place in np.flatnonzero(~has_burn):
        cones.speeds_km_s[place] = cones.matched_km_s()[place]
    # Returns in a row share a flyby, and so are cranked together.
    for places in np.split(np.arange(len(returns)), np.flatnonzero(np.diff(returns) > 1) + 1):
        if not has_burn[places].any() and len(route) > 1:
            _raise_passes(cones, places)
    return cones.turned(cones.speeds_km_s, cones.cranks_rad)


def _cheapen(cones: _Cones) -> None:
    from scipy.optimize import NonlinearConstraint, minimize  # most routes need not wait for it to load

    mission, count = cones.course.mission, len(cones.returns)

    def measured(point: Floats) -> tuple[float, Floats]:
        route = cones.turned(point[:count], point[count:])
        flybys = flybys_of(mission, route[:-1], route[1:])
        ends_km_s = mission.ends.departure_dv_km_s(length(route["outgoing"][0]) ** 2)
        ends_km_s += mission.ends.capture_dv_km_s(length(route["incoming"][-1]) ** 2)
        total_km_s = ends_km_s + np.hypot(flybys.burn_km_s, _SMOOTHING_KM_S).sum()
        spare_rad = -flybys.excess_rad[beside] - _SPARE_RAD
        return float(np.nan_to_num(total_km_s, nan=1e3)), np.nan_to_num(spare_rad, nan=-pi)

    def total_of(point: Floats) -> float:
        return measured(point)[0]

    beside = _flybys_beside(cones, np.arange(count))
    start = np.append(cones.speeds_km_s, cones.cranks_rad)
    high_enough = NonlinearConstraint(lambda point: measured(point)[1], 0, np.inf)
    found = minimize(total_of, start, method="SLSQP", constraints=high_enough, tol=1e-9).x
    (total_km_s, spare_rad), (first_km_s, first_spare_rad) = measured(found), measured(start)
    if (spare_rad > -_SPARE_RAD).all() and (total_km_s < first_km_s or (first_spare_rad < -_SPARE_RAD).any()):
        cones.speeds_km_s, cones.cranks_rad = found[:count], found[count:]


def _raise_passes(cones: _Cones, places: Ints) -> None:
    from scipy.optimize import minimize

    beside = _flybys_beside(cones, places)

    def depth(own_rad: Floats) -> float:
        cranks_rad = cones.cranks_rad.copy()
        cranks_rad[places] = own_rad
        route = cones.turned(cones.speeds_km_s, cranks_rad)
        return -float(flybys_of(cones.course.mission, route[beside], route[beside + 1]).periapsis_km.min())

    own_rad = cones.cranks_rad[places]
    for moved in np.eye(len(places)):  # each over its whole cone, since it may have two summits
        own_rad = min((own_rad + moved * turn for turn in _SCAN_RAD), key=depth)
    cones.cranks_rad[places] = minimize(depth, own_rad, method="Nelder-Mead", tol=1e-6).x


def _flybys_beside(cones: _Cones, places: Ints) -> Ints:
    """Flyby k lies between the legs k and k + 1."""
    legs = cones.returns[places]
    return np.intersect1d(np.union1d(legs - 1, legs), np.arange(len(cones.route) - 1))
