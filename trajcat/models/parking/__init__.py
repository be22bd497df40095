"""Parking orbits between an arrival and a departure (Luidens and Miller, NASA TN D-3220, whose equations these are).

The excess velocity must turn by θ. Gravity bends the two hyperbolas by δ each, and the parking orbit supplies the
rest, σ = θ − δ_arrival − δ_departure (eqs. 1 and 3). `schemes.plan` gives any one way to do that. `bounds` and
`turn_table` have cheap lower bounds on each, with which `round_trips` searches billions of trips. All of it is
compiled, and works on single numbers.
"""
