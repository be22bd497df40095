"""What limits the trust in small bodies' orbits, in words. A catalog stores them, so they mention no option."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from trajcat.bodies.elements.orbits import Orbits
from trajcat.errors import some_of
from trajcat.models.arrays import Bools
from trajcat.models.time import J2000, add_days

if TYPE_CHECKING:
    from trajcat.models.nbody.true_orbit import ClosePass

POOR_CODE = 5  # from which a body may drift by a million km in ten years
MOST_STEP_ERROR_KM = 1000.0  # about 0.1 m/s in a flight of four months
STEP_ADVICE = "Give a table with a shorter step, above all near a planet."
# The MPC's scale: the drift in ten years is under this to the power U, in arcseconds.
_CODE_BASE = 648_000 ** (1 / 9)


def orbit_cautions(orbits: Orbits, is_two_body: bool) -> Iterator[str]:
    """Those that hold on any date."""
    if names := named(orbits, orbits.column("is_coarse").to_numpy()):
        yield (
            f"Warning: the elements of {names} are coarse: they are rounded to about four digits. "
            "C3 and dates may be far off. Download them in full precision."
        )
    codes = orbits.column("condition_code").fill_null(0).to_numpy()
    if names := named(orbits, is_poor := codes >= POOR_CODE):
        low, high = codes[is_poor].min(), codes[is_poor].max()
        drift = "any angle" if high == 9 else f"up to {_CODE_BASE**high / 3600:.2g}°"
        subject = f"orbits of {names} are" if is_poor.sum() > 1 else f"orbit of {names} is"
        span = f"{low} to {high}" if low < high else f"{low}"
        yield (
            f"Warning: the {subject} poorly known (condition code {span}). "
            f"In ten years, a body's place along such an orbit may be off by {drift}."
        )
    if is_two_body:
        return
    from trajcat.bodies.solar_system import de440_span

    terms = orbits.column("unmodelled")
    if names := named(orbits, terms.is_valid().to_numpy()):
        yield f"The elements of {names} were fitted with {terms.drop_null()[0]}, which trajcat does not model."
    days = orbits.row_days[orbits.starts[:-1]]
    if names := named(orbits, (days != np.clip(days, *de440_span())) & ~orbits.is_path):
        yield f"Warning: the epoch of {names} lies outside DE440. Until its dates begin, no planet pulls on the body."


def named(orbits: Orbits, which: Bools) -> str:
    """The first of some bodies, and how many more there are."""
    if not (count := int(which.sum())):
        return ""
    return some_of([orbits.column("small_body")[int(which.argmax())].as_py()], count)


def show_mass(name: str) -> str:
    return f"the {name.title()}" if name in ("sun", "moon", "earth") else name.title()


def show_day(day: float) -> str:
    return str(add_days(J2000, day)[0].astype("datetime64[D]"))


def show_pass(close: "ClosePass") -> str:
    """What the body does, as in "passes the Earth at 38,011 km on 2029-04-13"."""
    planet, date = show_mass(close.mass.name), show_day(close.day)
    if close.is_impact:
        return f"{'hits' if close.day >= close.epoch_day else 'leaves'} {planet} on {date}"
    return f"passes {planet} at {close.distance_km:,.0f} km on {date}"
