"""On a first run, a second process compiles the polish while the first compiles and searches the lattice."""

from contextlib import AbstractContextManager

import numpy as np

from trajcat.compiled.cores import compiling_beside
from trajcat.models.hyperbola import Periapsis
from trajcat.models.kernel.lanes import new_block
from trajcat.models.tours.polish.cost_and_constraints import RULE, Bounds, Model, Tracks, new_space
from trajcat.models.tours.polish.sqp import descend, new_search


def compiling_the_polish() -> AbstractContextManager[None]:
    return compiling_beside(__name__)


def compile_the_polish() -> None:
    """By a search of no points, whose arguments have the types of a real one."""
    numbers, days, orbit = np.zeros(0, int), np.zeros(0), Periapsis(0.0, 0.0)
    tracks, bounds = Tracks(days, np.zeros((0, 6, 0))), Bounds._make([0.0] * len(Bounds._fields))
    model = Model(tracks, numbers, days, np.zeros(0, RULE), bounds, orbit, orbit, np.zeros((2, 0), int))
    descend(new_block(), model, new_space(1, 0, 1), new_search(days, numbers, numbers, 0, 0, 0), 1.0)


if __name__ == "__main__":
    compile_the_polish()
