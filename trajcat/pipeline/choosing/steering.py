"""A search that keeps only its best routes must know the vehicle, or it would keep those that it cannot launch."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import CURVE, text_digest
from trajcat.errors import InputError
from trajcat.models.arrays import Floats
from trajcat.models.budget import Budget
from trajcat.pipeline.choosing.costs import LAUNCH_ORIGINS
from trajcat.pipeline.choosing.request import Ranking
from trajcat.pipeline.choosing.spacecraft import Launcher, is_vehicle_name
from trajcat.pipeline.choosing.vehicles import VEHICLES, Vehicle, find_vehicle, vehicle_identity
from trajcat.remarks import remark
from trajcat.spelling import Mention, o


@dataclass(frozen=True)
class Steering:
    vehicle: Vehicle
    budget: Budget

    def launch_cost_km_s(self, c3_km2_s2: Floats, dla_deg: Floats, departure_dv_km_s: Floats) -> Floats:
        """What a launch counts for beside the later burns. It is infinite if the vehicle cannot make it.

        With an engine, it is the burn that would lose as much mass as the launch does against the vehicle's most:
        g0 Isp ln(most/wet) / (1 + Δv margin). The least sum with the later burns then delivers the most.
        """
        vehicle, budget = self.vehicle, self.budget
        wet_kg = budget.wet_mass_kg(vehicle.payload_kg.of(c3_km2_s2))
        can_fly = (wet_kg > 0) & (np.abs(dla_deg) <= vehicle.max_abs_dla_deg)
        if budget.isp_s is None:
            return np.where(can_fly, departure_dv_km_s, np.inf)
        most_kg = vehicle.payload_kg.of(np.array(vehicle.payload_kg.breaks)).max()
        losses = np.log(most_kg / np.where(can_fly, wet_kg, most_kg))
        return np.where(can_fly, losses * budget.exhaust_km_s / budget.dv_km_s(1.0), np.inf)


def steering_of(options: Launcher, origin: str) -> Steering | None:
    if options.vehicle is None:
        if given := options.changed(Launcher.declared):
            raise InputError(f"{Mention(given[0])} steers the search only with a launch. Give a {o.vehicle}.")
        return None
    if origin not in LAUNCH_ORIGINS:
        raise InputError(
            f"Launch vehicles leave from the Earth, and not from {origin}. Leave out {o.vehicle}."
        )
    return Steering(find_vehicle(options.vehicle), Launcher.of(options).budget)


def settled_launcher(options: Launcher) -> dict[str, str | None]:
    """One spelling of the vehicle, for a stored request."""
    return {"vehicle": options.vehicle and str(vehicle_identity(options.vehicle))}


def stored_launcher(catalog: Catalog) -> dict[str, Any]:
    """The vehicle and the budget that steered it. There are none if the vehicle's file is gone."""
    made, vehicle = catalog.options, catalog.options.get("vehicle")
    is_there = vehicle and (is_vehicle_name(vehicle) or Path(vehicle).is_file())
    return {name: made[name] for name in Launcher.declared if name in made} if is_there else {}


def curve_digests(steering: Steering | None) -> dict[str, str]:
    """So that a catalog is made again when the user's own curve changes."""
    if steering is None or steering.vehicle.name in VEHICLES:
        return {}
    curve = repr((steering.vehicle.payload_kg, steering.vehicle.max_abs_dla_deg))
    return {text_digest(curve): CURVE + steering.vehicle.name}


def note_other_launcher(catalog: Catalog, asked: Ranking, command: str) -> None:
    """A stored route can be priced for any vehicle, but another might have been kept in its place."""
    now = asked.launcher.written() | settled_launcher(asked)
    made = {name: catalog.options.get(name, each.usual) for name, each in Launcher.declared.items()}
    if now != made and asked.vehicle:
        found_for = Path(made["vehicle"]).name if made["vehicle"] else "no vehicle"
        remark(
            f"{catalog.catalog} keeps the best routes for {found_for}"
            f"{' and another budget' if now['vehicle'] == made['vehicle'] else ''}, so better ones may exist for this "
            f"mission. To find them, give {command} this {o.vehicle} and budget."
        )
