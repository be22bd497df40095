"""Plans: files that list what should be stored."""
