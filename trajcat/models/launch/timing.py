"""When the turning Earth carries a site through a plane that holds the outgoing asymptote.

This is equations 2-55 to 2-65 and 2-81 of JPL TR 32-77, solved for the asymptote's hour angle: the
report's form divides by zero for some asymptotes. Times are seconds after 0h UTC, and UT1 is UTC.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import erfa
import numpy as np

from trajcat.models.arrays import Batch, Dates, Floats, Ints
from trajcat.models.constants import DAY_S, J2000_JD
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM, period_s
from trajcat.models.planets import PLANETS
from trajcat.models.time import add_seconds, as_dates, days_since_j2000
from trajcat.models.vectors import (
    declination_and_right_ascension_deg,
    length,
    onto,
)

TURN_S = DAY_S / 1.00273781191135448  # one turn of the Earth against the stars (IAU 2000)
SPIN_DEG_S = 360 / TURN_S
_FLATTENING = 1 / 298.257223563  # WGS 84
_INSTANT_S, _SAME_DEG = 1e-6, 1e-7
_MOST_DRIFT_S = 3 * 3600  # from one day to the next; more is a jump to another family of transfers


@dataclass(frozen=True)
class Site:
    name: str
    latitude_deg: float  # geodetic, as on a map: the tilt of the plumb line
    longitude_deg: float  # east

    @property
    def geocentric_latitude_deg(self) -> float:
        """The site's angle from the equator, seen from the Earth's centre: tan φ′ = (1 − f)² tan φ."""
        latitude = np.radians(self.latitude_deg)
        return float(np.degrees(np.arctan2((1 - _FLATTENING) ** 2 * np.sin(latitude), np.cos(latitude))))


@dataclass(frozen=True)
class Asymptotes(Batch):
    """Outgoing asymptotes, each on the true equator and equinox at the start of its launch day."""

    midnight: Dates
    c3: Floats
    declination_deg: Floats
    right_ascension_deg: Floats
    greenwich_deg: Floats  # sidereal time at midnight
    axes: Floats

    @classmethod
    def of(cls, launch_dates: Dates, outgoing_icrf_km_s: Floats) -> Self:
        midnight = as_dates(launch_dates.astype("datetime64[D]"))
        # The equator moves 0.1″ in a day, so UTC serves for TT and one equator for the whole day.
        days = days_since_j2000(midnight)
        matrices = erfa.pnm06a(J2000_JD, days)
        greenwich_deg = np.degrees(erfa.gst06(J2000_JD, days, J2000_JD, days, matrices))
        axes = matrices.transpose(1, 2, 0)
        angles_deg = declination_and_right_ascension_deg(onto(axes, outgoing_icrf_km_s))
        return cls(midnight, length(outgoing_icrf_km_s) ** 2, *angles_deg, greenwich_deg, axes)

    def utc(self, seconds: Floats) -> Dates:
        return add_seconds(self.midnight, seconds)

    def hour_angle_deg(self, site: Site, seconds: Floats | float) -> Floats:
        return self.greenwich_deg + site.longitude_deg + SPIN_DEG_S * seconds - self.right_ascension_deg

    def seconds_at(self, site: Site, hour_angle_rad: Floats) -> Floats:
        """The day's first time with this hour angle."""
        return (np.degrees(hour_angle_rad) - self.hour_angle_deg(site, 0.0)) % 360 / SPIN_DEG_S


@dataclass(frozen=True)
class Windows:
    which: Ints  # the number of each window's asymptote
    open_s: Floats
    close_s: Floats
    open_azimuth_deg: Floats
    close_azimuth_deg: Floats


class LaunchPlane(NamedTuple):
    cos_inclination: Floats
    sin_inclination: Floats
    pad_past_node_rad: Floats  # Δλ, by which the pad is east of the ascending node at liftoff


def launch_plane(site: Site, azimuth_deg: Floats | float) -> LaunchPlane:
    """For an azimuth Σ at a latitude φ: cos i = sin Σ cos φ, and tan Δλ = tan Σ sin φ."""
    azimuth, lat = np.radians(azimuth_deg), np.radians(site.geocentric_latitude_deg)
    sine, cosine = np.sin(azimuth) * np.sin(lat), np.cos(azimuth)  # of Δλ, times sin i
    return LaunchPlane(np.sin(azimuth) * np.cos(lat), np.hypot(sine, cosine), np.arctan2(sine, cosine))


def from_meridian_deg(azimuth_deg: float) -> float:
    """How far an azimuth is from north or south."""
    return abs((azimuth_deg + 90) % 180 - 90)


def widest_azimuth_deg(site: Site, declination_deg: Floats) -> Floats:
    """How far from north or south an azimuth may be and still reach a declination: sin Σ ≤ cos δ/cos φ (eq. 2-60)."""
    ratio = np.cos(np.radians(declination_deg)) / np.cos(np.radians(site.geocentric_latitude_deg))
    return np.asarray(np.degrees(np.arcsin(np.minimum(ratio, 1))))


def azimuth_at_deg(asymptotes: Asymptotes, site: Site, seconds: Floats, near_deg: float) -> Floats:
    """The azimuth to fly at a time. Either way round the plane will do: this is the one nearer `near_deg`.

    It is the asymptote's own azimuth, as seen from the site.
    """
    hour = np.radians(asymptotes.hour_angle_deg(site, seconds))
    dec, lat = np.radians(asymptotes.declination_deg), np.radians(site.geocentric_latitude_deg)
    east = -np.cos(dec) * np.sin(hour)
    north = np.sin(dec) * np.cos(lat) - np.cos(dec) * np.sin(lat) * np.cos(hour)
    return np.asarray((np.degrees(np.arctan2(east, north)) - near_deg + 90) % 180 + near_deg - 90)


def liftoffs(asymptotes: Asymptotes, site: Site, azimuths_deg: Floats) -> tuple[Ints, Floats, Floats]:
    """The asymptote's number, the azimuth and the time of each liftoff of the UTC day, in order."""
    first_s = _carried_over_s(asymptotes, _crossings_s(asymptotes, site, azimuths_deg))
    (_, azimuth, which), seconds = _within_the_day(first_s)
    return which, azimuths_deg[azimuth], seconds


def windows(asymptotes: Asymptotes, site: Site, low_deg: float, high_deg: float) -> Windows:
    """Each interval that opens in the UTC day and keeps the azimuth within a range of at most 180°."""
    if high_deg - low_deg < _SAME_DEG:
        which, azimuths_deg, seconds = liftoffs(asymptotes, site, np.array([low_deg]))
        return Windows(which, seconds, seconds, azimuths_deg, azimuths_deg)

    # The times of the range's two ends cut one turn of the Earth into intervals, each all in or all out.
    crossings_s = np.concatenate(_crossings_s(asymptotes, site, np.array([low_deg, high_deg])))
    order = np.argsort(crossings_s, axis=0)
    starts_s = np.take_along_axis(crossings_s, order, axis=0)
    first_s = np.take_along_axis(_carried_over_s(asymptotes, crossings_s), order, axis=0)
    lengths_s = np.fmin(np.roll(starts_s, -1, axis=0), starts_s[0] + TURN_S)
    lengths_s[-1] = starts_s[0] + TURN_S
    lengths_s -= starts_s
    uncut = np.isnan(starts_s[0])
    starts_s[0, uncut], first_s[0, uncut], lengths_s[0, uncut] = 0, 0, DAY_S

    middle_deg = (low_deg + high_deg) / 2
    halfway_deg = azimuth_at_deg(asymptotes, site, starts_s + lengths_s / 2, middle_deg)
    inside = (low_deg <= halfway_deg) & (halfway_deg <= high_deg) & (lengths_s > _INSTANT_S)
    (interval, which), open_s = _within_the_day(np.where(inside, first_s, np.nan))
    once = ~uncut[which] | (open_s == 0)
    which, open_s, length_s = which[once], open_s[once], lengths_s[interval, which][once]

    def end_deg(fraction: float) -> Floats:
        # Read just inside the window: the ends of a range 180° wide are one plane, flown opposite ways.
        within_s = open_s + np.clip(fraction, 1e-6, 1 - 1e-6) * length_s
        within_deg = azimuth_at_deg(asymptotes[which], site, within_s, middle_deg)
        exact_deg = azimuth_at_deg(asymptotes[which], site, open_s + fraction * length_s, middle_deg)
        return np.where(uncut[which], exact_deg, np.where(within_deg < middle_deg, low_deg, high_deg))

    return Windows(which, open_s, open_s + length_s, end_deg(0), end_deg(1))


def azimuth_extremes_deg(
    asymptotes: Asymptotes, site: Site, found: Windows, near_deg: float
) -> tuple[Floats, Floats]:
    """Each window's least and greatest azimuth. It turns back if the declination exceeds the latitude."""
    own = asymptotes[found.which]
    with np.errstate(invalid="ignore", divide="ignore"):
        turn = np.arccos(
            np.tan(np.radians(site.geocentric_latitude_deg)) / np.tan(np.radians(own.declination_deg))
        )
    turns_s = found.open_s + (own.seconds_at(site, np.array([turn, -turn])) - found.open_s) % TURN_S
    turns_deg = azimuth_at_deg(own, site, np.where(turns_s < found.close_s, turns_s, np.nan), near_deg)
    candidates_deg = np.array([found.open_azimuth_deg, found.close_azimuth_deg, *turns_deg])
    return np.nanmin(candidates_deg, axis=0), np.nanmax(candidates_deg, axis=0)


def _crossings_s(asymptotes: Asymptotes, site: Site, azimuths_deg: Floats) -> Floats:
    """Both times for each azimuth and asymptote, of shape (2, azimuths, n); NaN if out of reach."""
    cos_i, sin_i, past_node_rad = launch_plane(site, azimuths_deg[:, None])
    # The plane's pole is perpendicular to the asymptote where sin(hour angle − Δλ) = −tan δ / tan i.
    with np.errstate(invalid="ignore"):
        offset = np.arcsin(-np.tan(np.radians(asymptotes.declination_deg)) * cos_i / sin_i)
    return asymptotes.seconds_at(site, past_node_rad + np.array([offset, np.pi - offset]))


def _carried_over_s(asymptotes: Asymptotes, first_s: Floats) -> Floats:
    """Each day's first event, given that the day before has listed its own.

    Each day has its own asymptote, so two days can put one event on opposite sides of the midnight between them.
    It would then be listed twice, or never. The earlier day decides: what it leaves is the later day's, though
    that may be a few minutes before 0h.
    """
    # The first that the day before leaves, by the next day's clock.
    left_s = (first_s[..., :-1] - DAY_S) % TURN_S
    turns_s = TURN_S * np.rint((left_s - first_s[..., 1:]) / TURN_S)
    follows = np.diff(asymptotes.midnight) == np.timedelta64(1, "D")
    is_same = follows & (np.abs(first_s[..., 1:] + turns_s - left_s) < _MOST_DRIFT_S)
    return np.concatenate([first_s[..., :1], first_s[..., 1:] + np.where(is_same, turns_s, 0)], axis=-1)


def _within_the_day(first_s: Floats) -> tuple[tuple[Ints, ...], Floats]:
    """The indices and times of all events, ordered by the last index and then by time.

    The Earth turns once in 236 s less than a day, so an event just after midnight comes round again.
    """
    seconds = np.array([first_s + turns * TURN_S for turns in range(3)])
    found = np.nonzero(seconds < DAY_S)
    order = np.lexsort((seconds[found], found[-1]))
    return tuple(index[order] for index in found[1:]), seconds[found][order]


@dataclass(frozen=True)
class Ascent:
    """How the vehicle flies. The defaults are an example, not any real vehicle."""

    altitude_km: float = PARKING_ALTITUDE_KM  # of the parking orbit, and of the hyperbola's perigee
    first_burn_s: float = 500.0
    first_burn_deg: float = 17.0
    second_burn_s: float = 400.0
    second_burn_deg: float = 25.0
    injection_anomaly_deg: float = 12.0

    @property
    def perigee_km(self) -> float:
        return PLANETS["earth"].radius_km + self.altitude_km

    @property
    def coast_s_per_deg(self) -> float:
        return period_s(PLANETS["earth"].gm, self.perigee_km, self.perigee_km) / 360
