"""From a body's name to its states."""

import os
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from trajcat import options as o
from trajcat.bodies import naif
from trajcat.bodies.body import Body
from trajcat.bodies.conic import ConicBody
from trajcat.bodies.elements import names
from trajcat.bodies.elements.told import NOTHING_TOLD, Told
from trajcat.bodies.kernels import Kernels
from trajcat.errors import InputError, blaming, unknown_name
from trajcat.inputs.sheets import HeldTable
from trajcat.models.planets import PLANETS, Planet
from trajcat.remarks import remark

if TYPE_CHECKING:
    from trajcat.bodies.elements.collection import Collection

_MAX_LISTED = 20
_POINTS = {"sun": naif.SUN, "ssb": naif.BARYCENTRE, "moon": naif.MOON}


def find_planet(name: str, option: o.Option = o.PLANET) -> Planet:
    name = str(name).strip()
    if planet := PLANETS.get(name.lower()) or naif.planet_of(naif.id_of(name)):
        return planet
    with blaming(option):
        if planet := naif.planet_of_moon(naif.id_of(name)):
            raise InputError(f"{name!r} is a moon, and only a planet will do here. Give {planet.name}.")
        raise unknown_name("body", name, PLANETS)


class Ephemeris:
    """The user's kernels on top of DE440, and the small bodies of their files and tables of orbits."""

    def __init__(
        self,
        kernels: Sequence[Path] = (),
        elements: Sequence[Path | HeldTable] | Path | None = None,
        told: Told = NOTHING_TOLD,
    ) -> None:
        self._told = told
        self._elements = [elements] if isinstance(elements, Path) else elements or []
        with blaming(o.KERNEL):
            self._kernels = Kernels(kernels)

    @cached_property
    def small_bodies(self) -> "Collection":
        from trajcat.bodies.elements.collection import Collection  # only now: most commands read no such file
        from trajcat.bodies.elements.read import read_elements

        if not self._elements:
            raise InputError(f"Give a file of comet or asteroid orbits with {o.ELEMENTS}.")
        with blaming(o.ELEMENTS):
            return Collection.of([read_elements(each, self._told) for each in self._elements])

    def body(self, name: str) -> Body:
        """A planet; else a body of the kernels by number; else one of the element files; else one that NAIF or a
        kernel names; else one of the element files of whose name this is a part.

        The name of the body that comes back leads to that same body again.
        """
        name = str(name).strip()
        if planet := PLANETS.get(name.lower()):
            return self._kernels.body(planet.name, planet.naif_id)
        if body := self._numbered(name) or self._in_elements(name, names.whole_matches):
            self._say_how_read(name, body)
            return body
        naif_id = naif.id_of(name)
        if planet := naif.planet_of(naif_id):
            if name.isdecimal():
                remark(
                    f"{name} was read as the NAIF id of {planet.name}. Asteroid {name} needs a file in {o.ELEMENTS}."
                )
            return self._kernels.body(planet.name, planet.naif_id)
        if (key := self._kernel_id(name)) is not None:
            return self._kernels.body(self._kernels.small[key], key)
        if refusal := naif.why_not(name, naif_id):
            raise refusal
        if body := self._in_elements(name, names.partial_matches, name) or self._nameless(name):
            return body
        raise self._unknown(name, naif_id)

    def point(self, name: str) -> Body:
        """Any body; or the Sun, the solar system's barycentre or a moon, which can be no end of a transfer."""
        if (plain := name.strip().lower()) in _POINTS:
            return self._kernels.body(plain, _POINTS[plain])
        try:
            return self.body(name)
        except InputError:
            if (naif_id := naif.id_of(name)) is not None and self._kernels.holds(naif_id):
                known = {key: word for word, key in _POINTS.items()}
                return self._kernels.body(known.get(naif_id, plain), naif_id)
            if naif.planet_of_moon(naif_id):
                raise InputError(
                    f"{name!r} is a moon, and DE440 has only ours. Give its {o.KERNEL}."
                ) from None
            raise

    def _numbered(self, name: str) -> Body | None:
        if (number := naif.as_number(name)) is not None:
            for key in (naif.current_id(number), naif.ASTEROIDS + max(number, 0)):
                if key in self._kernels.small:
                    return self._kernels.body(self._kernels.small[key], key)
        return None

    def _in_elements(self, name: str, matches: names.Matcher, row_name: str = "") -> Body | None:
        if not self._elements or not (found := matches(self.small_bodies.orbits, name)):
            return None
        return self.small_bodies.body(
            names.only(found, self.small_bodies.orbits, name, self.small_bodies.name), row_name
        )

    def _kernel_id(self, name: str) -> int | None:
        if not self._kernels.small:
            return None
        if (key := naif.id_of(name)) in self._kernels.small:
            return key
        found = {key for known, key in self._kernels.names if names.answers_to(known, name)}
        if len(found) > 1:
            listed = ", ".join(sorted(self._kernels.small[key] for key in found)[:_MAX_LISTED])
            raise InputError(f"{name!r} matches {len(found)} bodies of the kernels. Give one of: {listed}.")
        return found.pop() if found else None

    def _nameless(self, name: str) -> Body | None:
        """A table of one body that it does not name answers to any name, but for a planet's misspelt."""
        if not self._elements or not name or get_close_matches(name.lower(), PLANETS, cutoff=0.7):
            return None
        if len(found := self.small_bodies.nameless()) != 1:
            return None
        body = self.small_bodies.body(found[0])
        remark(f"{body.sources[0].name} does not name its body, which was taken for {name!r}.")
        return body

    def _say_how_read(self, name: str, body: Body) -> None:
        """Where a name could also mean a planet, a moon or a body of the kernels."""
        if name == body.name:
            return
        read = f"{name} was read as {body.name}, of {body.sources[0].name}."
        if name.isdecimal():
            if planet := naif.planet_of(naif.as_number(name)):
                remark(f"{read} For the planet with that NAIF id, give {planet.name}.", is_warning=False)
        elif isinstance(body, ConicBody) and (key := self._kernel_id(name)) is not None:
            remark(f"{read} For its path in the kernels, give {self._kernels.small[key]}.")
        elif name.lower() in naif.MOONS_AND_ASTEROIDS:
            remark(f"{read} It is not the moon of that name.")

    def _unknown(self, name: str, naif_id: int | None) -> InputError:
        if os.path.isfile(name):  # noqa: PTH113, since pathlib's fails on a long name
            option = o.KERNEL if name.lower().endswith((".bsp", ".tm")) else o.ELEMENTS
            return InputError(f"{name} is a file. Give the body's name here, and the file as {option(name)}.")
        if self._elements:
            return names.unknown(self.small_bodies.orbits, name, self.small_bodies.name)
        refusal = unknown_name("body", name, [*PLANETS, *list(self._kernels.small.values())[:_MAX_LISTED]])
        way_out = (
            f"A spacecraft needs its SPK file in {o.KERNEL}, or a table of its states in {o.ELEMENTS}."
            if naif_id is not None and naif_id < 0
            else f"A comet or asteroid needs a file in {o.ELEMENTS} or {o.KERNEL}, each time that it is named."
        )
        return InputError(f"{refusal.text}\n{way_out}")
