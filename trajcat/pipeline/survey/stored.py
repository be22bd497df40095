"""A survey's transfers, as rows to search."""

import pandas as pd
import sqlalchemy as sa

from trajcat.columns.costs import CAPTURE_DV
from trajcat.pipeline.choosing.selection import place_within
from trajcat.pipeline.choosing.steering import note_other_launcher
from trajcat.pipeline.choosing.stored import StoredRoutes
from trajcat.pipeline.survey.columns import SURVEY

_KEY = "target", "launch_year", "best_by"


class StoredSurvey(StoredRoutes):
    table = SURVEY.name

    def rows(self) -> sa.FromClause:
        note_other_launcher(self.catalog, self.asked, "survey")
        rows = self.catalog.rows(self.table)
        return rows.add_columns(rows.selected_columns.arrival_vinf_km_s.label(CAPTURE_DV.name)).subquery()

    def best(self, top: int | None, in_full: bool = True) -> pd.DataFrame:
        """Each body once, with its best transfer of all years. The rows are wide, so only their keys are sorted."""
        selection, c = self.selection, self.selection.rows.c
        names = dict.fromkeys([*self.options.ranks, "launch_date", "arrival_date", *_KEY])
        # One cell may be stored for several measures. Its row is the one for the measure that is asked for.
        order = [
            *selection.order[: len(self.options.ranks)],
            c.best_by != self.options.rank,
            *selection.order,
        ]
        place = place_within([c.target], order)
        ranked = selection.passing(
            *(selection.measures[name].label(name) for name in names), place
        ).subquery()
        keys = (
            sa.select(ranked)
            .where(ranked.c.place == 1)
            .order_by(*selection.order_of(ranked.c))
            .limit(top)
            .subquery()
        )
        query = selection.passing().join(keys, sa.and_(*(c[name] == keys.c[name] for name in _KEY)))
        return selection.read(self.database, query, in_full)
