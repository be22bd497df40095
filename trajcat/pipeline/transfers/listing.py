"""Opportunities as a table."""

import pandas as pd

from trajcat.db.arrow import arrow_rows, arrow_table
from trajcat.pipeline.engine.bodies import find_bodies, note_own_orbit
from trajcat.pipeline.routes.ends import departure_declination_deg
from trajcat.pipeline.transfers.columns import MINIMUM_ENERGY
from trajcat.pipeline.transfers.opportunities import find_opportunities
from trajcat.pipeline.transfers.request import OpportunityOptions
from trajcat.remarks import remark


def opportunity_table(options: OpportunityOptions) -> pd.DataFrame:
    bodies = find_bodies(options, options.target)
    found = find_opportunities(bodies, options.years)
    if not found:
        remark(f"No opportunity has its best launch date in {options.years}. Give more years.")
    parts = [
        arrow_table(MINIMUM_ENERGY, each.minima)
        .to_pandas()
        .assign(opportunity=each.name, launch_range=str(each.launch), flight_range=str(each.flight))
        for each in found
    ]
    rows: pd.DataFrame = pd.concat(parts or [arrow_rows(MINIMUM_ENERGY, []).to_pandas()], ignore_index=True)
    note_own_orbit(bodies.origin.name, bodies.target.name, rows.c3_km2_s2)
    whose = {"origin": bodies.origin.name, "target": bodies.target.name, "frame": bodies.frame}
    names = ["opportunity", *whose, *MINIMUM_ENERGY.names, "launch_range", "flight_range"]
    own_deg = departure_declination_deg(rows, bodies.frame, bodies.origin.name)
    return rows.assign(**whose).reindex(columns=names).assign(departure_declination_deg=own_deg)
