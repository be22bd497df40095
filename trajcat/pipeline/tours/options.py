"""What a search and a single tour share: how low a flyby may pass, and the burn at the end."""

from typing import Self

from pydantic import model_validator

from trajcat import options as o
from trajcat.bodies.body import Body
from trajcat.errors import InputError
from trajcat.inputs.checked import FlybyRadii
from trajcat.models.hyperbola import Periapsis, parking_orbit
from trajcat.models.planets import Planet
from trajcat.models.tours.mission import Ends, Mission, Stop
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.tours.typed import ALL_PLANETS, Altitudes


class MissionOptions(OrbitOptions):
    min_periapsis: FlybyRadii | None = None
    min_altitude: Altitudes | None = None
    rendezvous: bool = o.RENDEZVOUS.default

    @model_validator(mode="after")
    def _check_passes(self) -> Self:
        if self.min_periapsis is not None and ALL_PLANETS in (self.min_altitude or ()):
            raise InputError(
                f"{o.MIN_PERIAPSIS} and {o.MIN_ALTITUDE} both set the lowest pass of every planet. "
                f"Give one, or name a planet, as in {o.MIN_ALTITUDE('venus=300')}."
            )
        return self

    def mission(self, route: Route, is_sequence: bool) -> Mission:
        ends = Ends(parking_orbit(route.origin.planet), self._capture(route.target))
        origin, target, *flybys = map(self._stop, (route.origin, route.target, *route.via))
        return Mission(origin, target, tuple(flybys), is_sequence, ends)

    def _stop(self, body: Body) -> Stop:
        if body.planet is None:
            return Stop(body.name, body.states)
        return Stop.at_planet(body.planet, body.states, self._least_periapsis_km(body.planet))

    def _least_periapsis_km(self, planet: Planet) -> float | None:
        altitudes = self.min_altitude or {}
        if (altitude_km := altitudes.get(planet.name, altitudes.get(ALL_PLANETS))) is not None:
            return planet.radius_km + altitude_km
        return self.min_periapsis and self.min_periapsis * planet.radius_km

    def _capture(self, target: Body) -> Periapsis | None:
        if target.planet is None:  # any orbit about a small body costs the whole excess speed
            return parking_orbit(None) if self.rendezvous or self.capture_altitude is not None else None
        if self.rendezvous:
            raise InputError(
                f"{o.RENDEZVOUS} is for a small body. To stay at {target.name}, give {o.CAPTURE_ALTITUDE}."
            )
        return self.capture_periapsis(target.planet)
