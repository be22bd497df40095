"""SPK files written on the spot. Each segment holds one steady acceleration, so its right states are known."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import spiceypy
from jplephem.daf import DAF
from numpy.polynomial import Chebyshev, Polynomial

DAY_S = 86400.0
GM_SUN = 1.32712440041e11
NEW_YEAR_2026 = 9496.5  # in days from J2000


@dataclass(frozen=True)
class Motion:
    target: int = 4
    center: int = 10
    kind: int = 2
    first_day: float = NEW_YEAR_2026
    last_day: float = NEW_YEAR_2026 + 400
    frame: str = "J2000"
    x_km: float = 2e8

    @property
    def paths(self):
        """x, y and z as polynomials in seconds from the first day."""
        return [Polynomial(terms) for terms in ([self.x_km, -3, -2e-7], [-1e8, 20, -1e-7], [3e7, 1, 4e-8])]

    def states(self, days):
        seconds = (np.asarray(days) - self.first_day) * DAY_S
        return np.array([path.deriv(order)(seconds) for order in (0, 1) for path in self.paths])


def write_kernel(name, *motions):
    handle = spiceypy.spkopn(name, "test", 0)
    spiceypy.dafcls(handle)
    for motion in motions:
        frame = spiceypy.namfrm(motion.frame)
        summary = (
            motion.first_day * DAY_S,
            motion.last_day * DAY_S,
            motion.target,
            motion.center,
            frame,
            motion.kind,
        )
        if motion.kind in (1, 21):  # SpiceyPy has no writer for these
            with Path(name).open("r+b") as file:
                DAF(file).add_array(b"test", summary, _differences(motion))
                file.seek(0, 2)
                file.write(bytes(-file.tell() % 1024))
        else:
            handle = spiceypy.spkopa(name)
            _write_with_spice(handle, motion)
            spiceypy.spkcls(handle)
    return Path(name)


def _write_with_spice(handle, motion):
    start_s, end_s = motion.first_day * DAY_S, motion.last_day * DAY_S
    common = handle, motion.target, motion.center, motion.frame, start_s, end_s, "test"
    if motion.kind in (2, 3):
        length_s = (end_s - start_s) / 4
        parts = motion.paths + [path.deriv() for path in motion.paths] * (motion.kind == 3)
        series = [
            part.convert([k * length_s, (k + 1) * length_s], Chebyshev).coef
            for k in range(4)
            for part in parts
        ]
        words = np.concatenate([np.pad(each, (0, 3 - len(each))) for each in series])
        (spiceypy.spkw02 if motion.kind == 2 else spiceypy.spkw03)(*common, length_s, 4, 2, words, start_s)
        return
    days = np.linspace(motion.first_day, motion.last_day, 200)
    states, seconds = motion.states(days).T.tolist(), days * DAY_S
    if motion.kind in (8, 12):
        write = {8: spiceypy.spkw08, 12: spiceypy.spkw12}[motion.kind]
        write(*common, 3, len(days), states, start_s, (end_s - start_s) / 199 * (1 + 1e-15))
    elif motion.kind == 18:
        spiceypy.spkw18(handle, 1, *common[1:], 3, states, seconds)
    elif motion.kind == 5:
        spiceypy.spkw05(*common, GM_SUN, len(days), states, seconds)
    elif motion.kind == 10:
        earth = [1.082616e-3, -2.53881e-6, -1.65597e-6, 7.43669161e-2, 120.0, 78.0, 6378.135, 1.0]
        spiceypy.spkw10(*common, earth, 1, [0, 0, 0, 0.9, 1.0, 0.01, 2.0, 3.0, 0.05, start_s], [start_s])
    elif motion.kind == 14:
        spiceypy.spk14b(handle, "test", *common[1:6], 1)
        spiceypy.spk14a(handle, 1, [(start_s + end_s) / 2, (end_s - start_s) / 2, *range(1, 13)], [start_s])
        spiceypy.spk14e(handle)
    elif motion.kind == 15:
        spiceypy.spkw15(*common, start_s, [0, 0, 1], [1, 0, 0], 2e8, 0.3, 3.0, [0, 0, 1], GM_SUN, 0.0, 7e5)
    elif motion.kind == 20:
        days = motion.last_day - motion.first_day
        spiceypy.spkw20(*common, days, 1, 1, np.arange(1.0, 10), 1e6, 1e6, 2451545 + motion.first_day, 0.0)
    elif motion.kind == 17:
        spiceypy.spkw17(*common, start_s, [2e8, 0.1, 0.1, 1, 0.01, 0.02, 0, 1.3e-7, 0], 0.0, 1.5)
    else:
        write = {9: spiceypy.spkw09, 13: spiceypy.spkw13}[motion.kind]
        write(*common, 3, len(days), states, seconds)


def _differences(motion):
    """Records of a reference time, step sizes, a state, differences of acceleration, and their orders."""
    terms = 15 if motion.kind == 1 else 20
    days = np.linspace(motion.first_day, motion.last_day, 5)[1:]
    table = np.zeros((3, terms))
    table[:, 0] = [path.deriv(2)(0) for path in motion.paths]
    records = [
        [
            day * DAY_S,
            *np.ones(terms),
            *motion.states(day).reshape(2, 3).T.ravel(),
            *table.ravel(),
            2,
            1,
            1,
            1,
        ]
        for day in days
    ]
    return np.concatenate([*records, days * DAY_S, [terms] * (motion.kind == 21), [len(days)]])
