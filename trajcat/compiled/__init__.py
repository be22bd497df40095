"""All that touches Numba's insides, its cache and the cores."""
