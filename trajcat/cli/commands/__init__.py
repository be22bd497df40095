"""One thin module for each group of commands. A command names its options and calls one function."""
