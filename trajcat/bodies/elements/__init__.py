"""Files of comet and asteroid orbits. Each format is cut into batches of cells, and one path checks them all."""
