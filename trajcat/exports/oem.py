"""A path as an Orbit Ephemeris Message in keyword form (CCSDS 502.0-B-2, sections 5 and 6).

All its states are about the Sun. The standard lets each block have its own centre, but not every reader heeds that.
"""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from erfa import ufunc as erfa

from trajcat.exports.ascii import ascii_line, ascii_lines
from trajcat.exports.files import replacing
from trajcat.models.arrays import Dates
from trajcat.models.constants import DAY_US, J2000_JD
from trajcat.models.flights.sampling import DEGREE, Segment
from trajcat.models.time import J2000

_LINE = 254
_NAME = _LINE - len("OBJECT_NAME = ")


def write_oem(
    path: Path,
    segments: Sequence[Segment],
    name: str,
    comments: Sequence[str] = (),
    dialect: str = "ccsds",
) -> None:
    """The comments go in the header, the one place where every reader takes them."""
    lines = [
        f"CCSDS_OEM_VERS = {'1.0' if dialect == 'gmat' else '2.0'}",
        *(f"COMMENT {line}" for line in ascii_lines(comments, _LINE - len("COMMENT "))),
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        "ORIGINATOR = TRAJCAT",
    ]
    # The standard wants a value in one case, and some readers end it at an equals sign.
    name = ascii_line(name.replace("=", " ")).upper()[:_NAME].rstrip() or "UNKNOWN"
    lines += (line for segment in segments for line in _block(segment, name, dialect))
    with replacing(path) as draft:
        draft.write_bytes("".join(f"{line}\n" for line in lines).encode("ascii"))


def _block(segment: Segment, name: str, dialect: str) -> Iterator[str]:
    # By its source, GMAT reads only version 1.0, in UTC and EME2000. The numbers stay those of the ICRF, as in SPICE.
    if dialect == "gmat":
        frame, scale, epochs = "EME2000", "UTC", _utc(segment.dates)
    else:
        frame, scale, epochs = "ICRF", "TDB", np.datetime_as_string(segment.dates, "us").tolist()
    metadata = {
        "OBJECT_NAME": name,
        "OBJECT_ID": name,
        "CENTER_NAME": "SUN",
        "REF_FRAME": frame,
        "TIME_SYSTEM": scale,
        "START_TIME": epochs[0],
        "STOP_TIME": epochs[-1],
        "INTERPOLATION": "LAGRANGE",
        "INTERPOLATION_DEGREE": DEGREE,
    }
    yield from ("", "META_START", *(f"{key} = {value}" for key, value in metadata.items()), "META_STOP", "")
    states = segment.heliocentric.T + 0.0  # the standard has no −0
    for epoch, state in zip(epochs, states.tolist(), strict=True):
        yield " ".join([epoch, *(f"{number: .15e}" for number in state)])  # 16 digits, the most allowed


def _utc(dates: Dates) -> list[str]:
    """ERFA's bare ufuncs do not warn of a year that is past their table of leap seconds."""
    days, rest_us = np.divmod((dates - J2000).astype(np.int64), DAY_US)
    tdb = J2000_JD + days, rest_us / DAY_US
    tt = erfa.tdbtt(*tdb, erfa.dtdb(*tdb, 0.0, 0.0, 0.0, 0.0))[:2]
    utc = erfa.taiutc(*erfa.tttai(*tt)[:2])[:2]
    return [
        f"{year:04}-{month:02}-{day:02}T{clock['h']:02}:{clock['m']:02}:{clock['s']:02}.{clock['f']:06}"
        for year, month, day, clock in zip(*erfa.d2dtf("UTC", 6, *utc)[:4], strict=True)
    ]
