"""The departure burn, with and without a swing-by of the moon."""

import logging
from itertools import product
from math import isnan, sqrt
from typing import Self

import pandas as pd
from pydantic import model_validator

from trajcat.errors import InputError
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.kernel.solve import solve
from trajcat.models.moons import escape
from trajcat.pipeline.ephemeris.lookup import find_planet
from trajcat.pipeline.inputs.options import Date, Text
from trajcat.pipeline.near_planet.centre import (
    Length,
    Lengths,
    MoonOptions,
    Speeds,
    check_below_moon,
    check_row_count,
    moon_centre,
)
from trajcat.pipeline.route import BodyOptions, TransferOptions

MOON_CLEARANCE_KM = 100.0
log = logging.getLogger(__name__)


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
            raise InputError("Give either --vinf, or a transfer as in 'mars 2026-10-31 2027-08-19'.")
        return self

    def table(self) -> pd.DataFrame:
        centre = self.centre(find_planet(self.origin))
        moon = self.moon(centre, needed=True)
        assert moon is not None
        radius_km = self.radius or centre.radius_km + PARKING_ALTITUDE_KM
        centre.check_radius("A parking orbit", radius_km, "--radius")
        check_below_moon(centre, moon, radius_km, "--radius")
        passes = self.moon_periapsis or (moon.radius_km + MOON_CLEARANCE_KM,)
        for periapsis_km in passes:
            moon_centre(centre, moon).check_radius("A periapsis", periapsis_km, "--moon-periapsis")
        speeds = self.vinf or (self._transfer_speed(),)
        check_row_count(len(speeds) * len(passes))
        return pd.DataFrame(
            {"vinf_km_s": vinf, "parking_radius_km": radius_km}
            | vars(escape(centre.gm, radius_km, vinf, moon, lowest))
            for vinf, lowest in product(speeds, passes)
        )

    def _transfer_speed(self) -> float:
        transfer = TransferOptions.parse(
            **{name: getattr(self, name) for name in TransferOptions.model_fields}
        )
        cells = transfer.cells(transfer.route())
        if isnan(c3 := solve(cells, ["c3_km2_s2"])["c3_km2_s2"][0]):
            raise InputError(
                "There is no transfer: the two positions are in line with the Sun. Shift a date a little."
            )
        log.info(
            "The saving is the best case, with the moon well placed and the asymptote in its orbit's plane."
        )
        return sqrt(c3)
