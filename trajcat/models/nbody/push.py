"""The numbers of a small body's own push, as JPL names them. `forces` has the equation."""

from typing import NamedTuple

MOST_PUSH_AU_D2 = 1e-4  # a third of the Sun's pull at 1 au
# ALN, R0, NM, NN and NK: of a comet's gas, and of an asteroid's heat, which falls as 1/r².
WATER_ICE = 0.1112620426, 2.808, 2.15, 5.093, 4.6142
YARKOVSKY = 1.0, 1.0, 2.0, 5.093, 0.0


class Push(NamedTuple):
    a1_au_d2: float
    a2_au_d2: float
    a3_au_d2: float
    aln: float
    r0_au: float
    nm: float
    nn: float
    nk: float
    dt_days: float
