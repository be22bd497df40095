"""Parking orbits between an arrival and a departure (Luidens and Miller, NASA TN D-3220).

`schemes.plan` gives any one scheme. `floors` and `turn_table` have cheap lower bounds on each, with which
`round_trips` searches billions of trips. All of it is compiled, and works on single numbers.
"""
