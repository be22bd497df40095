"""The small bodies of all the files and tables that the user gave. Where two hold one body, the later gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajcat.bodies.elements.names import NAMELESS, ROW_OF_BODY, shared_bodies
from trajcat.bodies.elements.orbits import Orbits
from trajcat.bodies.elements.read import ElementFile
from trajcat.bodies.small_body import SmallBody
from trajcat.errors import some_of
from trajcat.models.arrays import Bools, Ints
from trajcat.remarks import remark


@dataclass(frozen=True)
class SmallBodies:
    files: Sequence[ElementFile]
    orbits: Orbits
    file_numbers: Ints  # of each body

    @classmethod
    def of(cls, files: Sequence[ElementFile]) -> "SmallBodies":
        files = list({file.source: file for file in files}.values())
        parts = [file.orbits for file in files]
        if len(files) == 1:
            return cls(files, parts[0], np.zeros(len(parts[0]), np.int64))
        for number, orbits in enumerate(parts):  # a made-up name, such as "body 1", tells nothing of the body
            if (is_nameless := _is_nameless(orbits)).any():
                others = {name for each in files if each is not files[number] for name in _names(each.orbits)}
                names = zip(_names(orbits), is_nameless, strict=True)
                parts[number] = orbits.named(
                    [f"{n} #{number + 1}" if made and n in others else n for n, made in names]
                )
        for earlier, later in combinations(range(len(files)), 2):
            if len(shared := shared_bodies(parts[earlier], parts[later])):
                held = some_of([parts[earlier].column("small_body")[shared[0]].as_py()], len(shared))
                remark(
                    f"Both {files[earlier].source.name} and {files[later].source.name} hold {held}. "
                    f"The later, {files[later].source.name}, is used."
                )
                parts[earlier] = parts[earlier][np.delete(np.arange(len(parts[earlier])), shared)]
        counts = np.concatenate([np.diff(part.starts) for part in parts])
        orbits = Orbits(
            pa.concat_tables(part.rows for part in parts), np.concatenate([[0], np.cumsum(counts)])
        )
        return cls(files, orbits, np.repeat(np.arange(len(files)), list(map(len, parts))))

    @property
    def name(self) -> str:
        return " and ".join(file.source.name for file in self.files)

    def body(self, number: int, is_two_body: bool, asked: str = "") -> SmallBody:
        """Asked for as "name #2", a body of several epochs is its second row alone."""
        file, orbits = self.files[self.file_numbers[number]], self.orbits[np.array([number])]
        file.say_assumed()
        if len(orbits.rows) > 1 and (row := ROW_OF_BODY.fullmatch(asked)) and "#" not in _names(orbits)[0]:
            rows = orbits.rows.sort_by("place").slice(int(row["number"]) - 1, 1)
            orbits = Orbits(rows, np.arange(2)).named([f"{_names(orbits)[0]} #{row['number']}"])
        return SmallBody.of(orbits, file.source, is_two_body)

    def nameless(self) -> list[int]:
        """The bodies that are alone in their file, and have no name there."""
        alone = np.array([len(file.orbits) == 1 for file in self.files])[self.file_numbers]
        return list(map(int, np.flatnonzero(alone & _is_nameless(self.orbits))))


def _names(orbits: Orbits) -> list[str]:
    return list(orbits.column("small_body").to_pylist())


def _is_nameless(orbits: Orbits) -> Bools:
    return np.asarray(pc.starts_with(orbits.column("aliases"), NAMELESS).to_numpy(), bool)
