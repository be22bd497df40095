"""One function for each command: it checks its arguments, calls the layers below, and returns a DataFrame."""
