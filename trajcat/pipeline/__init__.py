"""From a request to tables: ephemerides, grids and design products."""
