"""Bare vectors, for people's own computations: where a body is, and Lambert's problem between any two positions."""
