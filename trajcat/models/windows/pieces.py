"""C3 against flight time, for each launch date, cut into pieces on which it only falls or only rises.

A piece has one type and one class. Least energies are ends of pieces, and a piece meets a level of
C3 once at most, so every product of a launch window follows from them. No catalog grid is involved.
"""

from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np

from trajcat.models.arrays import Batch, Bools, Floats, Ints
from trajcat.models.kernel.cells import Cells, Endpoints
from trajcat.models.kernel.solve import solve
from trajcat.models.roots import bracketed_roots
from trajcat.models.time import add_days, days_since_j2000
from trajcat.models.windows.track import Track

_SAMPLE_SPACING_RAD = 0.04  # of the target's motion
_SAMPLES = (64, 20_000)  # the fewest and the most for one launch date
_BORDER_HALVINGS = 24  # places a border between types to a 16-millionth of the sample spacing
_BORDER_OFFSETS = 0.5 ** np.arange(18)
_TOLERANCE_DAYS, _BESIDE_DAYS = 1e-9, 1e-3


@dataclass(frozen=True)
class Knots(Batch):
    """Samples of the curves."""

    launch: Ints  # which launch date
    days: Floats  # of flight
    c3: Floats
    slope: Floats  # of C3 against flight time
    transfer_type: Ints  # 0 where there is no transfer


@dataclass(frozen=True)
class Pieces(Batch):
    launch: Ints
    transfer_type: Ints
    branch: Ints
    short_days: Floats
    long_days: Floats
    short_c3: Floats
    long_c3: Floats

    def __len__(self) -> int:
        return len(self.launch)

    @property
    def turns(self) -> Ints:
        return (self.transfer_type - 1) // 2

    @property
    def falling(self) -> Bools:
        return self.long_c3 < self.short_c3

    @property
    def transfer_class(self) -> Ints:
        return np.where(self.falling, 1, 2)

    @property
    def least_c3(self) -> Floats:
        return np.minimum(self.short_c3, self.long_c3)

    @property
    def cheapest_days(self) -> Floats:
        return np.where(self.falling, self.long_days, self.short_days)

    def cheapest(self) -> Self:
        """For each type and launch date, in that order, the piece that ends in its least C3."""
        ranked = self[np.lexsort((self.least_c3, self.launch, self.transfer_type))]
        return ranked[
            (np.diff(ranked.launch, prepend=-1) != 0) | (np.diff(ranked.transfer_type, prepend=0) != 0)
        ]


@dataclass(frozen=True)
class Window:
    """Some launch dates, a target, and each date's range of flight times."""

    departures: Endpoints
    target: Track
    shortest_days: Floats
    longest_days: Floats

    @property
    def samples(self) -> int:
        sweep_rad = (self.longest_days - self.shortest_days).max() * self.target.fastest_rad_day
        return int(np.clip(ceil(sweep_rad / _SAMPLE_SPACING_RAD), *_SAMPLES))

    def is_beside_gap(self, launch: Ints, flight_days: Floats) -> Bools:
        days = days_since_j2000(self.departures.dates[launch]) + flight_days
        sides = (self.target.arrival_values(days + way * _BESIDE_DAYS)[0] for way in (-1, 1))
        return np.asarray(np.isnan(sum(sides)))

    def pieces(self, launches: Ints, turns: int, branch: int) -> Pieces:
        """The pieces of some of the launch dates, on one arc."""
        knots = self._knots(launches, turns, branch)
        days, slope, solved = knots.days, knots.slope, knots.transfer_type > 0
        linked = (np.diff(knots.launch) == 0) & (np.diff(knots.transfer_type) == 0) & solved[1:]
        before = np.flatnonzero(linked & ((slope[:-1] < 0) != (slope[1:] < 0)))
        launch = knots.launch[before]
        turning_days = bracketed_roots(
            lambda which, x: self._evaluate(launch[which], x, turns, branch).slope,
            *(days[before], days[before + 1], slope[before], slope[before + 1], _TOLERANCE_DAYS),
        )
        turning = self._evaluate(launch, turning_days, turns, branch)

        # Each run of linked knots is cut at its turning points; a turning point ends one piece and starts the next.
        first = np.flatnonzero(solved & ~np.append(False, linked))
        last = np.flatnonzero(solved & ~np.append(linked, False))
        short, long = (
            Knots.joined([knots[ends], turning])[np.argsort(np.append(ends, before + 0.5))]
            for ends in (first, last)
        )
        branches = np.full_like(short.launch, branch)
        return Pieces(short.launch, short.transfer_type, branches, short.days, long.days, short.c3, long.c3)

    def crossing_days(self, pieces: Pieces, c3: float) -> Floats:
        """The flight time at which each piece meets a level, which must lie between its ends."""
        days = np.empty(len(pieces))
        for turns, branch, part in by_arc(pieces):
            days[part] = self._crossing_days(pieces[part], c3, turns, branch)
        return days

    def below(self, pieces: Pieces, c3: float) -> Pieces:
        """What is left of the pieces at or under a level of C3."""
        pieces = pieces[pieces.least_c3 <= c3]
        cheapest = pieces.cheapest_days
        cut = np.maximum(pieces.short_c3, pieces.long_c3) > c3
        solved = cut & (pieces.least_c3 < c3)
        days = cheapest.copy()
        days[solved] = self.crossing_days(pieces[solved], c3)
        return replace(
            pieces,
            short_days=np.where(cut & pieces.falling, days, pieces.short_days),
            long_days=np.where(cut & ~pieces.falling, days, pieces.long_days),
        )

    def _crossing_days(self, pieces: Pieces, c3: float, turns: int, branch: int) -> Floats:
        def excess(values: Floats) -> Floats:
            return np.log(values / c3)  # the logarithm tames the ridge, where C3 grows a hundredfold in hours

        return bracketed_roots(
            lambda which, x: excess(self._evaluate(pieces.launch[which], x, turns, branch).c3),
            *(pieces.short_days, pieces.long_days, excess(pieces.short_c3), excess(pieces.long_c3)),
            _TOLERANCE_DAYS,
        )

    def _knots(self, launches: Ints, turns: int, branch: int) -> Knots:
        """Even samples, and ever closer ones on both sides of each border between types.

        The width of a valley beside the 180° ridge is about equal to its distance from the ridge. So samples at
        halving distances find it, however narrow it is. The same serves where an arc ceases to exist.
        """
        shortest, longest, count = self.shortest_days, self.longest_days, self.samples
        days = np.linspace(shortest[launches], longest[launches], count, axis=1)
        if len(gap_days := self.target.gap_days):  # so that none lies unseen between two samples
            to_gaps = gap_days - days_since_j2000(self.departures.dates[launches])[:, None]
            days = np.sort(np.hstack([days, np.clip(to_gaps, days[:, :1], days[:, -1:])]))
        even = self._evaluate(np.repeat(launches, days.shape[1]), days.ravel(), turns, branch)
        before = np.flatnonzero((np.diff(even.launch) == 0) & (np.diff(even.transfer_type) != 0))
        launch, low, high = even.launch[before], even.days[before], even.days[before + 1]
        for _ in range(_BORDER_HALVINGS):
            middle = 0.5 * (low + high)
            same = self._evaluate(launch, middle, turns, branch).transfer_type == even.transfer_type[before]
            low, high = np.where(same, middle, low), np.where(same, high, middle)

        spacing = (longest[launch] - shortest[launch]) / (count - 1)
        offsets = spacing[:, None] * np.append(_BORDER_OFFSETS, 2.0**-_BORDER_HALVINGS)
        near = np.hstack([low[:, None] - offsets, high[:, None] + offsets])
        inside = (near > shortest[launch, None]) & (near < longest[launch, None])
        close = self._evaluate(
            np.broadcast_to(launch[:, None], near.shape)[inside], near[inside], turns, branch
        )
        knots = Knots.joined([even, close])
        return knots[np.lexsort((knots.days, knots.launch))]

    def _evaluate(self, launch: Ints, flight_days: Floats, turns: int, branch: int) -> Knots:
        dates = add_days(self.departures.dates[launch], flight_days)
        arrivals = Endpoints(dates, self.target.arrival_values(days_since_j2000(dates)))
        cells = Cells(self.departures, arrivals, launch, np.arange(len(launch)))
        c3, slope, kind = solve(cells, ("c3_km2_s2", "c3_slope", "transfer_type"), turns, branch).values()
        return Knots(launch, flight_days, c3, slope, np.fmax(kind, 0).astype(np.int64))


def by_arc(pieces: Pieces) -> list[tuple[int, int, Bools]]:
    """Each (turns, branch) among the pieces, and which pieces lie on it."""
    codes = 3 * pieces.turns + pieces.branch
    return [(code // 3, code % 3, codes == code) for code in np.flatnonzero(np.bincount(codes)).tolist()]
