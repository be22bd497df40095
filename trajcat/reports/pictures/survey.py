"""A survey's bodies, each by its cheapest rendezvous."""

from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from trajcat.columns.costs import MASSES, TOTAL_DV
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.pipeline.survey.stored import StoredSurvey
from trajcat.reports.drawing.chart import Axis, Chart, Key, Line, Mark, numbers_of
from trajcat.reports.drawing.draw import draw
from trajcat.reports.drawing.figures import COLOURS, blend
from trajcat.reports.request import PlotOptions
from trajcat.reports.words import body_name, launch_span, source

MOST_DRAWN, _MOST_NAMED = 5_000, 8
_NAMED, _OTHERS = COLOURS[1], blend(COLOURS[0], 0.6)


def survey_figure(database: Database, catalog: Catalog, options: PlotOptions, _rows: object = None) -> Figure:
    options.require_one_figure(catalog)
    if not catalog.row_count:
        raise InputError(
            f"{catalog.catalog} holds no viable transfer, so there is nothing to plot. Survey with looser limits."
        )
    stored = StoredSurvey(database, catalog, options)
    return bodies_figure(stored, stored.best(MOST_DRAWN, in_full=False))


def bodies_figure(stored: StoredSurvey, bodies: pd.DataFrame, page: bool = False) -> Figure:
    catalog = stored.catalog
    if bodies.empty:
        raise InputError(stored.why_none())
    measure = stored.options.rank if stored.options.rank in MASSES else TOTAL_DV.name
    best = "cheapest" if stored.options.rank == TOTAL_DV.name else "best"
    panels = {
        "When, and at what cost": ("launch_date", measure),
        "What each end needs": ("c3_km2_s2", "arrival_vinf_km_s"),
    }
    names = bodies.target.head(_MOST_NAMED).tolist()
    keys = [Key("The easiest", _NAMED, "circle"), Key("Other bodies", _OTHERS, "points", 4)]
    charts = []
    for title, columns in panels.items():
        x, y = (numbers_of(bodies, name) for name in columns)
        others = Line(x[len(names) :], y[len(names) :], _OTHERS, 4 if len(bodies) < 500 else 2.5, "points")
        marks = [Mark(x[n], y[n], _NAMED, "circle", name) for n, name in enumerate(names)]
        axes = Axis.around(columns[0], x, 0.08), Axis.around(columns[1], y, 0.12)
        across, up = (
            axis if axis.dates or (bodies[measure] < 0).any() else replace(axis, low=max(axis.low, 0))
            for axis in axes
        )
        charts.append(Chart(across, up, [others], marks, keys if len(others.x) else [], title))
    count = f"the {len(bodies):,} easiest bodies" if len(bodies) == MOST_DRAWN else "each body"
    title = f"From {body_name(catalog.origin)}: the {best} rendezvous with {count}"
    return draw(charts, title, f"{source(catalog)} · {launch_span(catalog)}", page=page)
