"""The transfer kernel: Lambert's problem and a catalog row, in loops that compile to vector instructions.

`solve` is the way in. It fills a block of `lanes` with `cells`, and runs `geometry`, `lambert`,
`velocities` and `parameters` over the block in turn.
"""
