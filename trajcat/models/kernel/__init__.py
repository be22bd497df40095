"""The transfer kernel: Lambert's problem and a catalog row, in loops that compile to vector instructions.

There are two ways in: `solve` takes a catalog's `cells`, and `problems` bare vectors. Each fills a block of `lanes`,
and runs `passes` over it: `geometry`, `starts`, `lambert` and `velocities`, then `slope` and `parameters` if need be.
"""
