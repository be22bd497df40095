"""The sensitivities of transfers."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, NoReturn, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from trajcat import options as o
from trajcat.db.registry.approach import SENSITIVITIES
from trajcat.errors import InputError
from trajcat.inputs.checked import Options, Positive
from trajcat.models.constants import AU_KM, SUN_RADIUS_KM
from trajcat.models.launch.sensitivity import (
    arrival_shift,
    au_error_c3,
    dispersion_ellipse,
    solar_pressure_gm,
)
from trajcat.models.time import iso
from trajcat.models.vectors import cross, dot, to_icrf, up_east_north
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.launch.tables import b_plane_of, product_rows
from trajcat.pipeline.transfers.trajectory import axes_of, dates_of, floats_of, trajectory_of

if TYPE_CHECKING:
    from trajcat.models.tours.events import Events

# Past these limits a change is no longer small, and its first-order effect would mislead.
MAX_AREA_TO_MASS_M2_KG = 1.0
MAX_AU_ERROR_KM = 1_000_000
MAX_SIGMA = 10.0

_Sigma = Annotated[float, Field(ge=0, le=MAX_SIGMA)]
_ELLIPSE = ("ellipse_major_km", "ellipse_minor_km", "ellipse_angle_deg")


class SensitivityOptions(Options):
    mass: Positive
    area: Annotated[float, Field(ge=0)]
    reflectivity: Annotated[float, Field(ge=0, le=1)]
    au_error: Annotated[float, Field(ge=-MAX_AU_ERROR_KM, le=MAX_AU_ERROR_KM)]
    sigma_c3: _Sigma = o.SIGMA_C3.default
    sigma_dla: _Sigma = o.SIGMA_DLA.default
    sigma_rla: _Sigma = o.SIGMA_RLA.default

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_a_sail(self.mass, self.area)
        return self


def refuse_a_sail(mass_kg: float, area_m2: float) -> None:
    if area_m2 > MAX_AREA_TO_MASS_M2_KG * mass_kg:
        raise InputError(
            f"{area_m2:g} m² on {mass_kg:g} kg is past the limit of {MAX_AREA_TO_MASS_M2_KG:g} m²/kg: "
            f"that is a sail, and its path is not ballistic. Lower {o.AREA} or raise {o.MASS}."
        )


def refuse_a_tour(events: "Events") -> NoReturn:
    """A launch's errors are corrected on the first leg, so name that as a transfer, if it is one."""
    cause = "Sensitivities are those of one conic, and this is a tour."
    if events.kind[1] == "dsm":
        raise InputError(f"{cause} Its first leg has a burn too, so choose a tour whose first leg has none.")
    start, end, velocity = (
        events.position_km[:, :1],
        events.position_km[:, 1:2],
        (events.body_km_s + events.outgoing_km_s)[:, :1],
    )
    is_long_way = dot(cross(start, end), cross(start, velocity)).item() < 0
    transfer_type = 2 * int(events.revolutions[0]) + 1 + is_long_way
    arc = f", with {o.TRANSFER_TYPE(transfer_type)} and {o.BRANCH(int(events.branch[0]))}" * (
        transfer_type > 2
    )
    raise InputError(
        f"{cause} For its first leg, give {events.body[1]} {iso(events.date[0])} {iso(events.date[1])} "
        f"in place of {o.CATALOG}{arc}."
    )


def sensitivities(transfers: pd.DataFrame, route: Route, options: SensitivityOptions) -> pd.DataFrame:
    """A row of `sensitivities` for each transfer and cause."""
    if (through := transfers["min_sun_distance_au"].to_numpy() < SUN_RADIUS_KM / AU_KM).any():
        raise InputError(
            f"The transfer from {iso(dates_of(transfers, 'launch_date')[through][0])} passes through the Sun, "
            "so it has no sensitivities. Choose other dates."
        )
    c3, dla_deg, rla_deg = floats_of(transfers, "c3_km2_s2", "dla_deg", "rla_deg")
    axes, vinf_km_s = axes_of(transfers, route.frame), np.sqrt(c3)
    outward, east, north = (to_icrf(axes, each) for each in up_east_north(dla_deg, rla_deg))
    path = trajectory_of(transfers, route.frame, route.origin.states_on, route.target.states_on)
    shift = partial(arrival_shift, path, b_plane_of(path, route.frame))

    # The changes of the launch velocity are those of the report's equation 2-84.
    per_c3 = shift(outward / (2 * vinf_km_s))
    per_dla = shift(np.radians(vinf_km_s) * north)
    per_rla = shift(np.radians(vinf_km_s) * np.cos(np.radians(dla_deg)) * east)
    sunlit = shift(gm_change=solar_pressure_gm(options.mass, options.area, options.reflectivity))
    causes = {
        "c3": ("1 km²/s²", per_c3),
        "dla": ("1°", per_dla),
        "rla": ("1°", per_rla),
        "solar_pressure": (f"{options.area:g} m², {options.mass:g} kg", sunlit),
        "au": (f"{options.au_error:g} km", per_c3 * au_error_c3(c3, options.au_error)),
    }
    ellipses = np.full((3, len(transfers), len(causes)), np.nan)
    if options.sigma_c3 or options.sigma_dla or options.sigma_rla:
        errors = np.array(
            [options.sigma_c3 * per_c3, options.sigma_dla * per_dla, options.sigma_rla * per_rla]
        )
        causes["dispersion"] = ("1 σ", np.linalg.norm(errors, axis=0))
        ellipses = np.dstack([ellipses, np.array(dispersion_ellipse(errors))])

    b_dot_t_km, b_dot_r_km, delay_s = np.dstack([each for _, each in causes.values()]).reshape(3, -1)
    columns = {
        "cause": list(causes) * len(transfers),
        "perturbation": [size for size, _ in causes.values()] * len(transfers),
        "b_dot_t_km": b_dot_t_km,
        "b_dot_r_km": b_dot_r_km,
        "miss_km": np.hypot(b_dot_t_km, b_dot_r_km),
        "flight_time_s": delay_s,
        **dict(zip(_ELLIPSE, ellipses.reshape(3, -1), strict=True)),
    }
    return product_rows(SENSITIVITIES, transfers, np.repeat(np.arange(len(transfers)), len(causes)), columns)
