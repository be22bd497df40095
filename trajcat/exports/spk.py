"""A path as an SPK kernel of type 13, Hermite's interpolation (NAIF's SPK Required Reading)."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import spiceypy

from trajcat.bodies.spice import SPICE_LOCK
from trajcat.exports.ascii import ascii_line, ascii_lines
from trajcat.exports.files import replacing
from trajcat.models.flights.sampling import DEGREE, Segment
from trajcat.models.time import J2000

_COMMENT_LINE, _LABEL = 78, 40


def write_spk(
    path: Path, segments: Sequence[Segment], name: str, comments: Sequence[str], naif_id: int
) -> None:
    label, lines = ascii_line(name)[:_LABEL], ascii_lines(comments, _COMMENT_LINE)
    # SPICE wants a short name of no file yet.
    with replacing(path) as draft, TemporaryDirectory(prefix="trajcat-") as folder, SPICE_LOCK:
        handle = spiceypy.spkopn(str(kernel := Path(folder, "path.bsp")), label, 0)
        try:
            spiceypy.dafac(handle, lines)
            for segment in segments:
                epochs_s = (segment.dates - J2000) / np.timedelta64(1, "s")
                about = naif_id, segment.centre.naif_id, "J2000", epochs_s[0], epochs_s[-1], label
                spiceypy.spkw13(
                    handle, *about, DEGREE, len(epochs_s), np.ascontiguousarray(segment.states.T), epochs_s
                )
        finally:
            spiceypy.dafcls(handle)
        draft.write_bytes(kernel.read_bytes())
