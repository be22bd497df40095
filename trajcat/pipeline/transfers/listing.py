"""Opportunities as a table."""

import pandas as pd

from trajcat.db.arrow import arrow_rows, arrow_table
from trajcat.db.registry.windows import MINIMUM_ENERGY
from trajcat.inputs.checked import YearRange
from trajcat.pipeline.engine.route import RouteOptions
from trajcat.pipeline.transfers.opportunities import find_opportunities
from trajcat.pipeline.transfers.own_orbit import note_own_orbit
from trajcat.pipeline.transfers.trajectory import departure_declination_deg
from trajcat.remarks import remark


class OpportunityOptions(RouteOptions):
    years: YearRange

    def table(self) -> pd.DataFrame:
        route = self.route()
        found = find_opportunities(route, self.years)
        if not found:
            remark(f"No opportunity has its best launch date in {self.years}. Give more years.")
        parts = [
            arrow_table(MINIMUM_ENERGY, each.minima)
            .to_pandas()
            .assign(opportunity=each.name, launch_range=str(each.launch), flight_range=str(each.flight))
            for each in found
        ]
        rows: pd.DataFrame = pd.concat(
            parts or [arrow_rows(MINIMUM_ENERGY, []).to_pandas()], ignore_index=True
        )
        note_own_orbit(route.origin.name, route.target.name, rows.c3_km2_s2)
        whose = {"origin": route.origin.name, "target": route.target.name, "frame": route.frame}
        names = ["opportunity", *whose, *MINIMUM_ENERGY.names, "launch_range", "flight_range"]
        own_deg = departure_declination_deg(rows, route.frame, route.origin.name)
        return rows.assign(**whose).reindex(columns=names).assign(departure_declination_deg=own_deg)
