"""The burns at a transfer's two ends, as SQL; and which capture a stored route is priced with."""

import numpy as np
import sqlalchemy as sa

from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.models.hyperbola import Periapsis
from trajcat.models.planets import PLANETS, Planet
from trajcat.pipeline.choosing.piecewise import Expression, Piecewise
from trajcat.pipeline.choosing.request import Wishes
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.spelling import o

MAX_BRAKING_KM_S = 30.0
_LOSS_KNOTS = 65


def burn_km_s(at: Periapsis, c3_km2_s2: Expression) -> Expression:
    """`hyperbola.burn_km_s`, for the database to work out."""
    return sa.func.sqrt(c3_km2_s2 + at.escape_km2_s2, type_=sa.Double) - at.orbit_km_s


def gravity_loss_km_s(options: Wishes, planet: Planet) -> Piecewise | None:
    """The loss against arrival speed: a spline through best-placed burns, as far as the thrust can capture."""
    apsides_km = options.apsides_km(planet)
    if not (apsides_km and options.isp and options.thrust_to_weight):
        return None
    from scipy.interpolate import CubicSpline

    from trajcat.models.braking import Braking

    braking = Braking(
        planet.gm_within(apsides_km[0]),
        *apsides_km,
        options.isp,
        options.thrust_to_weight,
        planet.sphere_of_influence_km,
        is_best_placed=True,
    )
    speeds = np.sinh(np.linspace(0, np.arcsinh(MAX_BRAKING_KM_S), _LOSS_KNOTS))
    losses: list[float] = []
    # A weak engine's spirals are slow to fly, so stop where it fails.
    for some in np.array_split(speeds, 16):
        losses.extend(braking.burns(some).gravity_loss_km_s)
        if np.isnan(losses).any():
            break
    count = int(np.append(np.isnan(losses), True).argmax())
    if count < 4:
        raise InputError(
            f"A thrust-to-weight of {options.thrust_to_weight:g} is too low to capture at {planet.name}: "
            f"the burn would start outside its sphere of influence. Raise {o.thrust_to_weight}."
        )
    return Piecewise(speeds[:count].tolist(), CubicSpline(speeds[:count], losses[:count]).c[::-1].T.tolist())


def stored_capture(catalog: Catalog) -> OrbitOptions:
    """The orbit for which a catalog's tours or broken-plane transfers were found."""
    return OrbitOptions(**{name: catalog.options.get(name) for name in OrbitOptions.declared})


def capture_in_force(catalog: Catalog, given: OrbitOptions) -> OrbitOptions:
    """One that is given now takes the place of the stored one, whole."""
    return stored_capture(catalog) if given.capture_altitude is None else given


def is_another_capture(catalog: Catalog, given: OrbitOptions) -> bool:
    if (planet := PLANETS.get(catalog.target)) is None:
        return False
    return given.apsides_km(planet) not in (None, stored_capture(catalog).apsides_km(planet))
