"""The launch vehicle, the spacecraft's engine, and its budget of mass and Δv."""

import re
from dataclasses import replace
from pkgutil import resolve_name
from typing import Annotated

from trajcat.errors import InputError
from trajcat.inputs.accepted import PathArg
from trajcat.inputs.kinds import Number, Positive, as_given
from trajcat.inputs.numbers import parse_text
from trajcat.inputs.options import Options, Value, kind, option
from trajcat.models.budget import Budget
from trajcat.pipeline.near_planet.capture import CRAFT
from trajcat.spelling import Mention, o

_BUDGET = "Budget"
_VEHICLES = "trajcat.pipeline.choosing.vehicles"


def _vehicle(value: object) -> str:
    resolve_name(f"{_VEHICLES}:find_vehicle")(name_or_file := parse_text(as_given(value)))
    return name_or_file


def is_vehicle_name(text: str) -> bool:
    """A file has a folder or an ending."""
    return not re.search(r"[/\\]|\.\w+$", text)


VehicleName = Annotated[
    Value[PathArg | None, str | None],
    kind(_vehicle, suggests=f"{_VEHICLES}:VEHICLES", is_path=True, is_name=is_vehicle_name),
]


class Launcher(Options):
    """All that decides which of two routes delivers more, and so may steer a search."""

    vehicle: VehicleName = option(
        "A launch vehicle, such as vulcan-vc2, or a CSV file of its mass against C3.",
        default=None,
        form="NAME|FILE",
        panel=CRAFT,
    )
    isp: Positive[None] = option(
        "The specific impulse of the spacecraft's engine.", "s", default=None, panel=CRAFT
    )
    launch_margin: Number = option(
        "The share of the vehicle's mass that is held back.", "%", default=0.0, limits=(0, 99), panel=_BUDGET
    )
    adapter_mass: Number = option(
        "The mass of the adapter, which stays on the vehicle.",
        "kg",
        default=0.0,
        limits=(0, 1e6),
        panel=_BUDGET,
    )
    dv_margin: Number = option(
        "The margin on each burn after launch.", "%", default=0.0, limits=(0, 1000), panel=_BUDGET
    )

    @property
    def budget(self) -> Budget:
        return Budget(self.isp, self.launch_margin, self.adapter_mass, self.dv_margin)


class _Needs(Options):
    reserve_dv: Number = option(
        "The Δv that is kept for corrections, and for the work in orbit.",
        "km/s",
        default=0.0,
        limits=(0, 20),
        panel=_BUDGET,
    )
    dry_mass: Positive[None] = option(
        "The spacecraft's mass with empty tanks. Giving it adds mass_margin_kg.",
        "kg",
        default=None,
        panel=_BUDGET,
    )


class Spacecraft(Launcher, _Needs):
    @property
    def budget(self) -> Budget:
        return replace(super().budget, reserve_km_s=self.reserve_dv)

    @property
    def budget_keys(self) -> list[str]:
        """Those that are given."""
        return self.changed(name for name, each in Spacecraft.declared.items() if each.panel == _BUDGET)

    def require_whole_budget(self, has_burns: bool) -> None:
        """Without these, a budget would be left out of the answer."""
        for name in self.budget_keys:
            if self.vehicle is None:
                raise InputError(
                    f"{Mention(name)} is part of a budget, which starts with a launch. Give a {o.vehicle}."
                )
            if self.isp is None and (has_burns or self.reserve_dv):
                raise InputError(
                    f"A budget with burns in it depends on the engine. Give {o.isp} with {Mention(name)}."
                )
