"""Round trips: out, a stay in a parking orbit, and home."""
