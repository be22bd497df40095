"""The orbit that leaves each event of a route."""

import numpy as np
import pandas as pd

from trajcat.columns.routes import vector_names
from trajcat.models.conics import shape_of
from trajcat.models.constants import AU_KM, GM_SUN
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.tours.routes.resonance import local_axes
from trajcat.models.tours.routes.two_body import period_days
from trajcat.models.vectors import angle_deg, cross, onto
from trajcat.pipeline.routes.ends import floats_of


@np.errstate(invalid="ignore", divide="ignore")  # an open orbit has no period
def with_leg_orbits(events: pd.DataFrame) -> pd.DataFrame:
    position = floats_of(events, *vector_names("", "km"))
    after, body = (floats_of(events, *vector_names(prefix)) for prefix in ("after_v", "body_v"))
    after = np.where(events.event == "arrival", np.nan, after)
    p_km, *eccentricity = shape_of(GM_SUN, position, after)
    e = np.hypot(*eccentricity)
    _, outward, normal = onto(local_axes(np.vstack([position, body])), after - body)
    return events.assign(
        leg_period_days=period_days(p_km / (1 - e**2)),
        leg_perihelion_au=p_km / (1 + e) / AU_KM,
        leg_inclination_deg=angle_deg(cross(position, after), ICRF_TO_ECLIPTIC[2][:, None]),
        crank_deg=np.where(
            np.hypot(outward, normal) > 0, np.degrees(np.arctan2(normal, outward)) % 360, np.nan
        ),
    )
