"""Tours: searching for them, solving one at given dates, and following a stored one."""
