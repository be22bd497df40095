"""The formats in which a path can be written for other programs, by the ending of the file's name."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from trajcat.errors import InputError
from trajcat.inputs.kinds import OneOf
from trajcat.inputs.numbers import parse_whole
from trajcat.inputs.options import Options, option
from trajcat.spelling import o
from trajcat.version import __version__

if TYPE_CHECKING:
    from trajcat.models.flights.sampling import Segment

SPK_ENDINGS, OEM_ENDINGS = (".bsp", ".spk"), (".oem",)
PATH_FORMATS = (*SPK_ENDINGS, *OEM_ENDINGS)


FILES = "Files"


def _of_a_spacecraft(value: object) -> int:
    if not -(2**31) <= (naif_id := parse_whole(value)) < 0:
        raise InputError(f"{naif_id} is no NAIF id of a spacecraft. Give one from {-(2**31)} to -1.")
    return naif_id


class PathFileOptions(Options):
    naif_id: int = option(
        "The probe's NAIF id in a .bsp file. It must be negative.",
        default=-999,
        read=_of_a_spacecraft,
        panel=FILES,
    )
    oem_dialect: str = option(
        "The form of an .oem file: ccsds for version 2.0 of the standard, or gmat for the form that GMAT reads.",
        default="ccsds",
        form="ccsds|gmat",
        read=OneOf("dialect", ("ccsds", "gmat")),
        panel=FILES,
    )

    def refuse_unless_for(self, file: Path | None) -> None:
        for mention, endings in ((o.naif_id, SPK_ENDINGS), (o.oem_dialect, OEM_ENDINGS)):
            if self.changed([mention.name]) and not (file and file.suffix.lower() in endings):
                raise InputError(
                    f"{mention} needs an {o.output} that ends in {endings[0]}. Give one, or leave it out."
                )

    def write(self, file: Path, segments: "Sequence[Segment]", name: str, comments: Sequence[str]) -> None:
        from trajcat.exports.oem import write_oem
        from trajcat.exports.spk import write_spk

        comments = [f"Made by trajcat {__version__}.", *comments]
        if file.suffix.lower() in SPK_ENDINGS:
            write_spk(file, segments, name, comments, self.naif_id)
        else:
            write_oem(file, segments, name, comments, self.oem_dialect)
