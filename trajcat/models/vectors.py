"""Directions as unit vectors of shape (3, n), and as angles."""

import numpy as np

from trajcat.models.arrays import Floats


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray((a * b).sum(axis=0))


def cross(a: Floats, b: Floats) -> Floats:
    # NumPy's own spends ten times as long on moving axes, where the vectors are few.
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    return a / length(a)


def onto(axes: Floats, a: Floats) -> Floats:
    """An ICRF vector's components along axes of shape (3, 3, n)."""
    return np.asarray((axes * a).sum(axis=1))


def to_icrf(axes: Floats, components: Floats) -> Floats:
    return onto(axes.swapaxes(0, 1), components)


def angle_deg(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(length(cross(a, b)), dot(a, b))))


def bearing_deg(sine: Floats, cosine: Floats) -> Floats:
    """An angle from 0 up to 360. The sum keeps a tiny negative angle from rounding to 360."""
    return np.asarray((np.degrees(np.arctan2(sine, cosine)) + 360) % 360)


def signed_deg(degrees: Floats) -> Floats:
    """The same angle, from −180 up to 180."""
    return (degrees + 180) % 360 - 180


def up_east_north(declination_deg: Floats, right_ascension_deg: Floats) -> Floats:
    """A direction, and those in which its right ascension and its declination grow: axes (3, 3, n)."""
    dec, ra = np.radians(np.broadcast_arrays(declination_deg, right_ascension_deg))
    return np.array(
        [
            [np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)],
            [-np.sin(ra), np.cos(ra), np.zeros_like(ra)],
            [-np.sin(dec) * np.cos(ra), -np.sin(dec) * np.sin(ra), np.cos(dec)],
        ]
    )


def direction(declination_deg: Floats, right_ascension_deg: Floats) -> Floats:
    return np.asarray(up_east_north(declination_deg, right_ascension_deg)[0])


def declination_and_right_ascension_deg(a: Floats) -> tuple[Floats, Floats]:
    return np.degrees(np.arctan2(a[2], np.hypot(a[0], a[1]))), bearing_deg(a[1], a[0])
