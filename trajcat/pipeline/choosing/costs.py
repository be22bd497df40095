"""The columns that a designer's options add to a catalog's rows, as SQL: burns, masses and landing latitudes."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import sqlalchemy as sa

from trajcat.columns.costs import (
    CAPTURE_DV,
    DELIVERED_MASS,
    DEPARTURE_DV,
    GRAVITY_LOSS,
    LANDING_LATITUDES,
    LAUNCH_MASS,
    MASS_MARGIN,
    TOTAL_DV,
)
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.models.hyperbola import parking_orbit
from trajcat.models.launch.entry import Entry
from trajcat.models.planets import PLANETS
from trajcat.pipeline.choosing.capture import burn_km_s, gravity_loss_km_s
from trajcat.pipeline.choosing.piecewise import Expression
from trajcat.pipeline.choosing.request import Wishes
from trajcat.pipeline.choosing.vehicles import Vehicle
from trajcat.spelling import o

LAUNCH_ORIGINS = ("earth", "emb")
_CRUISE_BURNS = (
    *("flyby_dv_km_s", "dsm_dv_km_s"),
    *("outbound_flyby_dv_km_s", "parking_dv_km_s", "inbound_flyby_dv_km_s", "entry_dv_km_s"),
)
# All that the spacecraft's engine may make, in the order of flight.
OWN_BURNS = (*_CRUISE_BURNS, CAPTURE_DV.name)
_LEAST_EXPONENT = -700.0  # PostgreSQL refuses an underflow
_IN_SQL = SimpleNamespace(
    arctan2=partial(sa.func.atan2, type_=sa.Double),
    **{name: partial(getattr(sa.func, name), type_=sa.Double) for name in ("sqrt", "degrees", "abs")},
)


def burns(catalog: Catalog, c: Any, options: Wishes) -> dict[str, Expression]:
    origin, target = PLANETS.get(catalog.origin), PLANETS.get(catalog.target)
    departure = c.get(DEPARTURE_DV.name, burn_km_s(parking_orbit(origin), c.c3_km2_s2))
    costs: dict[str, Expression] = {DEPARTURE_DV.name: departure}
    capture: Expression | None = None
    if target is None and (TOTAL_DV.name not in c or options.capture_altitude is not None):
        capture = c.arrival_vinf_km_s  # to match a small body, which a route does only if asked
    if target and (periapsis := options.capture_periapsis(target)):
        capture = burn_km_s(periapsis, c.arrival_vinf_km_s * c.arrival_vinf_km_s)
        if losses := gravity_loss_km_s(options, target):
            loss = losses.at(c.arrival_vinf_km_s)
            costs[GRAVITY_LOSS.name], capture = loss, capture + loss
    if capture is not None:
        costs |= {CAPTURE_DV.name: capture, TOTAL_DV.name: sum(_cruise(c), departure) + capture}
    return costs


def _cruise(c: Any) -> list[Expression]:
    return [sa.func.coalesce(c[name], 0.0) for name in _CRUISE_BURNS if name in c]


def masses(catalog: Catalog, c: Any, options: Wishes, vehicle: Vehicle | None) -> dict[str, Expression]:
    """`c` has the `burns` too."""
    own = [*_cruise(c), *([c[CAPTURE_DV.name]] if CAPTURE_DV.name in c else [])]
    options.require_whole_budget(has_burns=bool(own))
    if vehicle is None:
        return {}
    if catalog.origin not in LAUNCH_ORIGINS:
        raise InputError(
            f"{catalog.catalog} leaves from {catalog.origin}, and launch vehicles leave from "
            f"the Earth. Name another catalog, or leave out {o.vehicle}."
        )
    budget, launched = options.budget, vehicle.mass_kg(c["c3_km2_s2"], c["dla_deg"])
    if not (options.budget_keys or (own and options.isp)):
        return {LAUNCH_MASS.name: launched}
    delivered = budget.wet_mass_kg(launched)
    if budget.adapter_kg:
        delivered = sa.case((delivered > 0, delivered))
    if own:
        exponent = budget.dv_km_s(sum(own[1:], own[0])) * (-1 / budget.exhaust_km_s)
        delivered *= sa.func.exp(sa.case((exponent < _LEAST_EXPONENT, _LEAST_EXPONENT), else_=exponent))
    else:
        delivered *= budget.mass_after_kg(1.0, budget.reserve_km_s)
    margin = {} if options.dry_mass is None else {MASS_MARGIN.name: delivered - options.dry_mass}
    return {LAUNCH_MASS.name: launched, DELIVERED_MASS.name: delivered, **margin}


def landing_latitudes(catalog: Catalog, c: Any, options: Wishes) -> dict[str, Expression]:
    """They are NULL at a small body."""
    if options.entry_angle is None or "approach_declination_deg" not in c:
        return {}
    ends: tuple[Expression, ...] = (sa.cast(None, sa.Double),) * 2
    if planet := PLANETS.get(catalog.target):
        entry = Entry.at(planet, options.entry_angle, _IN_SQL)
        ends = entry.latitudes_deg(c.arrival_vinf_km_s, c.approach_declination_deg)
    return {column.name: end for column, end in zip(LANDING_LATITUDES, ends, strict=True)}
