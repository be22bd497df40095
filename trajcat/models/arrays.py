"""Array types. A vector's components run along the first axis: n positions have shape (3, n)."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Dates = NDArray[np.datetime64]  # TDB, in microseconds
