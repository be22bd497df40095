"""Choosing among stored transfers: their minima and launch periods."""
