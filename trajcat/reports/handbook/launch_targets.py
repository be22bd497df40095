"""The handbook's tables of launch targets, from the flights that are stored with its catalog."""

import json

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.flights.columns import FLIGHTS
from trajcat.reports.handbook.tables import TextTable, text_table
from trajcat.reports.words import moment, number, type_name

_MOST_TABLES = 4
_TARGETS = ("c3_km2_s2", "dla_deg", "rla_deg", "conic_c3_km2_s2", "arrival_date", "arrival_vinf_km_s")


def launch_target_tables(database: Database, catalog: Catalog) -> list[TextTable]:
    """One for each set of options that `fly` was run with."""
    rows = database.read(catalog.rows(FLIGHTS.name)).sort_values(["options", "launch_date"])
    studies = [days for _, days in rows.groupby("options")]
    more = f" The view flights holds all {len(studies)} studies." if len(studies) > _MOST_TABLES else ""
    return [
        text_table("Launch targets, as flown", _note(days) + more, days, _columns(days))
        for days in studies[:_MOST_TABLES]
    ]


def _columns(days: pd.DataFrame) -> list[str]:
    liftoff = ["liftoff_utc", "coast_s"] if days.site.notna().any() else ["parking_inclination_deg"]
    return ["launch_date", *liftoff, *_TARGETS, *(["cruise_dv_km_s"] if days.sequence.notna().any() else [])]


def _note(days: pd.DataFrame) -> str:
    first, options = days.iloc[0], json.loads(days.options.iloc[0])
    start = f"{first.site} at azimuth {first.azimuth_deg:g}°, through " if pd.notna(first.site) else ""
    aim = "the centre"
    if pd.notna(first.aim_altitude_km):
        plane = f"a B angle of {options.get('b_angle', 0):g}°"
        if "inclination" in options:
            plane = f"an inclination of {options['inclination']:g}° ({options['side']} pass)"
        aim = f"a periapsis {number('aim_altitude_km', first.aim_altitude_km)} km high, at {plane}"
    route = f"The route {first.sequence}" if pd.notna(first.sequence) else type_name(int(first.transfer_type))
    sentences = [
        f"{route}, from {start}the {first.plane} parking orbit "
        f"{first.parking_altitude_km:g} km high, to {aim}. The targets are those of the hyperbola at perigee."
    ]
    if len(failed := days[days.problem.notna()]):
        day = failed.iloc[0]
        sentences.append(f"{len(failed)} of {len(days)} days cannot be flown.")
        sentences.append(f"On {moment(day.launch_date)}: {day.problem}")
    return " ".join(sentences)
