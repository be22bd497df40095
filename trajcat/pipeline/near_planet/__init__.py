"""From checked options to tables of what happens near a planet: braking, parking, orbit changes and escape."""
