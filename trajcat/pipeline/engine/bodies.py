"""The two bodies of a transfer: as the user names them, and as the kernel needs them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from trajcat import options as o
from trajcat.bodies.body import Body
from trajcat.bodies.conic import ConicBody
from trajcat.bodies.elements.orbits import Orbits
from trajcat.bodies.elements.told import Told
from trajcat.bodies.lookup import Ephemeris
from trajcat.bodies.source import Source
from trajcat.db.recipes import DIGEST_LETTERS, orbit_digest, orbit_name
from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.errors import InputError, blaming
from trajcat.inputs.checked import AxesName, Files, FrameName, Options, Text
from trajcat.inputs.libraries import is_table
from trajcat.inputs.sheets import HeldTable
from trajcat.models.arrays import Dates
from trajcat.models.frames import Frame, ecliptic_pole, equator_axes
from trajcat.models.kernel.cells import Cells, Endpoints
from trajcat.models.planets import PLANETS
from trajcat.models.time import days_since_j2000, iso
from trajcat.remarks import remark

if TYPE_CHECKING:
    from trajcat.db.backends.base import Database
    from trajcat.db.catalogs import Catalog

IN_LINE = "There is no transfer: the two positions are in line with the Sun. Shift a date a little."


@dataclass(frozen=True)
class Route:
    origin: Body
    target: Body
    earth: Body
    frame: Frame
    via: tuple[Body, ...] = ()  # the planets that a tour passes, or may pass

    @property
    def sources(self) -> list[Source]:
        bodies = self.origin, self.target, self.earth, *self.via
        return list(dict.fromkeys(source for body in bodies for source in body.sources))

    @property
    def orbit_names(self) -> dict[str, str]:
        """As a recipe has them."""
        return orbit_names((self.origin, self.target, self.earth, *self.via))

    def require(
        self, launch_dates: Dates, arrival_dates: Dates, way_out: str = f"Shorten {o.FLIGHT}"
    ) -> None:
        """Refuse dates that the ephemeris does not cover, before any work."""
        self.origin.require(launch_dates, "Launch", "Choose other dates")
        for body in (self.target, self.earth):
            body.require(arrival_dates, "Arrival", way_out)

    def departures(self, dates: Dates) -> Endpoints:
        days = days_since_j2000(dates)
        axes = ecliptic_pole(self.frame, days), equator_axes(self.frame, days)
        return Endpoints.departures(dates, self.origin.states(days), *axes)

    def arrivals(self, dates: Dates) -> Endpoints:
        return Endpoints.arrivals(dates, self.target.states_on(dates), self.earth.states_on(dates)[:3])

    def cells(self, launch_dates: Dates, arrival_dates: Dates) -> Cells:
        """Each launch date with its own arrival date."""
        if (backward := arrival_dates <= launch_dates).any():
            raise InputError(
                f"Arrival on {iso(arrival_dates[backward][0])} is not after launch on "
                f"{iso(launch_dates[backward][0])}. Give the launch date first."
            )
        if len(launch_dates):
            self.require(launch_dates, arrival_dates, "Arrive sooner")
        distinct, launches = np.unique(launch_dates, return_inverse=True)
        return Cells(
            self.departures(distinct), self.arrivals(arrival_dates), launches, np.arange(len(launches))
        )


def orbit_names(bodies: Iterable[Body]) -> dict[str, str]:
    """A small body's orbit counts by its numbers, whatever file held them. A kernel counts as a whole."""
    names = {}
    for body in bodies:
        if isinstance(body, ConicBody):
            names[orbit_digest(body.orbits.table)] = orbit_name(body.name)
        else:
            names |= {source.sha256[:DIGEST_LETTERS]: source.name for source in body.sources}
    return names


def _orbit_source(value: object) -> Path | HeldTable:
    if isinstance(value, str | os.PathLike):
        return Path(value).expanduser()
    if isinstance(value, HeldTable):
        return value
    if is_table(value):
        from trajcat.bodies.elements.read import hold

        return hold(value)
    raise InputError(
        f"That is a {type(value).__name__}. Give a file's path, an astropy Table or a DataFrame, or a list of them."
    )


OrbitSources = Annotated[
    tuple[Path | HeldTable, ...],
    PlainValidator(lambda v: tuple(map(_orbit_source, v if isinstance(v, list | tuple) else [v]))),
    PlainSerializer(
        lambda sources: [str(each) if isinstance(each, Path) else each.sha256 for each in sources]
    ),
]


class FileOptions(Options):
    """Where bodies come from, other than DE440."""

    kernel: Files = ()
    elements: OrbitSources = ()
    vector_axes: AxesName | None = None
    vector_centre: Text | None = None

    def ephemeris(self) -> Ephemeris:
        return Ephemeris(self.kernel, self.elements, Told(self.vector_axes, self.vector_centre))


class BodyOptions(FileOptions):
    """The options that mean the same in every command."""

    origin: Text = o.ORIGIN.default
    frame: FrameName = o.FRAME.default

    def route_to(self, target: str, via: Iterable[str] = ()) -> Route:
        ephemeris = self.ephemeris()
        with blaming(o.ORIGIN):
            origin = ephemeris.body(self.origin)
        with blaming(o.TARGET):
            end = ephemeris.body(target)
        return Route(origin, end, ephemeris.body("earth"), self.frame, tuple(map(ephemeris.body, via)))


class RouteOptions(BodyOptions):
    target: Text

    def route(self) -> Route:
        return self.route_to(self.target)


def stored_orbits(database: "Database", catalog: "Catalog") -> dict[str, Orbits]:
    """The orbits that a catalog's origin and target followed, by name. A planet or a body of a kernel has none."""
    orbits, query = {}, catalog.rows(ELEMENTS.name).order_by("block", "epoch_jd")
    for name in {catalog.origin, catalog.target}.difference(PLANETS):
        if rows := database.read_arrow(query.where(query.selected_columns.small_body == name)):
            orbits[name] = Orbits(rows, np.array([0, len(rows)]))
    return orbits


def own_route(
    catalog: "Catalog", stored: Mapping[str, Orbits], given: FileOptions, via: Iterable[str] = ()
) -> Route:
    """A catalog's own bodies. Its stored orbits stand in for its files of elements; kernels must be given again."""
    made = catalog.orbit_names
    need = (
        f"{catalog.catalog} was made from {_listed(made)}. "
        f"Give the same {o.KERNEL} and {o.ELEMENTS} as it was generated with, and no others."
    )
    names, stored = [catalog.origin, catalog.target, "earth", *via], {} if given.elements else stored
    try:
        ephemeris = given.ephemeris()
        bodies = {name: ephemeris.body(name) for name in names if name not in stored}
    except InputError as error:
        cause = f"\n{error.text.splitlines()[0]}" if given.kernel or given.elements else ""
        raise InputError(need + cause) from None
    files = " and ".join(name for name in catalog.ephemeris.split(", ") if name not in made.values())
    for name, orbits in stored.items():
        bodies[name] = ConicBody.of(orbits, Source(Path(files)))
        if given.kernel:
            remark(f"{name} follows the orbit that {catalog.catalog} stores, not a kernel.", is_warning=False)
    if (used := orbit_names(bodies.values())).keys() != made.keys():
        raise InputError(
            f"{need}\nThe ephemeris is now {_listed(used)}, which would not fit the stored {catalog.kind}."
        )
    origin, target, earth, *passed = (bodies[name] for name in names)
    return Route(origin, target, earth, catalog.frame, tuple(passed))


def _listed(names: Mapping[str, str]) -> str:
    """From names by digest."""
    return " and ".join(sorted(f"{name} ({digest[:8]})" for digest, name in names.items()))
