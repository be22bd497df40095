"""For migration 0003: what the catalogs of 0.1.0 and 0.2.0 did not record, worked out from what they did.

Their requests hold the options that differed from the defaults, a few that did not, and what trajcat chose itself.
"""

import json
import re
from math import ceil, floor
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from trajcat.db import schema
from trajcat.db.recipes import (
    CONIC_COLUMNS,
    DIGEST_LETTERS,
    OF_AN_EARLIER_RELEASE,
    SURVEYED,
    first_and_last,
    orbit_digest,
    orbit_name,
)
from trajcat.db.text import execute
from trajcat.models.constants import AU_KM
from trajcat.models.planets import PLANETS
from trajcat.models.windows.phasing import hohmann_days

_WRONG, _RIGHT = 1, 2  # versions of the method
_CAPTURE = dict.fromkeys(("capture_altitude", "capture_apoapsis", "capture_period"))
_LAUNCHER = {"vehicle": None, "isp": None} | dict.fromkeys(
    ("launch_margin", "adapter_mass", "dv_margin"), 0.0
)
_DEFAULTS: dict[str, dict[str, Any]] = {
    "transfers": {
        **{"step": 1.0, "flight_step": 1.0, "revolutions": 0, "dsm": False, **_CAPTURE},
        **dict.fromkeys(("flight", "arrival", "max_c3", "c3_levels")),
    },
    "round_trips": {
        **{"step": 10.0, "parking": "best", "periapsis_radii": 1.1, "parking_altitude": 185.0},
        **{"via_step": 1.0, "min_periapsis": 1.05, **_LAUNCHER},
        **dict.fromkeys(
            ("gm", "planet_radius", "apoapsis_radii", "max_days", "max_entry_speed", "require", "via")
        ),
    },
    "flybys": {"step": 1.0, "min_periapsis": 1.05, "max_c3": None},
    "survey": {
        **{"step": 1.0, "flight_step": 1.0, "revolutions": 0, **_LAUNCHER},
        **dict.fromkeys(("require", "max_c3", "max_arrival_vinf", "max_dv")),
    },
    "tours": {
        **{"step": 5.0, "revolutions": 2, "resonances": "1:1,2:1,3:1", "max_flyby_dv": 0.5, "max_dsm": 1.0},
        **{"require": [], "polish": True, "rendezvous": False, **_CAPTURE},
        **{"rank": "total_dv_km_s", "reverse": False, **_LAUNCHER},
        **dict.fromkeys(("via", "max_flybys", "sequence", "leg", "last_leg", "each_leg", "max_arrival_vinf")),
        **dict.fromkeys(("min_periapsis", "min_altitude")),
    },
}
_ON_CONICS = (
    "Warning: an earlier trajcat made this catalog, with its small bodies on conics. They leave out the planets' pull, "
    "so C3 may be far off. Give its command again, and it is made on true orbits."
)
_COARSE = "Warning: some of its elements are coarse: they are rounded to about four digits."
_WITH_MOONS = ("jupiter", "saturn", "uranus", "neptune", "pluto")


def complete(connection: sa.Connection) -> None:
    def owners(rows: str) -> set[int]:
        return set(execute(connection, f"SELECT DISTINCT catalog_id FROM {rows}").scalars())

    wrong = owners("stored_energy_minima WHERE is_absolute AND on_edge")
    wrong |= owners("stored_round_trips WHERE dla_deg IS NULL")
    # A table of vectors was followed truly, but for a survey that went past its end.
    on_conics = owners("stored_survey") | owners(
        "stored_elements GROUP BY catalog_id, small_body HAVING count(CASE WHEN is_vector THEN 1 END) < 2"
    )
    coarse = owners("stored_elements WHERE is_coarse")
    for catalog in execute(connection, "SELECT * FROM stored_catalogs").all():
        defaults = {"origin": "earth", "frame": "j2000"} | _DEFAULTS[catalog.kind]
        values = defaults | json.loads(catalog.request)
        if "departure_altitude" in values:
            values["parking_altitude"] = values.pop("departure_altitude")
        words = {name: value for name, value in values.items() if (name, value) not in defaults.items()}
        if catalog.kind == "transfers":
            words = _without_our_ranges(words, catalog)
        words["files"] = sorted(set(catalog.ephemeris.split(", ")) - {"de440.bsp"})
        values["two_body"] = catalog.id in on_conics
        cautions = [text for text, ids in ((_ON_CONICS, on_conics), (_COARSE, coarse)) if catalog.id in ids]
        is_wrong = catalog.id in wrong | on_conics or _counts_moons(catalog.kind, values)
        is_wrong = is_wrong or _ends_in_our_sphere(connection, catalog)
        first_launch, last_launch = first_and_last(catalog.launch_range)
        this = schema.catalogs.update().where(schema.catalogs.c.id == catalog.id)
        connection.execute(
            this.values(
                request=json.dumps(values, sort_keys=True),
                words=json.dumps(words, sort_keys=True),
                method_version=_WRONG if is_wrong else _RIGHT,
                orbits=json.dumps(_orbits(connection, catalog), sort_keys=True),
                cautions="\n".join(cautions) or None,
                entry=OF_AN_EARLIER_RELEASE,
                checked_utc=schema.catalogs.c.created_utc,
                first_launch_date=first_launch,
                last_launch_date=last_launch,
                status="stale" if is_wrong or catalog.kind == "tours" else "current",
            )
        )


def _ends_in_our_sphere(connection: sa.Connection, catalog: sa.Row[*tuple[Any, ...]]) -> bool:
    if catalog.origin not in ("earth", "emb") or catalog.target in PLANETS:
        return False
    query = f"SELECT min(earth_distance_au) FROM stored_transfers WHERE catalog_id = {catalog.id:d}"
    return (execute(connection, query).scalar() or 1.0) * AU_KM < PLANETS["earth"].sphere_of_influence_km


def _counts_moons(kind: str, values: dict[str, Any]) -> bool:
    """Whether a stored burn was made close to a planet, with its moons' mass added."""
    passed = [values.get("via"), values.get("sequence")]
    if any("pluto" in (each or ()) for each in passed):
        return True
    if kind == "transfers" and not values["dsm"]:
        return False
    is_captured = (
        values["gm"] is None if kind == "round_trips" else values.get("capture_altitude") is not None
    )
    return values["origin"] in _WITH_MOONS or (is_captured and values["target"] in _WITH_MOONS)


def _without_our_ranges(words: dict[str, Any], catalog: sa.Row[*tuple[Any, ...]]) -> dict[str, Any]:
    """Ranges count as the user's own unless they show that they are not, since only ours may be replaced unasked."""
    year = re.search(r"-(\d{4})(-\d\d)?$", catalog.catalog)
    flight = [
        float(end) / times
        for end, times in zip(
            catalog.flight_range.split(".."), (1, 1 + words.get("revolutions", 0)), strict=True
        )
    ]
    if catalog.origin in PLANETS and catalog.target in PLANETS:
        days = hohmann_days(*(PLANETS[name].semi_major_axis_au for name in (catalog.origin, catalog.target)))
        is_our_flight = flight[1] == 10 * ceil(2.4 * days / 10)
        is_our_launch = bool(year) or (is_our_flight and flight[0] != max(10 * floor(0.15 * days / 10), 10))
    else:
        is_our_launch = bool(year)
        is_our_flight = all(end % 10 == 0 for end in flight) and (
            is_our_launch or (flight[0] <= 30 and flight[1] >= 730)
        )
    ours = {"flight": is_our_flight, "launch": is_our_launch}
    kept = {name: value for name, value in words.items() if not ours.get(name)}
    if is_our_launch:
        first, last = (int(end[:4]) + int(end[5:7]) / 12 for end in catalog.launch_range.split(".."))
        kept["year"] = int(year[1]) if year else floor((first + last) / 2 - 1 / 24)
    return kept


def _orbits(connection: sa.Connection, catalog: sa.Row[*tuple[Any, ...]]) -> dict[str, str]:
    query = f"SELECT {', '.join(CONIC_COLUMNS)} FROM stored_elements WHERE catalog_id = {catalog.id:d}"
    rows = execute(connection, query).all()
    files = zip(catalog.ephemeris_sha256.split(", "), catalog.ephemeris.split(", "), strict=False)
    orbits = {
        sha256[:DIGEST_LETTERS]: name
        for sha256, name in files
        if not rows or name.lower().endswith((".bsp", ".spk"))
    }
    if rows:
        names, *numbers = zip(*rows, strict=True)
        elements = pa.table([names, *(pa.array(each).cast(pa.float64()) for each in numbers)], CONIC_COLUMNS)
        if catalog.kind == "survey":
            return orbits | {orbit_digest(elements, is_two_body=True): SURVEYED}
        for name in {row.small_body for row in rows}:
            own = elements.filter(pa.array([row.small_body == name for row in rows]))
            orbits[orbit_digest(own, is_two_body=True)] = orbit_name(name)
    return orbits
