"""One `tour` at given dates, from the cheapest chain of `candidates` for its legs, with its `returns` eased."""
