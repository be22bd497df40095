"""A launch's site, azimuths and ascent, checked."""

from typing import Annotated, Any

from pydantic import Field

from trajcat import options as o
from trajcat.inputs.checked import Options
from trajcat.models.constants import DAY_S
from trajcat.models.launch.ascent import Ascent
from trajcat.pipeline.launch.sites import Azimuths, LaunchSite

MAX_ALTITUDE_KM = 100_000

Altitude = Annotated[float, Field(gt=0, le=MAX_ALTITUDE_KM)]
_Seconds = Annotated[float, Field(ge=0, le=DAY_S)]
_Arc = Annotated[float, Field(ge=0, le=180)]


class AscentOptions(Options):
    first_burn_time: _Seconds = o.FIRST_BURN_TIME.default
    first_burn_arc: _Arc = o.FIRST_BURN_ARC.default
    second_burn_time: _Seconds = o.SECOND_BURN_TIME.default
    second_burn_arc: _Arc = o.SECOND_BURN_ARC.default
    # Every hyperbola reaches 90° either side of perigee.
    injection_anomaly: Annotated[float, Field(ge=-90, le=90)] = o.INJECTION_ANOMALY.default

    def ascent_to(self, altitude_km: float) -> Ascent:
        burns = self.first_burn_time, self.first_burn_arc, self.second_burn_time, self.second_burn_arc
        return Ascent(altitude_km, *burns, self.injection_anomaly)


ASCENT = tuple(AscentOptions.model_fields)


class LaunchOptions(AscentOptions):
    site: LaunchSite
    azimuth: Azimuths
    altitude: Altitude = o.ALTITUDE.default
    azimuth_step: Annotated[float, Field(ge=1e-6, le=360)] | None = None

    def meaning(self) -> dict[str, Any]:
        """The step changes no value, so rows stored with another are replaced rather than doubled."""
        return {name: value for name, value in super().meaning().items() if name != "azimuth_step"}

    @property
    def ascent(self) -> Ascent:
        return self.ascent_to(self.altitude)
