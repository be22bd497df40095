"""Plots and the handbook, drawn from stored tables."""
