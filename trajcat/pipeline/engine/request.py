"""The options that mean the same in every command: the bodies, a grid of dates, and what is stored.

Each folder of the pipeline declares its options in a `request.py`. --help reads them all, so they import nothing slow.
"""

import hashlib
import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from trajcat.bodies.source import JPL, jpl_name
from trajcat.errors import InputError
from trajcat.inputs.accepted import OrbitsArg
from trajcat.inputs.kinds import (
    AxesName,
    BodyName,
    Count,
    Date,
    DateRange,
    Days,
    Files,
    FrameName,
    Name,
    Positive,
    Revolutions,
)
from trajcat.inputs.libraries import is_table
from trajcat.inputs.options import Options, Value, kind, option

if TYPE_CHECKING:
    from trajcat.bodies.jpl.cache import Reply
    from trajcat.inputs.sheets import HeldTable

BODIES = "Bodies and frame"


def _orbit_source(value: object) -> "Path | HeldTable | str":
    if isinstance(value, str | os.PathLike):
        return Path(value).expanduser() if (name := jpl_name(str(value))) is None else JPL + name
    if is_table(value):
        from trajcat.bodies.elements.read import hold

        return hold(value)
    raise InputError(
        f"That is a {type(value).__name__}. Give a file's path, an astropy Table or a DataFrame, or a list of them."
    )


OrbitSources = Annotated[
    Value[OrbitsArg | None, "tuple[Path | HeldTable | str, ...]"],
    kind(
        lambda value: tuple(map(_orbit_source, value if isinstance(value, list | tuple) else [value])),
        is_path=True,
        is_name=lambda text: jpl_name(text) is not None,
        is_repeatable=True,
    ),
]


class FileOptions(Options):
    """Where bodies come from, other than DE440."""

    kernel: Files = option(
        "An SPK file (.bsp) or a meta-kernel. Its bodies are added to those of DE440, or replace them.",
        default=(),
        panel=BODIES,
    )
    elements: OrbitSources = option(
        "A file of comet or asteroid orbits or of state vectors, such as one saved from JPL Horizons. "
        "Or a list to download from JPL: jpl:neas, jpl:phas or jpl:comets.",
        default=(),
        panel=BODIES,
    )
    vector_axes: AxesName[None] = option(
        "The axes of state vectors whose file does not state them.", default=None, panel=BODIES
    )
    vector_centre: BodyName[None] = option(
        "The centre of state vectors whose file does not state it: "
        "sun, ssb (the solar system's barycentre), a planet or moon.",
        default=None,
        form="sun|ssb|BODY",
        panel=BODIES,
    )
    two_body: bool = option(
        "Keep comets and asteroids on fixed conics about the Sun, with no pull from the planets.",
        default=False,
        off_flag="--no-two-body",
        panel=BODIES,
    )

    def check(self) -> None:
        # What JPL has sent for these options. It goes with each copy, so that a whole run has the same orbits.
        self.replies: dict[str, Reply] = {}


# These count by the orbits that they give.
SOURCES = tuple(name for name in FileOptions.declared if name != "two_body")


class Origin(Options):
    origin: BodyName = option(
        "The body to leave from.", default="earth", form="BODY", flags=("--from",), panel=BODIES
    )


class Axes(Options):
    frame: FrameName = option(
        "The axes that angles are measured on: j2000, or of-date for the equator and ecliptic of each date.",
        default="j2000",
        panel=BODIES,
    )


class BodyOptions(Origin, Axes, FileOptions): ...


_TARGET = (
    "The body to go to: a planet, emb (the Earth-Moon barycentre), a body of your own files, or jpl:NAME."
)


class TargetOptions(BodyOptions):
    target: BodyName = option(_TARGET, kw_only=False)


class OneTransfer(Options):
    """For a command that can take something else in its place."""

    target: BodyName[None] = option(_TARGET, default=None, kw_only=False)
    launch_date: Date[None] = option("The launch date.", default=None, kw_only=False, replaces=("catalog",))
    arrival_date: Date[None] = option("The arrival date.", default=None, kw_only=False, replaces=("catalog",))


class Launches(Options):
    launch: DateRange = option("The range of launch dates.", stepped_by="step")
    step: Days = option("The step between launch dates.", default=1.0)


class EnergyLimit(Options):
    max_c3: Positive[None] = option(
        "Leave out transfers whose launch energy, C3, is above this.", "km²/s²", default=None
    )


class Turns(Options):
    revolutions: Revolutions = option(
        "Add transfers of up to this many whole turns about the Sun.", default=0
    )


class FlightStep(Options):
    flight_step: Days = option("The step between flight times, or between arrival dates.", default=1.0)


class Listing(Options):
    top: Count = option("How many rows to give.", default=10)


class Request(BodyOptions):
    """What a user asks to have stored. It is plain data, so it can travel to a worker."""

    product: ClassVar[str]  # its kind, in `PRODUCTS`
    name: Name[None] = option(
        "The name to store it under.", default=None, otherwise="one made from the request"
    )

    @cached_property
    def words(self) -> dict[str, Any]:
        """The options that the user changed from their defaults."""
        return self.written(name for name in self.changed() if name not in SOURCES)

    def but(self, **held: Any) -> Self:
        """A settled copy keeps the words, and so still tells the user's choices from trajcat's."""
        return super().but(**{"words": self.words} | held)

    def settled_options(self) -> dict[str, Any]:
        """Every value that shapes the rows."""
        left_out = {"name", "year", *SOURCES}
        return self.written(name for name in self.declared if name not in left_out)

    def named(self, *words: str) -> Self:
        """With a default name if it has none. A search is varied an option at a time, so each gets its own."""
        chosen = {name: value for name, value in self.settled_options().items() if name in self.words}
        digest = hashlib.sha256(json.dumps(chosen, sort_keys=True).encode()).hexdigest()[:6]
        return self.but(name=self.name or f"{'-'.join(words)[:80]}-{digest}")
