"""The columns that the database works out from a stored transfer, by `formulas`.

They take no room, and every catalog has them, whenever it was stored. The views and trajcat's own queries use the
same formulas: a view looks up its catalogs' constants, and a query of one catalog is given them.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

import sqlalchemy as sa

from trajcat.db.catalogs import Catalog
from trajcat.db.formulas import COLUMNS, STEPS
from trajcat.db.functions import Centuries
from trajcat.db.text import quoted
from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM
from trajcat.models.planets import PLANETS, Planet
from trajcat.models.poles import POLES
from trajcat.models.seasons import season_of

Rows = sa.Select[*tuple[Any, ...]]
GmOf = Callable[[Planet], float]
_ROLES = ("origin", "target")
_ALL = sa.literal_column("*", sa.types.NullType())


def own_gm(planet: Planet) -> float:
    return planet.moons.own_gm


def with_derived(catalog: Catalog, rows: Rows, *names: str) -> Rows:
    """A query of one catalog's transfers, with the named columns added, or with all."""
    names = names or tuple(COLUMNS)
    constants = {"of_date": float(catalog.frame == "of-date")}
    for role in _ROLES:
        constants |= _of_planet(role, getattr(catalog, role))
    every = ["of_date", *(name for role in _ROLES for name in _constant_names(role))]
    given = rows.add_columns(
        *(sa.cast(constants.get(name), sa.Double).label(name) for name in every if name in _needed(*names))
    )
    own = (sa.column(column.name, column.type) for column in rows.selected_columns)
    worked = _worked(sa.select(_ALL).select_from(given.subquery()), names)
    return sa.select(*own, *_labelled({name: COLUMNS[name] for name in names})).select_from(worked)


def view_query(given: Rows, names: Sequence[str], dialect: str) -> Rows:
    """The named columns, stored or derived, of transfers that have the constants of `looked_up` beside them."""
    if dialect == "sqlite":
        # A subquery for each column, so that filters still reach the stored rows and an unread column costs nothing.
        source = given.subquery()
        derived = [
            sa.select(_formula(sql)).select_from(_worked(sa.select(), [name])).label(name)
            for name, sql in COLUMNS.items()
        ]
    else:
        source = _worked(sa.select(_ALL).select_from(given.subquery()), tuple(COLUMNS))
        derived = _labelled(COLUMNS)
    by_name = {column.name: column for column in derived}
    return sa.select(*(by_name.get(name, sa.column(name)) for name in names)).select_from(source)


def looked_up(gm_of: GmOf = own_gm) -> list[sa.Label[float]]:
    """A catalog's constants, from the columns of `stored_catalogs`."""
    cases = {"of_date": "CASE frame WHEN 'of-date' THEN 1 ELSE 0 END"}
    for role in _ROLES:
        for name in _constant_names(role):
            values = {planet: _of_planet(role, planet, gm_of).get(name) for planet in PLANETS}
            # Most of a pole's terms are zero. Its start alone tells a planet from a small body.
            otherwise = 0 if name.startswith(role) and not name.endswith("start") else None
            whens = (
                f"WHEN {quoted(key)} THEN {value}" for key, value in values.items() if value != otherwise
            )
            cases[name] = f"CASE {role} {' '.join(whens)}{'' if otherwise is None else ' ELSE 0'} END"
    return [sa.cast(_formula(sql), sa.Double).label(name) for name, sql in cases.items()]


def _constant_names(role: str) -> list[str]:
    return list(_of_planet(role, "mars"))  # which has them all


@cache
def _of_planet(role: str, name: str, gm_of: GmOf = own_gm) -> dict[str, float]:
    """A small body has none, so all that needs them is NULL."""
    if (planet := PLANETS.get(name)) is None:
        return {}
    known = {
        f"{role}_{axis}_{key}": float(value)
        for axis, angle in zip(("ra", "dec"), POLES[name], strict=True)
        for key, value in asdict(angle).items()
    }
    if role == "target":
        known["entry_escape_km2_s2"] = 2 * gm_of(planet) / (planet.radius_km + ENTRY_ALTITUDE_KM)
        known |= season._asdict() if (season := season_of(name)) else {}
    return known


def _worked(rows: Rows, names: Sequence[str]) -> sa.Subquery:
    """The rows with each value that these columns need. DuckDB takes time to plan one that is not wanted."""
    dates = (Centuries(sa.column(f"{event}_date")).label(event) for event in ("launch", "arrival"))
    source = _evaluated_once(rows.add_columns(*dates))
    for step in _steps(*names):
        source = _evaluated_once(sa.select(_ALL, *_labelled(step)).select_from(source))
    return source


def _evaluated_once(rows: Rows) -> sa.Subquery:
    """Without an offset, SQLite copies a subquery's formula into each place that names it."""
    return rows.suffix_with("LIMIT -1 OFFSET 0", dialect="sqlite").subquery()


def _steps(*names: str) -> Iterator[dict[str, str]]:
    needed = _needed(*names)
    return filter(None, ({name: sql for name, sql in step.items() if name in needed} for step in STEPS))


@cache
def _needed(*names: str) -> set[str]:
    """Each word of these columns' formulas, and of the steps that they build on."""
    words = set(re.findall(r"\w+", " ".join(COLUMNS[name] for name in names)))
    for step in reversed(STEPS):
        words |= set(re.findall(r"\w+", " ".join(sql for name, sql in step.items() if name in words)))
    return words


def _labelled(formulas: Mapping[str, str]) -> list[sa.Label[float]]:
    return [_formula(sql).label(name) for name, sql in formulas.items()]


def _formula(sql: str) -> sa.ColumnElement[float]:
    """With an exponent on each number, since DuckDB reads one without as a decimal, and rounds it otherwise."""
    return sa.literal_column(re.sub(r"\d\.\d++(?!e)", r"\g<0>e0", sql), sa.Double)
