"""A launch's site, azimuths and ascent."""

from typing import Any

from trajcat.inputs.kinds import Number, Positive
from trajcat.inputs.options import Options, option
from trajcat.models.constants import DAY_S
from trajcat.models.launch.timing import Ascent
from trajcat.pipeline.launch.sites import Azimuths, LaunchSite

ASCENT = "Ascent (the defaults are an example)"


class AscentOptions(Options):
    parking_altitude: Positive = option(
        "The altitude of the parking orbit, which is also that of the escape hyperbola's perigee.",
        "km",
        default=Ascent.altitude_km,
        limits=(0, 100_000),
        panel=ASCENT,
    )
    first_burn_time: Number = option(
        "The time from liftoff to the parking orbit.",
        "s",
        default=Ascent.first_burn_s,
        limits=(0, DAY_S),
        panel=ASCENT,
    )
    first_burn_arc: Number = option(
        "The angle round the Earth that the first burn covers.",
        "deg",
        default=Ascent.first_burn_deg,
        limits=(0, 180),
        panel=ASCENT,
    )
    second_burn_time: Number = option(
        "The time from the second ignition to injection.",
        "s",
        default=Ascent.second_burn_s,
        limits=(0, DAY_S),
        panel=ASCENT,
    )
    second_burn_arc: Number = option(
        "The angle round the Earth that the second burn covers.",
        "deg",
        default=Ascent.second_burn_deg,
        limits=(0, 180),
        panel=ASCENT,
    )
    injection_anomaly: Number = option(
        "The true anomaly on the escape hyperbola at injection.",
        "deg",
        default=Ascent.injection_anomaly_deg,
        limits=(-90, 90),  # which every hyperbola reaches
        panel=ASCENT,
    )

    @property
    def ascent(self) -> Ascent:
        burns = self.first_burn_time, self.first_burn_arc, self.second_burn_time, self.second_burn_arc
        return Ascent(self.parking_altitude, *burns, self.injection_anomaly)


class LaunchOptions(AscentOptions):
    site: LaunchSite = option(
        "The launch site as a map gives it, such as 28.583N,80.583W; or cape-canaveral, kourou, baikonur, "
        "tanegashima, wenchang, sriharikota or vandenberg."
    )
    azimuth: Azimuths = option(
        "The launch azimuth, east of north. One value gives the liftoff times, and a range gives the daily windows.",
        form="A|A..B",
        stepped_by="azimuth_step",
    )
    azimuth_step: Positive[None] = option(
        "Give the liftoff times at this step through the range of azimuths, in place of the daily windows.",
        "deg",
        default=None,
        limits=(1e-6, 360),
    )

    def meaning(self) -> dict[str, Any]:
        """The step changes no value, so rows stored with another are replaced rather than doubled."""
        return {name: value for name, value in super().meaning().items() if name != "azimuth_step"}
