"""What a designer asks of a route, turned into SQL over one catalog."""

from collections.abc import Sequence
from typing import Any, cast

import pandas as pd
import sqlalchemy as sa

from trajcat.columns.costs import GRAVITY_LOSS, LAUNCH_MASS, MASS_NOTE, TOTAL_DV
from trajcat.columns.registry import COLUMNS
from trajcat.columns.transfers import DERIVED, TRANSFERS
from trajcat.db.arrow import text_dtype
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.derived import with_derived
from trajcat.errors import InputError
from trajcat.inputs.ranges import show
from trajcat.models.constants import G0_KM_S2
from trajcat.models.hyperbola import parking_orbit
from trajcat.models.planets import PLANETS
from trajcat.pipeline.choosing.capture import burn_km_s, gravity_loss_km_s
from trajcat.pipeline.choosing.piecewise import Expression
from trajcat.pipeline.choosing.request import PeriodOptions, Wishes
from trajcat.pipeline.choosing.requirements import Requirement
from trajcat.pipeline.choosing.vehicles import find_vehicle
from trajcat.pipeline.engine.edges import on_edge
from trajcat.remarks import remark
from trajcat.spelling import o

LAUNCH_ORIGINS = ("earth", "emb")
_CRUISE_BURNS = (
    *("flyby_dv_km_s", "dsm_dv_km_s"),
    *("outbound_flyby_dv_km_s", "parking_dv_km_s", "inbound_flyby_dv_km_s", "entry_dv_km_s"),
)
_TIE_BREAKS = ("launch_date", "arrival_date", "branch", "tour", "total_days", "target", "best_by")
NEEDS = {
    "launch_mass_kg": o.vehicle,
    "capture_dv_km_s": o.capture_altitude,
    "total_dv_km_s": o.capture_altitude,
    "gravity_loss_km_s": f"{o.capture_altitude}, {o.isp} and {o.thrust_to_weight}",
    "delivered_mass_kg": f"{o.vehicle}, {o.capture_altitude} and {o.isp}",
    "is_absolute": f"the command minima, without {o.daily(True)}",
}
_OF_A_PLANET = {"departure_declination_deg": "origin"} | dict.fromkeys(
    ("approach_declination_deg", "entry_speed_km_s", "solar_longitude_deg"), "target"
)


class Selection:
    """Some rows of a catalog, with the costs that the options add and the requirements on both.

    What can be worked out follows from the rows' columns: derived ones need all those of a transfer.
    """

    def __init__(
        self, catalog: Catalog, rows: sa.FromClause, options: PeriodOptions, keeps_unflyable: bool = False
    ) -> None:
        if options.tour is not None:
            by_number = Requirement(o.tour.name, options.tour, options.tour)
            options = options.but(require=(by_number, *options.require))
        named = options.named_columns
        self._cruise = [sa.func.coalesce(rows.c[name], 0.0) for name in _CRUISE_BURNS if name in rows.c]
        self._derived = (
            [column.name for column in DERIVED] if set(TRANSFERS.names) <= set(rows.c.keys()) else []
        )
        if wanted := [name for name in self._derived if name in named]:
            rows = with_derived(catalog, sa.select(rows), *wanted).subquery()
        self.catalog, self.rows, self.options = catalog, rows, options
        self.vehicle = find_vehicle(options.vehicle) if options.vehicle is not None else None
        edge = {} if "on_edge" in rows.c else {"on_edge": on_edge(catalog, rows.c)}
        self.measures: dict[str, Expression] = {**rows.c, **edge, **self._costs()}
        for name in named:
            if name in NEEDS and name not in self.measures:
                raise InputError(f"{name} needs {NEEDS[name]}.")
            if name not in self.measures:
                raise InputError(
                    f"{catalog.catalog} holds {catalog.kind}, which have no {name}.\n"
                    f"Choose from: {', '.join(self.measures)}."
                )
            if name in _OF_A_PLANET and getattr(catalog, _OF_A_PLANET[name]) not in PLANETS:
                remark(f"{name} is empty in {catalog.catalog}, whose {_OF_A_PLANET[name]} is no planet.")
        self.conditions = [
            _condition(requirement, self.measures[requirement.name]) for requirement in options.require
        ]
        # What the rocket cannot launch, or the engine cannot capture, is never chosen. A tour's number is no choice.
        needed = () if keeps_unflyable or options.tour else (LAUNCH_MASS.name, GRAVITY_LOSS.name)
        self.flyable: dict[str, Expression] = {
            name: self.measures[name] > 0 if name == LAUNCH_MASS.name else self.measures[name].is_not(None)
            for name in needed
            if name in self.measures
        }
        self.conditions += self.flyable.values()

    def passing(self, *columns: Expression) -> sa.Select[*tuple[Any, ...]]:
        """The rows that meet every requirement; by default with all their columns."""
        chosen = columns or [value.label(name) for name, value in self.measures.items()]
        return sa.select(*chosen).select_from(self.rows).where(*self.conditions)

    def best(self, count: int | None) -> sa.Select[*tuple[Any, ...]]:
        """So many passing rows, or all of them."""
        return self.passing().order_by(*self.order).limit(count)

    def best_of_each(
        self, groups: Sequence[Expression], *conditions: Expression
    ) -> sa.Select[*tuple[Any, ...]]:
        """The best passing row of each group."""
        place = sa.func.row_number().over(partition_by=groups, order_by=self.order).label("place")
        ranked = self.passing().add_columns(place).where(*conditions).subquery()
        return sa.select(*list(ranked.c)[:-1]).where(ranked.c.place == 1)

    @property
    def order(self) -> list[Expression]:
        return self.order_of(self.measures)

    def order_of(self, measures: Any) -> list[Expression]:
        ranks = self.options.ranks.items()
        best_first = ((sa.desc if down else sa.asc)(measures[name]).nulls_last() for name, down in ranks)
        return [*best_first, *(measures[name] for name in _TIE_BREAKS if name in measures)]

    def read(
        self, database: Database, query: sa.Select[*tuple[Any, ...]], in_full: bool = True
    ) -> pd.DataFrame:
        """Some passing rows, the best first, each with its catalog and the reason for any mass that it lacks."""
        whole = sa.select(query.subquery())
        lacking = [name for name in self._derived if name not in self.measures]
        if in_full and lacking:  # worked out for these few rows alone
            whole = with_derived(self.catalog, whole, *lacking)
        rows = self.catalog.identify(database.read(whole.order_by(*self.order_of(whole.selected_columns))))
        if self.vehicle:
            notes = map(self.vehicle.why_no_mass, rows.c3_km2_s2, rows.dla_deg)
            rows[MASS_NOTE.name] = pd.array(list(notes), text_dtype())
        return rows

    def _costs(self) -> dict[str, Expression]:
        c, options = self.rows.c, self.options
        origin, target = PLANETS.get(self.catalog.origin), PLANETS.get(self.catalog.target)
        departure = c.get("departure_dv_km_s", burn_km_s(parking_orbit(origin), c.c3_km2_s2))
        costs: dict[str, Expression] = {"departure_dv_km_s": departure}
        capture: Expression | None = None
        if target is None and (TOTAL_DV.name not in c or options.capture_altitude is not None):
            capture = c.arrival_vinf_km_s  # to match a small body, which a route does only if asked
        if target and (periapsis := options.capture_periapsis(target)):
            capture = burn_km_s(periapsis, c.arrival_vinf_km_s * c.arrival_vinf_km_s)
            if losses := gravity_loss_km_s(options, target):
                loss = losses.at(c.arrival_vinf_km_s)
                costs["gravity_loss_km_s"], capture = loss, capture + loss
        if capture is not None:
            costs |= {"capture_dv_km_s": capture, "total_dv_km_s": sum(self._cruise, departure) + capture}
        last_burn = c.get("capture_dv_km_s") if capture is None else capture
        own_burns = [*self._cruise, *([] if last_burn is None else [last_burn])]
        if self.vehicle:
            if self.catalog.origin not in LAUNCH_ORIGINS:
                raise InputError(
                    f"{self.catalog.catalog} leaves from {self.catalog.origin}, and launch vehicles leave from "
                    f"the Earth. Name another catalog, or leave out {o.vehicle}."
                )
            costs["launch_mass_kg"] = mass = self.vehicle.mass_kg(c.c3_km2_s2, c.dla_deg)
            if own_burns and options.isp:
                burn = sum(own_burns[1:], own_burns[0]) * (-1 / (G0_KM_S2 * options.isp))
                costs["delivered_mass_kg"] = mass * sa.func.exp(sa.case((burn < -700, -700.0), else_=burn))
        return costs


def _condition(requirement: Requirement, value: Expression) -> Expression:
    if COLUMNS[requirement.name].kind == "boolean":
        return value == bool(requirement.low)
    if COLUMNS[requirement.name].kind == "text":
        return sa.func.lower(value) == str(requirement.low)
    if requirement.name == "aphelion_au":  # an open orbit has none, and goes farther than any limit
        value = sa.func.coalesce(value, 1e300)
    # Literals keep their own type, or a limit of 1.5 would be rounded to fit a column of integers.
    return cast(Expression, requirement.holds(value, sa.literal))


def why_none_pass(database: Database, selections: list[Selection]) -> str | None:
    """Which requirement, taken in order, removed the last candidates; None if some rows pass them all."""
    for place, requirement in enumerate(selections[0].options.require):
        before = after = 0
        ends = []
        for each in selections:
            value = each.measures[requirement.name]
            counts = sa.func.count(), sa.func.count(sa.case((each.conditions[place], 1)))
            spread = (
                ()
                if COLUMNS[requirement.name].kind in ("boolean", "text")
                else (sa.func.min(value), sa.func.max(value))
            )
            query = sa.select(*counts, *spread).select_from(each.rows).where(*each.conditions[:place])
            with database.transaction() as connection:
                tried, passed, *values = connection.execute(query).one()
            before, after = before + tried, after + passed
            ends += [end for end in values if end is not None]
        if before and not after:
            shown = (
                [f"{end:.6g}" if isinstance(end, float) else show(end) for end in (min(ends), max(ends))]
                if ends
                else []
            )
            had = f" Their {requirement.name} runs from {shown[0]} to {shown[1]}." if shown else ""
            return f"Nothing passes: {requirement} removed the last {before:,} candidates.{had}"
    return _why_none_flies(database, selections)


def _why_none_flies(database: Database, selections: list[Selection]) -> str | None:
    def count(extra: int) -> int:
        """Of the rows that meet the requirements, and so many of the further conditions."""
        queries = (
            sa.select(sa.func.count())
            .select_from(each.rows)
            .where(*each.conditions[: len(each.options.require) + extra])
            for each in selections
        )
        return sum(map(database.scalar, queries))

    vehicle = selections[0].vehicle
    for place, name in enumerate(selections[0].flyable):
        if (before := count(place)) and not count(place + 1):
            if vehicle and name == LAUNCH_MASS.name:
                return why_no_launch(database, selections) or (
                    f"Nothing passes: {vehicle.name} can fly none of the last {before:,} candidates. "
                    f"It covers {vehicle.limits}. Try another {o.vehicle}, or wider ranges."
                )
            return (
                f"Nothing passes: at this thrust, the last {before:,} candidates arrive too fast to capture. "
                f"Raise {o.thrust_to_weight}."
            )
    return None


def why_no_launch(database: Database, selections: list[Selection]) -> str | None:
    """That the vehicle's curve ends below every candidate's C3; None if it does not."""
    if (vehicle := selections[0].vehicle) is None:
        return None
    lows = [database.scalar(sa.select(sa.func.min(each.rows.c.c3_km2_s2))) for each in selections]
    least, reach = min((low for low in lows if low is not None), default=0), vehicle.payload_kg.breaks[-1]
    if least <= reach:
        return None
    return (
        f"The least C3, {least:.4g} km²/s², is beyond {vehicle.name}, whose curve ends at {reach:g}. "
        f"Try another {o.vehicle} or opportunity, or gravity assists with trajcat tours."
    )


def note_empty_costs(rows: pd.DataFrame, options: Wishes) -> None:
    if "gravity_loss_km_s" in rows and rows.gravity_loss_km_s.isna().any():
        remark("Some capture burns are empty: at this thrust the arrival is too fast to capture.")
    if MASS_NOTE.name in rows and len(reasons := rows[MASS_NOTE.name].dropna().unique()):
        remark(
            f"Some masses are empty, since the curve of {options.vehicle} does not cover: {'; '.join(reasons)}."
        )
