"""Launch vehicles: payload against C3.

launch_vehicles.csv holds the cubic fits in NASA's EMTG to the Launch Services Program's data of 2024-09-17.
"""

import csv
import re
from dataclasses import dataclass
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import sqlalchemy as sa

from trajcat.errors import InputError, unknown_name
from trajcat.inputs.text import parse_cell, plain_heading, read_csv, read_text
from trajcat.inputs.unit_words import POUND_KG
from trajcat.pipeline.choosing.piecewise import Expression, Piecewise
from trajcat.pipeline.choosing.spacecraft import is_vehicle_name

_FITS = files(__package__).joinpath("launch_vehicles.csv").read_text("utf-8")
VEHICLES = {row["vehicle"]: row for row in csv.DictReader(_FITS.splitlines())}
MAX_POINTS = 300
_MAX_BYTES = 1_000_000
_KG_PER_UNIT = {"kg": 1.0, "t": 1000.0, "tonne": 1000.0, "tonnes": 1000.0, "mt": 1000.0} | dict.fromkeys(
    ("lb", "lbs", "lbm", "pounds"), POUND_KG
)
_MASS_WORDS = {"mass", "payload", "launch", "injected", "separated", "spacecraft", "in"}


@dataclass(frozen=True)
class Vehicle:
    name: str
    payload_kg: Piecewise
    max_abs_dla_deg: float = 90.0

    def mass_kg(self, c3: Expression, dla_deg: Expression) -> Expression:
        return sa.case((sa.func.abs(dla_deg) <= self.max_abs_dla_deg, self.payload_kg.at(c3)))

    @property
    def limits(self) -> str:
        c3 = f"C3 from {self.payload_kg.breaks[0]:g} to {self.payload_kg.breaks[-1]:g}"
        return f"{c3} and declinations within ±{self.max_abs_dla_deg:g}°" if self.max_abs_dla_deg < 90 else c3

    def why_no_mass(self, c3: float, dla_deg: float) -> str | None:
        low, high = self.payload_kg.breaks[0], self.payload_kg.breaks[-1]
        if not low <= c3 <= high:
            return f"C3 outside {low:g}..{high:g}"
        return (
            f"declination beyond ±{self.max_abs_dla_deg:g}°" if abs(dla_deg) > self.max_abs_dla_deg else None
        )


def vehicle_identity(name_or_file: str) -> str | Path:
    """Equal for any two ways to write one vehicle."""
    name = plain_heading(name_or_file).replace("_", "-")
    return name if name in VEHICLES else Path(name_or_file).expanduser().absolute()


def find_vehicle(name_or_file: str) -> Vehicle:
    if row := VEHICLES.get(str(vehicle_identity(name_or_file))):
        curve = Piecewise([0.0, float(row["max_c3_km2_s2"])], [[float(row[f"c{n}"]) for n in range(4)]])
        return Vehicle(row["vehicle"], curve, float(row["max_abs_dla_deg"]))
    if not is_vehicle_name(name_or_file) or Path(name_or_file[:200]).is_file():
        return _read_vehicle(Path(name_or_file).expanduser())
    raise InputError(f"{unknown_name('vehicle', name_or_file, VEHICLES)}\nOr name a CSV file of C3 and mass.")


def _read_vehicle(path: Path) -> Vehicle:
    """Straight lines between a file's points."""
    table = read_csv(
        read_text(path, _MAX_BYTES), path, lambda names: all(_find(names, kind) for kind in (_C3, _MASS))
    )
    if table is None:
        raise InputError(f"{path} has no heading line with C3 and mass. Start it with: c3_km2_s2,mass_kg")
    c3_at, mass_at, dla_at = (_find(table.headings, kind) for kind in (_C3, _MASS, _DLA))
    if max(map(len, (c3_at, mass_at, dla_at))) > 1:
        raise InputError(
            f"{path} has more than one column of C3, of mass or of declination. Keep one of each."
        )
    kg_per_unit = _kg_per_unit(path, table.headings[mass_at[0]])

    points: dict[float, float] = {}
    limits_deg = [90.0]
    for line, cells in table.rows:
        try:
            if any(cells[len(table.headings) :]):
                raise InputError("there are more cells than headings. Quote numbers that hold a comma.")
            cells += [""] * len(table.headings)
            if (
                table.delimiter == ";"
                and kg_per_unit <= 1
                and re.fullmatch(r"\d{1,3}\.\d{3}", cells[mass_at[0]])
            ):
                raise InputError(
                    f"{cells[mass_at[0]]!r} is ambiguous: its point may mark thousands. Write it like 1234."
                )
            c3, mass_kg = parse_cell(cells[c3_at[0]]), parse_cell(cells[mass_at[0]]) * kg_per_unit
            limits_deg += [abs(parse_cell(cells[at])) for at in dla_at if cells[at]]
            if mass_kg < 0 or points.setdefault(c3, mass_kg) != mass_kg:
                raise InputError(
                    f"C3 {c3:g} has a negative mass, or two masses. Give it one of zero or more."
                )
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    if not 2 <= len(points) <= MAX_POINTS:
        raise InputError(f"{path} has {len(points)} points. A curve needs from 2 to {MAX_POINTS}.")
    lines = [[m0, (m1 - m0) / (x1 - x0)] for (x0, m0), (x1, m1) in pairwise(sorted(points.items()))]
    return Vehicle(path.name, Piecewise(sorted(points), lines), min(limits_deg))


_C3, _MASS, _DLA = {"c3", "energy"}, {"mass", "payload"}, {"dla", "declination"}


def _find(headings: list[str], words: set[str]) -> list[int]:
    return [place for place, heading in enumerate(headings) if words & set(_words(heading))]


def _words(heading: str) -> list[str]:
    return re.sub("(mass|payload|c3)", r"_\1_", heading).replace("_", " ").split()


def _kg_per_unit(path: Path, heading: str) -> float:
    unit = " ".join(word for word in _words(heading) if word not in _MASS_WORDS) or "kg"
    if unit not in _KG_PER_UNIT:
        raise InputError(f"{path}: cannot tell the unit of {heading!r}. Head it mass_kg, mass_t or mass_lb.")
    return _KG_PER_UNIT[unit]
