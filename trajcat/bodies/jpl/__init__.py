"""Orbits by name, from JPL's Small-Body Database: its service, and a cache of its replies."""
