"""The liftoffs and daily windows of transfers that leave the Earth. None needs an ephemeris."""

from math import ceil, floor

import numpy as np
import pandas as pd

from trajcat.errors import InputError
from trajcat.inputs.ranges import Range, show
from trajcat.models.arrays import Floats
from trajcat.models.frames import Frame
from trajcat.models.launch import timing
from trajcat.models.launch.ascent import Flights
from trajcat.models.launch.timing import Ascent, Asymptotes, Site
from trajcat.models.time import iso
from trajcat.pipeline.launch.columns import DAILY_WINDOWS, LIFTOFFS
from trajcat.pipeline.launch.tables import product_rows
from trajcat.pipeline.routes.ends import dates_of, outgoing_km_s
from trajcat.remarks import remark
from trajcat.spelling import o

MAX_LIFTOFFS = 1_000_000
EXAMPLE_ASCENT = Ascent()


def require_earth(origin: str, reason: str = "Liftoffs are worked out for sites on the Earth") -> None:
    if origin != "earth":
        raise InputError(
            f"{reason}, and this transfer leaves from {origin}.\n"
            f"Use a transfer or a catalog made with {o.origin('earth')}."
        )


def asymptotes_of(transfers: pd.DataFrame, frame: Frame) -> Asymptotes:
    return Asymptotes.of(dates_of(transfers, "launch_date"), outgoing_km_s(transfers, frame))


def daily_windows(
    transfers: pd.DataFrame, frame: Frame, site: Site, azimuths: Range[float], ascent: Ascent = EXAMPLE_ASCENT
) -> pd.DataFrame:
    """A row of `daily_windows` for each window that opens on a transfer's launch date.

    A day whose declination is out of reach has none. With one azimuth, each window is an instant.
    """
    asymptotes = asymptotes_of(transfers, frame)
    found = timing.windows(asymptotes, site, azimuths.low, azimuths.high)
    least_deg, greatest_deg = timing.azimuth_extremes_deg(
        asymptotes, site, found, (azimuths.low + azimuths.high) / 2
    )
    own = asymptotes[found.which]
    columns = {
        "window_open_utc": own.utc(found.open_s),
        "window_close_utc": own.utc(found.close_s),
        "window_minutes": (found.close_s - found.open_s) / 60,
        "open_azimuth_deg": found.open_azimuth_deg,
        "close_azimuth_deg": found.close_azimuth_deg,
        "min_azimuth_deg": least_deg,
        "max_azimuth_deg": greatest_deg,
        "open_coast_s": Flights(own, site, found.open_azimuth_deg, found.open_s, ascent).coast_s,
        "close_coast_s": Flights(own, site, found.close_azimuth_deg, found.close_s, ascent).coast_s,
    }
    return product_rows(DAILY_WINDOWS, transfers, found.which, columns | _site_columns(site, azimuths))


def liftoffs(
    transfers: pd.DataFrame,
    frame: Frame,
    site: Site,
    azimuths: Range[float],
    step_deg: float = 1.0,
    ascent: Ascent = EXAMPLE_ASCENT,
) -> pd.DataFrame:
    """A row of `liftoffs` for each liftoff on a transfer's launch date, at each step and both ends of the range."""
    asymptotes = asymptotes_of(transfers, frame)
    which, azimuth_deg, liftoff_s = timing.liftoffs(
        asymptotes, site, _steps_deg(azimuths, step_deg, len(transfers))
    )
    own = asymptotes[which]
    flights = Flights(own, site, azimuth_deg, liftoff_s, ascent)
    columns = {
        "azimuth_deg": azimuth_deg,
        "liftoff_utc": own.utc(liftoff_s),
        "coast_s": flights.coast_s,
        "coast_deg": flights.coast_deg,
        **flights.injection(),
        **flights.hyperbola(),
        **_site_columns(site, azimuths),
    }
    for event, arc_deg, seconds in (
        ("ignition", flights.ignition_arc_deg, flights.ignition_s),
        ("injection", flights.injection_arc_deg, flights.injection_s),
    ):
        columns[f"{event}_utc"] = own.utc(seconds)
        columns[f"{event}_latitude_deg"], columns[f"{event}_longitude_deg"] = flights.ground_deg(
            arc_deg, seconds
        )
    return product_rows(LIFTOFFS, transfers, which, columns)


def check_reach(transfers: pd.DataFrame, frame: Frame, site: Site, azimuths: Range[float]) -> None:
    """Refuse azimuths that serve no day, and remark on days and azimuths that are left out."""
    asymptotes = asymptotes_of(transfers, frame)
    # Backward, so that no day leaves its window to the day before.
    backward = asymptotes[np.arange(len(transfers))[::-1]]
    served = np.unique(timing.windows(backward, site, azimuths.low, azimuths.high).which)
    hardest = np.abs(asymptotes.declination_deg).argmax()
    widest_deg = timing.widest_azimuth_deg(site, asymptotes.declination_deg)[hardest]
    asked = f"azimuth {show(azimuths.low)}°" if azimuths.low == azimuths.high else f"azimuths {azimuths}"
    need = (
        f"the declination of {asymptotes.declination_deg[hardest]:.2f}° (true equator of date) "
        f"on {iso(asymptotes.midnight[hardest])}"
    )
    # Rounded inward, so that each azimuth named does reach it.
    side = floor(widest_deg * 100) / 100
    way_out = f"Azimuths that can: {-side:g}..{side:g} and {180 - side:.2f}..{180 + side:.2f}."
    missed = len(transfers) - len(served)
    if not len(served):
        others = ", nor that of any other day of the period" if missed > 1 else ""
        raise InputError(f"From {site.name}, {asked} cannot reach {need}{others}.\n{way_out}")
    if missed:
        remark(f"{missed} of {len(transfers)} days have no liftoff: {asked} cannot reach {need}. {way_out}")
    elif _farthest_from_meridian_deg(azimuths) > widest_deg:
        remark(f"Some of the {asked} cannot reach {need}. {way_out}", is_warning=False)


def _farthest_from_meridian_deg(azimuths: Range[float]) -> float:
    if (90 - azimuths.low) % 180 <= azimuths.high - azimuths.low:
        return 90.0
    return max(map(timing.from_meridian_deg, (azimuths.low, azimuths.high)))


def _steps_deg(azimuths: Range[float], step_deg: float, days: int) -> Floats:
    steps = (azimuths.high - azimuths.low) / step_deg
    if 2 * (steps + 1) * days > MAX_LIFTOFFS:
        raise InputError(
            f"A step of {step_deg:g}° makes more than the limit of {MAX_LIFTOFFS:,} liftoffs. Raise {o.azimuth_step}."
        )
    inner_deg = np.round(azimuths.low + step_deg * np.arange(ceil(steps * (1 - 1e-12))), 10)
    return np.append(inner_deg, azimuths.high)


def _site_columns(site: Site, azimuths: Range[float]) -> dict[str, object]:
    return {
        "site": site.name,
        "latitude_deg": site.latitude_deg,
        "longitude_deg": site.longitude_deg,
        "azimuth_range": str(azimuths),
    }
