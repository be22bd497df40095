"""The handbook of a catalog of tours or flybys: its sequences compared, and one route in full."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from trajcat import options as o
from trajcat.db.registry.tours import TOURS
from trajcat.pipeline.choosing.capture import capture_in_force
from trajcat.pipeline.choosing.selection import MORE_IS_BETTER
from trajcat.pipeline.launch.choice import as_transfers
from trajcat.pipeline.launch.liftoffs import require_earth
from trajcat.pipeline.launch.options import LaunchOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.tours.stored import StoredRoute
from trajcat.reports import mission
from trajcat.reports.drawing.figures import INK
from trajcat.reports.handbook import pdf, tables
from trajcat.reports.handbook.daily import windows_section
from trajcat.reports.handbook.launch_targets import launch_target_tables
from trajcat.reports.handbook.tables import Section, TextTable, text_table
from trajcat.reports.handbook.templates import render, write_html
from trajcat.reports.handbook.typeset import Pages
from trajcat.reports.pictures.tours.figures import sequence_of, trade_figure
from trajcat.reports.pictures.tours.route import route_figure, route_title
from trajcat.reports.words import AT_THE_EDGE, amount, body_name, duration, in_sentence, moment, route_name

_MOST_ROWS = 40
_SYMBOLS = {"c3": "C3", "dsm": "DSM", "dv": "Δv", "vinf": "V∞"}
_OF_A_ROUTE = ("launch_date", "flight_time_days", "c3_km2_s2", "dla_deg", "arrival_vinf_km_s")
_COSTS = (
    *("flyby_dv_km_s", "dsm_dv_km_s", "capture_dv_km_s", "total_dv_km_s"),
    *("launch_mass_kg", "delivered_mass_kg"),
)
_OF_AN_EVENT = (
    *("event_number", "event", "body", "date", "vinf_in_km_s", "vinf_out_km_s"),
    *("turn_deg", "altitude_km", "dv_km_s"),
)


@dataclass(frozen=True)
class RouteHandbook:
    stored: StoredRoute
    events: pd.DataFrame  # of the chosen route
    launch: LaunchOptions | None

    @property
    def title(self) -> str:
        return f"{route_name(self.stored.catalog.origin, self.stored.catalog.target)} by gravity assists"

    @property
    def answer(self) -> str:
        row, which = self.stored.row.iloc[0], "chosen" if self.stored.options.tour else "best"
        masses = (name for name in MORE_IS_BETTER if pd.notna(row.get(name)))
        return (
            f"The {which} route is {route_title(self.events)}. It leaves on {moment(row.launch_date)} with "
            f"a C3 of {row.c3_km2_s2:.2f} km²/s², and reaches {body_name(row.target)} "
            f"{duration(row.flight_time_days)} later with a V∞ of {row.arrival_vinf_km_s:.2f} km/s. "
            f"Its total Δv is {row.total_dv_km_s:.3f} km/s."
            + "".join(f" Its {in_sentence(name)} is {amount(name, row[name])}." for name in masses)
        ) + f" It {AT_THE_EDGE}" * bool(row.on_edge)

    @cached_property
    def best_table(self) -> TextTable:
        rivals = self.stored.rivals
        if rivals.catalog.kind == TOURS.name:
            rows, first = rivals.best_of_each("sequence"), ["tour", "sequence"]
            rows["sequence"] = [sequence_of(rivals.catalog, name) for name in rows.sequence]
            title, note = "Sequences", "The best tour of each sequence, the best first."
        else:
            rows, first = rivals.best_of_each("launch_date"), ["flyby_date"]
            title, note = "Routes", "The best route of each launch date, the best first."
        note += f" The table has {_MOST_ROWS} of {len(rows):,}." * (len(rows) > _MOST_ROWS)
        return text_table(title, note, rows.head(_MOST_ROWS), [*first, *self._columns(rows), "on_edge"])

    def write(self, path: Path) -> None:
        sections = list(self._sections())
        if path.suffix.lower() == ".pdf":
            pdf.save_pages(self._pages(sections), path, self.title, self.stored.catalog.catalog)
            return
        about = {"title": self.title, "name": self.stored.catalog.catalog, "answer": self.answer}
        write_html(render("tours.html", **about, sections=sections, facts=self._facts()), path)

    def _sections(self) -> Iterator[Section]:
        stored, events = self.stored, self.events
        yield Section(self.best_table, partial(trade_figure, stored))
        note = f"{route_title(events)}, event by event. A flyby's burn is made at its periapsis."
        yield Section(text_table("The route", note, events, _OF_AN_EVENT), partial(route_figure, events))
        if stored.options.length or self.launch:
            days = as_transfers(stored.period())
            note = "That route, solved again with its launch held on each day."
            yield Section(text_table("Launch period", note, days, self._columns(days)), None)
            if self.launch:
                require_earth(stored.catalog.origin)
                yield windows_section(days, stored.catalog.frame, self.launch, self.title, "each day's route")
        yield from (Section(table, None) for table in launch_target_tables(stored.database, stored.catalog))

    def _columns(self, rows: pd.DataFrame) -> list[str]:
        """A burn that no route makes is left out."""
        costs = [name for name in _COSTS if name in rows and (rows[name] != 0).any()]
        return list(dict.fromkeys([*_OF_A_ROUTE, *costs, self.stored.routes.options.rank]))

    def _facts(self) -> dict[str, list[tuple[str, str]]]:
        catalog, options = self.stored.catalog, self.stored.ranked
        orbit = capture_in_force(catalog, options)
        is_captured = orbit.capture_altitude is not None or catalog.options.get("rendezvous")
        capture = mission.orbit_words(orbit, catalog.target) if is_captured else "none in the total"
        searched = [
            (_option_label(name), f"{_typed(value)} {o.named(name).unit}".strip())
            for name, value in catalog.options.items()
            if name not in ("origin", "target", "frame", *OrbitOptions.model_fields)
            and value != []
            and (name, value) != ("rendezvous", False)
        ]
        return {
            "The mission": mission.asked(options, self.stored.routes.selection.vehicle, capture),
            "What made this catalog": [("Catalog", catalog.catalog), *searched, *tables.provenance(catalog)],
        }

    def _pages(self, sections: list[Section]) -> Iterator[Figure]:
        front = Pages(self.title, pdf.SUBJECT)
        front.paragraph(self.answer, 10.5, INK)
        front.side_by_side(*(pdf.facts_table(*each, 56) for each in self._facts().items()))
        yield from front.figures
        for section in sections:
            yield from pdf.section_pages(self.title, section)


def _option_label(name: str) -> str:
    return " ".join(_SYMBOLS.get(word, word) for word in name.capitalize().split("_"))


def _typed(value: object) -> str:
    if isinstance(value, dict):
        value = [f"{name}={_typed(each)}" for name, each in value.items()]
    if isinstance(value, list):
        return ", ".join(value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value).replace("..", " to ")
