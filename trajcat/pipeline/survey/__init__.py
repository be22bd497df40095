"""The best transfers to each of many small bodies."""
