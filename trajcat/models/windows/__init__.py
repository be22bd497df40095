"""Launch windows off the grid (JPL TR 32-77, section III): least energy, constant energy, periods."""
