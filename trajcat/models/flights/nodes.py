"""A node is an event whose states follow from a few unknowns. The aims hold for any values of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S
from trajcat.models.flights.hyperbolas import INCOMING, b_at_angle, periapsis_state
from trajcat.models.flyby import passages
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.launch.approach import b_plane_axes
from trajcat.models.nbody.masses import SUN, Mass
from trajcat.models.vectors import length, unit

# How readily each kind of unknown moves. It matters only where there are more unknowns than conditions.
SPEED_KM_S = 0.1
_BURN_KM_S, _PLACE_KM, _DELAY_S, _ANGLE_RAD, _SHARE_OF_PERIAPSIS = 0.003, 1e6, DAY_S, 0.1, 0.003
_ECLIPTIC_POLE = ICRF_TO_ECLIPTIC[2]


class Sides(NamedTuple):
    """A node's time after its date, (n,), and its states about its centre just before and after, (6, n)."""

    delay_s: Floats
    before: Floats
    after: Floats

    @classmethod
    def on_time(cls, states: Floats) -> "Sides":
        return cls(np.zeros(states.shape[1]), states, states)

    @property
    def burn_km_s(self) -> Floats:
        return self.after[3:] - self.before[3:]


@dataclass(frozen=True, eq=False)
class Node(ABC):
    date: np.datetime64
    centre: Mass
    unknowns: Floats
    is_dear: bool = field(default=False, kw_only=True)  # whether a change of its V∞ counts as a burn does

    @property
    def scales(self) -> Floats:
        """Of each unknown; zero holds it still."""
        return np.full(len(self.unknowns), _BURN_KM_S if self.is_dear else SPEED_KM_S)

    @abstractmethod
    def sides(self, unknowns: Floats) -> Sides:
        """For n sets of unknowns, one in each column."""

    @cached_property
    def own_sides(self) -> Sides:
        """For its own unknowns: one time, and single states."""
        return Sides(*(each[..., 0] for each in self.sides(self.unknowns[:, None])))

    def moved(self, change: Floats) -> Self:
        return replace(self, unknowns=self.unknowns + change)

    def with_burn_scaled(self, share: float) -> Self:
        """A node that has a burn keeps it after its first six unknowns."""
        return replace(self, unknowns=np.append(self.unknowns[:6], share * self.unknowns[6:]))

    def check(self) -> None:  # noqa: B027
        """Raise the reason why its aim cannot be met with these unknowns, if there is one."""


@dataclass(frozen=True, eq=False)
class Point(Node):
    """A burn in deep space, or the centre of a small body. The unknowns are the state before it, and the burn."""

    body_km_s: Floats | None  # a small body's velocity; None in empty space, where the place is free
    has_burn: bool

    @classmethod
    def of(
        cls, date: np.datetime64, before: Floats, burn_km_s: Floats | None, body_km_s: Floats | None
    ) -> Self:
        unknowns = np.concatenate([before, np.zeros(3) if burn_km_s is None else burn_km_s])
        return cls(date, SUN, unknowns, body_km_s, burn_km_s is not None)

    @property
    def position_km(self) -> Floats:
        return self.unknowns[:3]

    @property
    def burn_km_s(self) -> Floats:
        return self.unknowns[6:]

    @property
    def scales(self) -> Floats:
        return np.repeat([_PLACE_KM * (self.body_km_s is None), SPEED_KM_S, _BURN_KM_S * self.has_burn], 3)

    def sides(self, unknowns: Floats) -> Sides:
        position_km, velocity_km_s, burn_km_s = np.split(unknowns, 3)
        before, after = (
            np.vstack([position_km, each]) for each in (velocity_km_s, velocity_km_s + burn_km_s)
        )
        return Sides.on_time(before)._replace(after=after)


class FlybyUnknowns(NamedTuple):
    vinf_km_s: Floats  # incoming
    b_angle_rad: Floats
    periapsis_km: Floats
    delay_s: Floats
    burn_km_s: Floats  # along the velocity

    @classmethod
    def of(cls, unknowns: Floats) -> "FlybyUnknowns":
        return cls(unknowns[:3], *unknowns[3:])


@dataclass(frozen=True, eq=False)
class Flyby(Node):
    """A periapsis. Of its burn, its date and its radius, one is held and the other two are results."""

    is_powered: bool = True
    is_at_floor: bool = False

    @classmethod
    def of(cls, date: np.datetime64, planet: Mass, incoming_km_s: Floats, outgoing_km_s: Floats) -> Self:
        """As the conic has it. The path bends toward the planet, so B is opposite to the turn."""
        incoming, outgoing = incoming_km_s[:, None].copy(), outgoing_km_s[:, None].copy()
        _, [periapsis_km], [burn_km_s] = passages(planet.gm, incoming, outgoing)
        _, t, r = b_plane_axes(incoming_km_s, _ECLIPTIC_POLE)
        b_angle_rad = np.arctan2(-outgoing_km_s @ r, -outgoing_km_s @ t)
        burn_km_s *= np.sign(length(outgoing_km_s) - length(incoming_km_s))
        return cls(date, planet, np.hstack([incoming_km_s, b_angle_rad, periapsis_km, 0.0, burn_km_s]))

    @property
    def own(self) -> FlybyUnknowns:
        return FlybyUnknowns.of(self.unknowns)

    def unpowered(self) -> Self:
        return replace(self, unknowns=np.hstack(self.own._replace(burn_km_s=np.zeros(1))), is_powered=False)

    def held_at(self, periapsis_km: float) -> Self:
        unknowns = np.hstack(self.own._replace(periapsis_km=np.array([periapsis_km])))
        return replace(self, unknowns=unknowns, is_powered=True, is_at_floor=True)

    @property
    def scales(self) -> Floats:
        periapsis_km = 0.0 if self.is_at_floor else _SHARE_OF_PERIAPSIS * float(self.own.periapsis_km)
        delay_s = _DELAY_S if self.is_at_floor or not self.is_powered else 0.0
        return np.array([*[SPEED_KM_S] * 3, _ANGLE_RAD, periapsis_km, delay_s, _BURN_KM_S * self.is_powered])

    def sides(self, unknowns: Floats) -> Sides:
        flyby = FlybyUnknowns.of(unknowns)
        b = b_at_angle(flyby.vinf_km_s, _ECLIPTIC_POLE, flyby.b_angle_rad)
        before = periapsis_state(self.centre.gm, flyby.periapsis_km, flyby.vinf_km_s, b, INCOMING)
        after = np.vstack([before[:3], before[3:] + flyby.burn_km_s * unit(before[3:])])
        return Sides(flyby.delay_s, before, after)
