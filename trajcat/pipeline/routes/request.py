"""What a search and a single tour share: how low a flyby may pass, and the burn at the end."""

from collections.abc import Iterable

from trajcat.errors import InputError
from trajcat.inputs.kinds import FlybyRadii, Revolutions
from trajcat.inputs.options import Options, option
from trajcat.pipeline.near_planet.capture import CRAFT, OrbitOptions
from trajcat.pipeline.routes.typed import ALL_PLANETS, Altitudes
from trajcat.spelling import o

LEGS, _PASSES = "Sequence and legs", "Lowest flybys"
_CLOSEST = "The closest flyby allowed, from the planet's centre."


class OnePass(Options):
    """For a search with one flyby."""

    min_periapsis: FlybyRadii = option(_CLOSEST, default=1.05)


class LowestAltitude(Options):
    min_altitude: Altitudes = option(
        "The lowest altitude of a flyby: at one planet, as in venus=300, or at all of them.",
        default=None,
        panel=_PASSES,
    )


class LegOptions(Options):
    revolutions: Revolutions[None] = option(
        "The most whole turns about the Sun on one leg.", default=None, otherwise="as many as fit", panel=LEGS
    )


class MissionOptions(LowestAltitude, OrbitOptions):
    min_periapsis: FlybyRadii[None] = option(
        _CLOSEST, default=None, otherwise="clear of the air and the rings", panel=_PASSES
    )
    rendezvous: bool = option(
        "At a comet or asteroid, count the burn that matches its velocity.",
        default=False,
        panel=CRAFT,
        off_flag="--no-rendezvous",
    )

    @property
    def _has_two_floors(self) -> bool:
        return self.min_periapsis is not None and ALL_PLANETS in (self.min_altitude or ())

    def unused(self) -> Iterable[str]:
        both = "min_periapsis", "min_altitude"
        return both if self._has_two_floors and self.typed(both) else ()

    def check(self) -> None:
        if self._has_two_floors:
            raise InputError(
                f"{o.min_periapsis} and {o.min_altitude} both set the lowest pass of every planet. "
                f"Give one, or name a planet, as in {o.min_altitude('venus=300')}."
            )
