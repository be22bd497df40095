"""`fly`: from transfers to the launch targets with which they really arrive, and to files of their paths."""
