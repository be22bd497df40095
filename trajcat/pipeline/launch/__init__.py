"""From chosen transfers to their liftoffs, approaches and sensitivities.

Each product is a function of a DataFrame with the columns of `transfers`, so that one transfer and a
stored launch period take the same road.
"""
