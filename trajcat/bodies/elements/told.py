"""What the user says of state vectors, for files that do not say it themselves."""

from typing import NamedTuple


class Told(NamedTuple):
    axes: str | None = None  # icrf or ecliptic
    centre: str | None = None


NOTHING_TOLD = Told()
