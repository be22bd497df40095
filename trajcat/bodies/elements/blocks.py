"""A table of state vectors, cut into blocks within which the path is smooth.

Nothing is interpolated from one block to the next. Where two meet there is a burn, and where they do not, a gap.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.lib.stride_tricks import sliding_window_view

from trajcat.errors import InputError
from trajcat.models.arrays import Bools, Floats, Ints
from trajcat.models.constants import J2000_JD
from trajcat.models.kepler import ELEMENT_ROWS
from trajcat.models.osculating import on_conics, on_path, osculating
from trajcat.models.vectors import length

_GAP_STEPS = 5  # a step is a gap if it is more than so many of the usual steps on both its sides
_SAME_KM, _SAME_KM_S = 1.0, 1e-6


class _Block(NamedTuple):
    elements: Floats  # the ELEMENT_ROWS, in order of epoch
    rows: Ints  # of the table, which give each its other columns

    @property
    def epochs(self) -> Floats:
        return np.asarray(self.elements[0])

    def part(self, which: Bools | Ints | slice) -> "_Block":
        return _Block(self.elements[:, which], self.rows[which])

    def between(self, first_jd: float, last_jd: float) -> "list[_Block]":
        """What it has from one date to another. An end that falls between two rows gets a row of its own."""
        first_jd, last_jd = max(first_jd, self.epochs[0]), min(last_jd, self.epochs[-1])
        if first_jd > last_jd:
            return []
        kept = self.part((first_jd <= self.epochs) & (self.epochs <= last_jd))
        if not len(ends := np.setdiff1d([first_jd, last_jd], kept.epochs)):
            return [kept]
        elements = np.hstack([kept.elements, osculating(ends, on_path(self.elements, ends - J2000_JD))])
        whole = _Block(elements, np.append(kept.rows, self.rows[np.searchsorted(self.epochs, ends)]))
        return [whole.part(np.argsort(whole.epochs))]


def in_blocks(rows: pa.Table) -> pa.Table:
    """One body's rows, from the order of their file to that of their blocks and epochs."""
    whole = _Block(np.array([rows[name].to_numpy() for name in ELEMENT_ROWS]), np.arange(len(rows)))
    if (np.diff(whole.epochs) <= 0).all():
        whole = whole.part(slice(None, None, -1))
    has_legs = rows["stated_leg"].null_count < len(rows)
    labels = (
        rows["stated_leg" if has_legs else "stated_block"].fill_null("").combine_chunks().dictionary_encode()
    )
    codes = labels.indices.to_numpy()[whole.rows]
    starts, stops = (rows[name].to_numpy() for name in ("usable_start", "usable_stop"))
    blocks: list[_Block] = []
    for code in range(len(labels.dictionary)):
        stated = whole.part(codes == code)
        usable = (
            np.nan_to_num(starts[stated.rows[0]], nan=-np.inf),
            np.nan_to_num(stops[stated.rows[0]], nan=np.inf),
        )
        if parts := [part for block in _smooth_parts(stated) for part in block.between(*usable)]:
            blocks = _outside(blocks, parts[0].epochs[0], parts[-1].epochs[-1]) + parts
    blocks.sort(key=lambda block: (block.epochs[0], block.epochs[-1]))
    return _table(rows, _joined_legs(blocks) if has_legs else blocks)


def _smooth_parts(block: _Block) -> Iterator[_Block]:
    """A date that comes twice is a burn, unless its two states are the same."""
    block = block.part(np.argsort(block.epochs, kind="stable"))
    if len(again := np.flatnonzero(np.diff(block.epochs) == 0) + 1):
        days = block.epochs[again] - J2000_JD
        jump = on_conics(block.elements[:, again], days) - on_conics(block.elements[:, again - 1], days)
        is_same = (length(jump[:3]) < _SAME_KM) & (length(jump[3:]) < _SAME_KM_S)
        block = block.part(np.delete(np.arange(len(block.rows)), again[is_same]))
    steps = np.diff(block.epochs)
    for first, stop in pairwise([0, *np.flatnonzero((steps == 0) | _is_gap(steps)) + 1, len(block.rows)]):
        yield block.part(slice(first, stop))


def _is_gap(steps: Floats) -> Bools:
    """The usual step on a side is the median of the three nearest; in a short table, the nearest."""
    if len(steps) < 3:
        return np.zeros(len(steps), bool)
    near = 3 if len(steps) > 5 else 1
    usual = np.median(sliding_window_view(np.pad(steps, near), near), axis=1)
    return np.asarray(steps > _GAP_STEPS * np.maximum(usual[: -near - 1], usual[near + 1 :]))


def _outside(blocks: list[_Block], first_jd: float, last_jd: float) -> list[_Block]:
    """Where two blocks overlap, the later in the file holds."""
    kept = []
    for block in blocks:
        if block.epochs[-1] <= first_jd or block.epochs[0] >= last_jd:
            kept.append(block)
        else:
            sides = (*block.between(-np.inf, first_jd), *block.between(last_jd, np.inf))
            kept += [side for side in sides if len(side.rows) > 1]
    return kept


def _joined_legs(legs: list[_Block]) -> list[_Block]:
    """`path` gives an event one row, of the leg that it starts. The leg before it is a conic that ends there."""
    joined = []
    for leg, following in pairwise(legs):
        end = np.vstack([following.elements[:1, :1], leg.elements[1:, -1:]])
        day = end[0] - J2000_JD
        miss_km = length((on_conics(end, day) - on_conics(following.elements[:, :1], day))[:3])
        if leg.epochs[-1] < following.epochs[0] and miss_km[0] < _SAME_KM:
            leg = _Block(np.hstack([leg.elements, end]), np.append(leg.rows, leg.rows[-1]))
        joined.append(leg)
    return joined + legs[-1:]


def _table(rows: pa.Table, blocks: list[_Block]) -> pa.Table:
    if not blocks:
        raise InputError(
            f"No row of {rows['small_body'][0]} lies within its usable span. Check its USEABLE times."
        )
    rows = rows.take(np.concatenate([block.rows for block in blocks]))
    columns = dict(zip(ELEMENT_ROWS, np.hstack([block.elements for block in blocks]), strict=True))
    columns["block"] = np.repeat(np.arange(len(blocks)), [len(block.rows) for block in blocks])
    for name, values in columns.items():
        rows = rows.set_column(rows.column_names.index(name), name, pa.array(values))
    return rows
