"""Flown paths and conic ones, as files that other programs read."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from trajcat.errors import InputError
from trajcat.exports.paths import PathFileOptions
from trajcat.models.flights.reasons import TooSharp
from trajcat.models.flights.sampling import Segment, conic_segments
from trajcat.models.time import iso
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.engine.bodies import Bodies

if TYPE_CHECKING:
    from trajcat.pipeline.flights.request import FlightOptions
    from trajcat.pipeline.flights.rows import Flown

log = logging.getLogger(__name__)


def write_conic(file: Path, trajectory: Trajectory, bodies: Bodies, form: PathFileOptions) -> None:
    model = (
        "Conics about the Sun, from the centre of each body to that of the next. They have not been targeted."
    )
    _write(file, lambda: conic_segments(trajectory), bodies, [model], form)
    log.info("Wrote %s.", file)


def write_flights(file: Path, flown: "Flown", options: "FlightOptions", form: PathFileOptions) -> None:
    """Each day of a period has a file of its own, with its launch date in the name. A day that failed has none."""
    forces = [
        "the Sun, the planets and the Moon as point masses",
        *(["the Earth's J2"] if options.j2 else []),
    ]
    forces += [f"sunlight on {options.area:g} m2 and {options.mass:g} kg"] if options.mass else []
    written = []
    for flight, date in zip(flown.flights, flown.rows.launch_date, strict=True):
        if flight is None:
            continue
        day = "" if len(flown.flights) == 1 else f"-{iso(date).replace(':', '')}"
        injection = flight.injection
        comments = [
            f"Integrated under {', and '.join(forces)}.",
            f"Perigee at {iso(injection.date)} TDB, with C3 {injection.c3_km2_s2:.6f} km2/s2.",
        ]
        written.append(file.with_stem(file.stem + day))
        _write(written[-1], flight.segments, flown.bodies, comments, form)
    log.info("Wrote %s.", " to ".join(dict.fromkeys(map(str, (written[0], written[-1])))))


def _write(
    file: Path,
    sample: Callable[[], list[Segment]],
    bodies: Bodies,
    comments: Sequence[str],
    form: PathFileOptions,
) -> None:
    try:
        segments = sample()
    except TooSharp as sharp:
        raise InputError(
            f"The path bends too sharply for a file, which would be off by {sharp.error_km:,.3g} km. "
            "Choose a transfer that keeps farther from the Sun."
        ) from None
    sources = ", ".join(source.name for source in bodies.sources)
    form.write(
        file, segments, f"{bodies.origin.name} to {bodies.target.name}", [*comments, f"Ephemeris: {sources}."]
    )
