"""Array types. A vector's components run along the first axis: n positions have shape (3, n)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]  # TDB, in microseconds
Records = NDArray[np.void]  # compiled code reads a record's fields as attributes
Numbers = NDArray[Any]  # real, or complex for a complex step


@dataclass(frozen=True)
class Batch:
    """Many of one thing. Each field of a subclass is an array, with one place on its last axis for each."""

    def __getitem__(self, which: Ints | Bools) -> Self:
        return type(self)(*(field.T[which].T for field in vars(self).values()))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate([vars(part)[name] for part in parts], axis=-1) for name in vars(parts[0]))
        )
