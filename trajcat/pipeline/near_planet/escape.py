"""The departure burn, with and without a swing-by of the moon."""

from itertools import product
from math import isnan, sqrt
from typing import Self

import pandas as pd
from pydantic import model_validator

from trajcat import options as o
from trajcat.bodies.lookup import find_planet
from trajcat.errors import InputError
from trajcat.inputs.checked import Date, Text
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.kernel.solve import solve
from trajcat.models.moons import escape
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.route import IN_LINE, BodyOptions
from trajcat.pipeline.near_planet.centre import (
    Length,
    Lengths,
    MoonOptions,
    Speeds,
    check_below_moon,
    check_row_count,
    moon_centre,
)
from trajcat.remarks import remark

MOON_CLEARANCE_KM = 100.0


class EscapeOptions(BodyOptions, MoonOptions):
    target: Text | None = None
    launch_date: Date | None = None
    arrival_date: Date | None = None
    vinf: Speeds | None = None
    radius: Length | None = None
    moon_periapsis: Lengths | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = sum(value is not None for value in (self.target, self.launch_date, self.arrival_date))
        if given != (0 if self.vinf else 3):
            raise InputError(f"Give either {o.VINF}, or the target and the two dates of a transfer.")
        return self

    def table(self) -> pd.DataFrame:
        centre = self.centre(find_planet(self.origin, o.ORIGIN))
        moon = self.moon(centre, needed=True)
        assert moon is not None
        radius_km = self.radius or centre.radius_km + PARKING_ALTITUDE_KM
        centre.check_radius("A parking orbit", radius_km, o.RADIUS)
        check_below_moon(centre, moon, radius_km, o.RADIUS)
        passes = self.moon_periapsis or (moon.radius_km + MOON_CLEARANCE_KM,)
        for periapsis_km in passes:
            moon_centre(centre, moon).check_radius("A periapsis", periapsis_km, o.MOON_PERIAPSIS)
        speeds = self.vinf or (self._transfer_speed(),)
        check_row_count(len(speeds) * len(passes))
        return pd.DataFrame(
            {"vinf_km_s": vinf, "parking_radius_km": radius_km}
            | vars(escape(centre.gm, radius_km, vinf, moon, lowest))
            for vinf, lowest in product(speeds, passes)
        )

    def _transfer_speed(self) -> float:
        assert self.target is not None and self.launch_date and self.arrival_date  # noqa: PT018
        cells = self.route_to(self.target).cells(as_dates(self.launch_date), as_dates(self.arrival_date))
        if isnan(c3 := solve(cells, ["c3_km2_s2"])["c3_km2_s2"][0]):
            raise InputError(IN_LINE)
        remark(
            "The saving is the best case, with the moon well placed and the asymptote in its orbit's plane.",
            is_warning=False,
        )
        return sqrt(c3)
