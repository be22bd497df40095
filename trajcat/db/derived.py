"""The columns that the database works out from a stored transfer, as SQL.

They take no room, and every catalog has them, whenever it was stored. The views and trajcat's own queries use the
same formulas: a view looks up its catalogs' constants, and a query of one catalog is given them. Each value that is
used twice is named in a subquery, since DuckDB takes time to plan each operation, wanted or not.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from functools import cache, reduce
from operator import add
from typing import Any

import sqlalchemy as sa

from trajcat.db.catalogs import Catalog
from trajcat.db.functions import Centuries, Least
from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM
from trajcat.models.planets import PLANETS
from trajcat.models.poles import POLES
from trajcat.models.seasons import EARTH_DISTANCE_TERMS, season_of

Expression = sa.ColumnElement[Any]
Rows = sa.Select[*tuple[Any, ...]]
_ROLES = ("origin", "target")
_AT_THE_EARTH_AU = 1e-4  # nearer than this, the target is the Earth or its barycentre
# The precession angles of the IAU's 1976 model, in degrees a century and a century².
_PRECESSION = {"zeta": (0.6406161, 0.0000839), "z": (0.6406161, 0.0003041), "theta": (0.556753, -0.0001185)}


def with_derived(catalog: Catalog, rows: Rows, *names: str) -> Rows:
    """A query of one catalog's transfers, with the named columns added, or with all."""
    constants = {"of_date": float(catalog.frame == "of-date")}
    for role in _ROLES:
        constants |= _of_planet(role, getattr(catalog, role))
    every = ["of_date", *(name for role in _ROLES for name in _of_planet(role, "mars"))]
    given = rows.add_columns(*(sa.cast(constants.get(name), sa.Double).label(name) for name in every))
    c, columns = formulas(given)
    added = (columns[name].label(name) for name in names or columns)
    return sa.select(*(c[column.name] for column in rows.selected_columns), *added)


def looked_up(catalogs: Any) -> Iterator[sa.Label[float]]:
    """The same constants, from the columns of `stored_catalogs`."""
    yield sa.cast(sa.case((catalogs.frame == "of-date", 1.0), else_=0.0), sa.Double).label("of_date")
    for role in _ROLES:
        by_planet = {planet: _of_planet(role, planet) for planet in PLANETS}
        for name in by_planet["mars"]:
            values = {planet: known[name] for planet, known in by_planet.items() if name in known}
            # Most of a pole's terms are zero. Its start alone tells a planet from a small body.
            is_term = name.startswith(role) and not name.endswith("start")
            values = {planet: value for planet, value in values.items() if value or not is_term}
            found = sa.case(values, value=catalogs[role], else_=0.0 if is_term else None)
            yield sa.cast(found, sa.Double).label(name)


@cache
def _of_planet(role: str, name: str) -> dict[str, float]:
    """A small body has none, so all that needs them is NULL."""
    if (planet := PLANETS.get(name)) is None:
        return {}
    known = {
        f"{role}_{axis}_{key}": float(value)
        for axis, angle in zip(("ra", "dec"), POLES[name], strict=True)
        for key, value in asdict(angle).items()
    }
    if role == "target":
        known["entry_escape_km2_s2"] = 2 * planet.gm / (planet.radius_km + ENTRY_ALTITUDE_KM)
        known |= season._asdict() if (season := season_of(name)) else {}
    return known


def formulas(rows: Rows) -> tuple[Any, dict[str, Expression]]:
    """From transfers with their constants: the columns of a subquery that has theirs, and the formulas in those."""
    c = rows.subquery().c
    c = _naming(c, launch=Centuries(c.launch_date), arrival=Centuries(c.arrival_date), e=_eccentricity(c))
    c = _naming(
        c,
        # An of-date row's angles are on the equator of its launch date.
        **{
            name: c.of_date * c.launch * (rate + change * c.launch)
            for name, (rate, change) in _PRECESSION.items()
        },
        **_pole(c, "origin", c.launch),
        **_pole(c, "target", c.arrival),
        earth_au=_earth_sun_distance(c.arrival),
        target_au=_ratio(c.perihelion_au * (1 + c.e), 1 + c.e * _cos(c.arrival_true_anomaly_deg)),
        longitude=_solar_longitude(c),
    )
    # The law of cosines, in the triangle of the Sun, the Earth and the target.
    range_au = c.earth_distance_au
    cosine = _ratio(
        c.earth_au + _ratio(range_au * range_au - c.target_au * c.target_au, c.earth_au), 2 * range_au
    )
    return c, {
        "approach_declination_deg": _declination(
            c, "target", c.arrival_declination_deg, c.arrival_right_ascension_deg
        ),
        "departure_declination_deg": _declination(c, "origin", c.dla_deg, c.rla_deg),
        "entry_speed_km_s": _sqrt(c.arrival_vinf_km_s * c.arrival_vinf_km_s + c.entry_escape_km2_s2),
        "sun_earth_target_angle_deg": sa.case(
            (range_au > _AT_THE_EARTH_AU, _degrees(_acos(_clipped(cosine))))
        ),
        # Not by floor: on SQLite, SQLAlchemy puts its own in place, which fails on a NULL.
        "solar_longitude_deg": c.longitude + 360 * _ceil(_ratio(c.longitude, -360.0)),
        "target_sun_distance_au": c.target_au,
        "semi_major_axis_au": _ratio(c.perihelion_au, 1 - c.e),
        "eccentricity": c.e,
    }


def _naming(c: Any, **values: Expression) -> Any:
    return sa.select(*c, *(value.label(name) for name, value in values.items())).subquery().c


def _eccentricity(c: Any) -> Expression:
    """(Q − q)/(Q + q). An open orbit has no Q, but its farther end solves r = q (1 + e)/(1 + e cos ν)."""
    q, r = c.perihelion_au, c.max_sun_distance_au
    cosine = Least(_cos(c.launch_true_anomaly_deg), _cos(c.arrival_true_anomaly_deg))
    closed = _ratio(c.aphelion_au - q, c.aphelion_au + q)
    return sa.case((c.aphelion_au.is_(None), _ratio(r - q, q - r * cosine)), else_=closed)


def _pole(c: Any, role: str, date: Expression) -> Mapping[str, Expression]:
    """Its right ascension and declination in the ICRF, as `poles.Angle` has them."""
    return {
        name: c[f"{name}_start"]
        + c[f"{name}_rate"] * date
        + c[f"{name}_swing"] * _sin(c[f"{name}_phase"] + c[f"{name}_phase_rate"] * date)
        for name in (f"{role}_ra", f"{role}_dec")
    }


def _declination(c: Any, role: str, dec: Expression, ra: Expression) -> Expression:
    """sin δ = asymptote · pole. Turned about z by ζ and z, their axes differ only by θ about y."""
    pole_ra, pole_dec = c[f"{role}_ra"] + c.zeta, c[f"{role}_dec"]
    x, y, z = _cos(dec) * _cos(ra - c.z), _cos(dec) * _sin(ra - c.z), _sin(dec)
    x, z = x * _cos(c.theta) + z * _sin(c.theta), z * _cos(c.theta) - x * _sin(c.theta)
    sine = _cos(pole_dec) * (x * _cos(pole_ra) + y * _sin(pole_ra)) + _sin(pole_dec) * z
    return sa.case((pole_dec.is_not(None), _degrees(_asin(_clipped(sine)))))


def _earth_sun_distance(date: Expression) -> Expression:
    sums = [
        reduce(
            add,
            (
                size * 1e-8 / 10**n * _radian_cos(phase + rate / 10 * date)
                for power, size, phase, rate in EARTH_DISTANCE_TERMS
                if power == n
            ),
        )
        for n in range(3)
    ]
    distance: Expression = sums[0] + date * (sums[1] + date * sums[2])
    return distance


def _solar_longitude(c: Any) -> Expression:
    anomaly = c.anomaly + c.anomaly_rate * c.arrival
    centre = reduce(add, (c[f"c{n}"] * _sin(n * anomaly) for n in range(1, 6)))
    longitude: Expression = c.mean_longitude + c.mean_longitude_rate * c.arrival + centre
    return longitude


def _function(name: str) -> Callable[..., Expression]:
    return lambda *values: sa.Function(name, *values, type_=sa.Double)


_sqrt, _ceil, _radians, _degrees = map(_function, ("sqrt", "ceil", "radians", "degrees"))
_radian_sin, _radian_cos, _asin, _acos = map(_function, ("sin", "cos", "asin", "acos"))


def _sin(degrees: Expression) -> Expression:
    return _radian_sin(_radians(degrees))


def _cos(degrees: Expression) -> Expression:
    return _radian_cos(_radians(degrees))


def _ratio(above: Expression, below: Expression | float) -> Expression:
    """NULL where PostgreSQL would raise an error."""
    return above.self_group().op("/", precedence=8, return_type=sa.Double)(sa.func.nullif(below, 0.0))


def _clipped(value: Expression) -> Expression:
    """To between −1 and 1."""
    return -Least(-Least(value, 1.0), 1.0)
