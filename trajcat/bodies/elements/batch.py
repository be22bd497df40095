"""From cells of text to checked orbits. Every format passes through here."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajcat.bodies.elements.epochs import JD_LIMITS, parse_jd
from trajcat.bodies.elements.names import MAX_NAME_LENGTH
from trajcat.db.arrow import arrow_table
from trajcat.db.registry.small_bodies import ELEMENTS
from trajcat.errors import InputError
from trajcat.inputs.text import parse_cell
from trajcat.models.arrays import Bools, Floats, Ints
from trajcat.models.constants import AU_KM
from trajcat.models.kepler import GAUSS

MEANINGS = {
    "e": "eccentricity",
    "q": "perihelion distance",
    "a": "semi-major axis",
    "i": "inclination",
    "node": "ascending node",
    "peri": "argument of perihelion",
    "m": "mean anomaly",
    "tp": "time of perihelion",
    "epoch": "epoch",
    "h": "magnitude",
}
FIELDS = ("name", "aliases", *MEANINGS)
Row = tuple[int, Mapping[str, str] | str]  # a line's number, and its cells by field or else what is wrong

MIN_Q_AU, MAX_Q_AU, MAX_E = 1e-4, 1e4, 1e4
_BATCH_ROWS = 20_000
_SCALES = {"km": 1 / AU_KM, "m": 1e-3 / AU_KM, "rad": 180 / np.pi}
_BLANKS = ("", "null", "none", "nan", "na", "n/a", "n.a.", "-", "--", "#n/a")
_CONTROLS = r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]"
_PLAIN_NUMBER = r"^-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?$"


@dataclass(frozen=True)
class Batch:
    lines: Ints
    cells: Mapping[str, pa.Array]  # trimmed text, by field
    units: Mapping[str, str] = field(default_factory=dict)  # au and degrees unless named here
    faults: dict[int, str] = field(default_factory=dict)  # by line; `orbits` adds to them
    is_series: bool = False  # rows of one name are one body at several epochs

    def orbits(self) -> pa.Table:
        """The sound rows, as `Orbits` holds them."""
        e, q, a, i, node, peri, m, tp, epoch, h = map(self._values, MEANINGS)
        with np.errstate(all="ignore"):  # what is missing or absurd is refused below
            # Of rounded elements, a and M fix an ellipse best, and q and the perihelion time a near-parabola.
            by_a = ~np.isnan(a) & (np.isnan(q) | (e < 0.8))
            q_au = np.where(by_a, a * (1 - e), q)
            since_deg = np.where(e < 1, (m + 180) % 360 - 180, m)
            from_m = epoch - np.radians(since_deg) / (GAUSS * np.abs((1 - e) / q_au) ** 1.5)
            tp_jd = np.where(np.isfinite(from_m) & (np.isnan(tp) | (e < 0.8)), from_m, tp)

            for name, values in (("e", e), ("i", i), ("node", node), ("peri", peri)):
                self._refuse(np.isnan(values), f"it has no {MEANINGS[name]}")
            self._refuse(np.isnan(q_au), "it has no perihelion distance or semi-major axis")
            self._refuse((e < 0) | (e > MAX_E), f"its eccentricity is not from 0 to {MAX_E:g}")
            self._refuse(by_a & (q_au <= 0), "its semi-major axis does not fit its eccentricity")
            self._refuse(
                (q_au < MIN_Q_AU) | (q_au > MAX_Q_AU),
                f"its perihelion distance is not from {MIN_Q_AU:g} to {MAX_Q_AU:g} au",
            )
            self._refuse(
                (e != 1) & (np.abs(q - a * (1 - e)) > 0.02 * q + 1e-3 * np.abs(a)),
                "its perihelion distance, semi-major axis and eccentricity disagree",
            )
            self._refuse((i < 0) | (i > 180), "its inclination is not from 0° to 180°")
            self._refuse(np.fmax(np.abs(node), np.abs(peri)) > 360, "it has an angle beyond 360°")
            self._refuse(np.isnan(tp_jd), "it has no time of perihelion, nor a mean anomaly with an epoch")
            self._refuse(np.abs(tp_jd) > 1e9, "its perihelion is millions of years away")

            coarse = _rounded(4, np.where(by_a, a, q), e) | _rounded(2, i, node, peri)
            a_au = np.where(e < 1, np.where(by_a, a, q / (1 - e)), np.nan)
            columns = (self._names(), epoch, q_au, a_au, e, i, node, peri, tp_jd, h, coarse)
            rows = arrow_table(ELEMENTS, dict(zip(ELEMENTS.names, columns, strict=True)))
        return rows.append_column("aliases", self.cells["aliases"]).filter(
            ~np.isin(self.lines, list(self.faults))
        )

    def _names(self) -> pa.Array:
        """Without colour codes and control characters, which a terminal would obey or a database refuse."""
        names = self.cells["name"]
        if pc.any(pc.match_substring_regex(names, _CONTROLS)).as_py():
            names = pc.utf8_trim_whitespace(pc.replace_substring_regex(names, _CONTROLS, ""))
        lengths = pc.utf8_length(names).to_numpy()
        self._refuse(
            (lengths == 0) | (lengths > MAX_NAME_LENGTH),
            f"its name is not 1 to {MAX_NAME_LENGTH} characters long",
        )
        return names

    def _refuse(self, rows: Bools, fault: str) -> None:
        for line in self.lines[rows].tolist():
            self.faults.setdefault(line, fault)

    def _values(self, name: str) -> Floats:
        """A field's numbers, with NaN for a blank. Arrow reads the plain ones, and Python each other once."""
        values = np.full(len(self.lines), np.nan)
        if (cells := self.cells.get(name)) is None:
            return values
        unit = self.units.get(name, "")
        plain = pc.match_substring_regex(cells, _PLAIN_NUMBER).to_numpy(zero_copy_only=False)
        values[plain] = pc.cast(cells.filter(plain), pa.float64()).to_numpy()
        parse: Callable[[str], float] = parse_cell
        if name in ("tp", "epoch"):
            plain &= (JD_LIMITS[0] < values) & (values < JD_LIMITS[1]) & (unit != "mjd")
            parse = partial(parse_jd, unit=unit)
        others = pc.dictionary_encode(cells.filter(~plain))
        numbers, faults = np.full(len(others.dictionary), np.nan), {}
        for place, cell in enumerate(others.dictionary.to_pylist()):
            try:
                numbers[place] = np.nan if cell.casefold() in _BLANKS else parse(cell[:100])
            except InputError as error:
                faults[place] = f"{MEANINGS[name]}: {str(error).rstrip('.')}"
        places = others.indices.to_numpy()
        values[~plain] = numbers[places]
        if faults and name != "h":  # no orbit is lost for want of a magnitude
            for line, place in zip(self.lines[~plain].tolist(), places.tolist(), strict=True):
                if place in faults:
                    self.faults.setdefault(line, faults[place])
        return np.asarray(values * _SCALES.get(unit, 1.0))


def _rounded(decimals: int, *columns: Floats) -> Bools:
    return np.asarray(np.all([np.abs(each - each.round(decimals)) < 1e-11 for each in columns], axis=0))


def batches(
    rows: Iterable[Row], units: Mapping[str, str] | None = None, is_series: bool = False
) -> Iterator[Batch]:
    rows = iter(rows)
    while part := list(islice(rows, _BATCH_ROWS)):
        sound = [(line, cells) for line, cells in part if not isinstance(cells, str)]
        yield Batch(
            np.array([line for line, _ in sound], np.int64),
            {name: _texts([cells.get(name, "") for _, cells in sound]) for name in FIELDS},
            units or {},
            {line: fault for line, fault in part if isinstance(fault, str)},
            is_series,
        )


def _texts(cells: Sequence[str]) -> pa.Array:
    try:
        return pa.array(cells, pa.string())
    except UnicodeEncodeError:  # JSON can spell half of a surrogate pair
        return pa.array([cell.encode(errors="replace") for cell in cells], pa.string())
