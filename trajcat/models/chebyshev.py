"""A body's states from Chebyshev series, as in SPK types 2 and 3 of NAIF's kernels.

Each record covers an equal span of time. It holds its midpoint and half its span, and then each component's
coefficients aₖ. With u running from −1 to 1 over the span, a component is f = Σ aₖ Tₖ(u). Clenshaw's recurrence
sums it, and the recurrence's own derivative gives the rate:

    bₖ = aₖ + 2u bₖ₊₁ − bₖ₊₂            f  = a₀ + u b₁ − b₂
    b′ₖ = 2 bₖ₊₁ + 2u b′ₖ₊₁ − b′ₖ₊₂      f′ = b₁ + u b′₁ − b′₂
"""

from dataclasses import dataclass

import numpy as np
from numpy import uint64

from trajcat.compiled.jit import array_type, compiled, for_types
from trajcat.models.arrays import Floats
from trajcat.models.constants import DAY_S


@dataclass(frozen=True)
class Series:
    first_s: float  # from J2000
    record_span_s: float
    records: Floats  # one in each row
    component_count: int  # 3, or 6 if the velocities have series of their own

    def __post_init__(self) -> None:
        count, length = self.records.shape
        if not (count and length > 2 and (length - 2) % self.component_count == 0 and self.record_span_s > 0):
            raise ValueError("its records have no possible size")

    def states(self, tdb_days: Floats) -> Floats:
        """Of shape (6, n), in km and km/s."""
        places = (tdb_days * DAY_S - self.first_s) / self.record_span_s
        if len(places) and not -1e-6 < places.min() <= places.max() < len(self.records) + 1:
            raise ValueError("a date lies outside its records")
        states = np.empty((6, len(tdb_days)))
        types = array_type(2), float, float, int, array_type(1), array_type(2, is_written=True)
        for_types(_sum, *types)(
            self.records, self.first_s, self.record_span_s, self.component_count, tdb_days, states
        )
        return states


@compiled
def _sum(
    records: Floats, first_s: float, span_s: float, components: int, days: Floats, states: Floats
) -> None:
    terms, last = (records.shape[1] - 2) // components, len(records) - 1
    for i in range(len(days)):
        seconds = days[i] * DAY_S
        record = min(int((seconds - first_s) / span_s), last)  # the very end belongs to the last record
        u = 2 * (seconds - (first_s + record * span_s)) / span_s - 1
        for component in range(components):
            start, b1, b2, d1, d2 = 2 + component * terms, 0.0, 0.0, 0.0, 0.0
            for k in range(terms - 1, 0, -1):
                d1, d2 = 2 * u * d1 + (2 * b1 - d2), d1
                b1, b2 = 2 * u * b1 + (records[uint64(record), uint64(start + k)] - b2), b1
            states[component, i] = records[record, start] + (u * b1 - b2)
            if components == 3:
                states[component + 3, i] = (b1 + u * d1 - d2) * (2 / span_s)
