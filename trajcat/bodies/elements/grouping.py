"""Which rows of a file are one body, and a name of its own for each."""

from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajcat.bodies.elements.blocks import in_blocks
from trajcat.bodies.elements.orbits import Orbits
from trajcat.models.arrays import Bools, Ints
from trajcat.models.planets import PLANETS

# Two orbits are of different bodies if they differ by more, which even a close pass of Jupiter seldom brings about.
_MOST_TILT_DEG, _MOST_Q_RATIO = 10.0, 2.0


def group(rows: pa.Table) -> Orbits:
    """Rows of one name at several epochs are one body. Any other row is a body by itself."""
    names = pc.dictionary_encode(rows["small_body"].chunk(0))
    places = np.arange(len(rows))
    rows = rows.append_column("place", pa.array(places))
    is_planet = pc.is_in(pc.utf8_lower(names.dictionary), pa.array(PLANETS))
    if len(names.dictionary) == len(rows) and not pc.any(is_planet).as_py():
        return Orbits(rows, np.arange(len(rows) + 1))

    codes, epochs = names.indices.to_numpy().astype(np.int64), rows["epoch_jd"].to_numpy()
    first_places = np.unique(codes, return_index=True)[1]
    bodies = np.where(_is_one_body(rows, codes)[codes], first_places[codes], places)
    order = np.lexsort((epochs, bodies))
    is_new = np.diff(bodies[order], prepend=-1) > 0
    kept = is_new | (np.diff(epochs[order], prepend=0.0) > 0)
    is_vector = rows["is_vector"].to_numpy()
    paths = np.flatnonzero((np.bincount(bodies) > 1) & (np.bincount(bodies, is_vector) > 0))
    table, owners = rows.take(order[kept]), bodies[order[kept]]
    if len(paths):
        in_file_order = np.argsort(bodies, kind="stable")
        ends = np.searchsorted(bodies[in_file_order], [paths, paths + 1]).T
        parts = [in_blocks(rows.take(in_file_order[first:stop])) for first, stop in ends]
        is_other = ~np.isin(owners, paths)
        owners = np.concatenate([owners[is_other], np.repeat(paths, list(map(len, parts)))])
        table = pa.concat_tables([table.filter(is_other), *parts]).take(np.argsort(owners, kind="stable"))
    orbits = Orbits(table, np.append(0, np.cumsum(np.unique(owners, return_counts=True)[1])))
    return orbits.named(_numbered(orbits.column("small_body").to_pylist()))


def _is_one_body(rows: pa.Table, codes: Ints) -> Bools:
    """For each name."""
    order = np.lexsort((rows["epoch_jd"].to_numpy(), codes))
    codes, counts = codes[order], np.bincount(codes)
    epochs, q_au, i_deg, node_deg, is_series, is_vector = (
        rows[name].to_numpy()[order]
        for name in ("epoch_jd", "q_au", "i_deg", "node_deg", "is_series", "is_vector")
    )

    def count(pairs: Bools) -> Ints:
        """Among the neighbouring rows of each name."""
        return np.bincount(codes[1:][pairs & (np.diff(codes) == 0)], minlength=len(counts))

    i, node = np.radians(i_deg), np.radians(node_deg)
    cos_tilt = np.cos(i[1:]) * np.cos(i[:-1]) + np.sin(i[1:]) * np.sin(i[:-1]) * np.cos(np.diff(node))
    unlike = (cos_tilt < np.cos(np.radians(_MOST_TILT_DEG))) | (
        np.abs(np.diff(np.log(q_au))) > np.log(_MOST_Q_RATIO)
    )
    repeats = count(~(np.diff(epochs) > 0))
    # A path may give a date twice, at a manoeuvre or where two tables meet.
    is_path = (np.bincount(codes, is_vector) > 0) & (2 * repeats < counts)
    return np.asarray((np.bincount(codes, is_series) > 0) | is_path | (repeats + count(unlike) == 0))


def _numbered(names: list[str]) -> list[str]:
    """A name that is shared, or that is a planet's, gets a number to tell it apart."""
    counts, used, seen = Counter(names), set(names), Counter[str]()

    def numbered(name: str) -> str:
        while (new := f"{name} #{seen[name] + 1}") in used:
            seen[name] += 1
        used.add(new)
        return new

    return [numbered(name) if counts[name] > 1 or name.lower() in PLANETS else name for name in names]
