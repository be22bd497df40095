"""The trade of score against flight time, with every point of it polished.

The lattice's routes stand for `valleys`, which are polished in `waves`. Each sequence's `front` follows the best of
them to shorter and longer flights.
"""
