"""Why a route cannot be solved, as sentences."""

from collections.abc import Iterator
from contextlib import contextmanager

from trajcat.errors import InputError
from trajcat.models.time import iso
from trajcat.models.tours import reasons
from trajcat.models.tours.mission import LEAST_VINF_KM_S
from trajcat.spelling import o


@contextmanager
def explaining() -> Iterator[None]:
    try:
        yield
    except reasons.NoTour as reason:
        raise InputError(_refusal(reason)) from None


def _refusal(reason: reasons.NoTour) -> str:
    match reason:
        case reasons.NoRouteFits(max_flight_days, step_days):
            return (
                f"No route fits in {max_flight_days:g} days, with legs of whole steps of {step_days:g} days "
                f"within their ranges.\n"
                f"Raise {o.max_flight}, lower {o.step}, or allow shorter legs with {o.leg} and {o.last_leg}."
            )
        case reasons.TooManyLabels(limit):
            return (
                f"More than {limit:,} parts of routes are within the limits, which is too many to hold.\n"
                f"Lower {o.max_dv} or {o.max_flybys}, or raise {o.step}."
            )
        case reasons.NoArc(leg):
            return f"No arc joins the bodies of leg {leg + 1}: they are in line with the Sun. Shift a date a little."
        case reasons.SlowFlyby(body, date, vinf_km_s):
            return (
                f"The flyby of {body} on {iso(date)} has a V∞ of {vinf_km_s:.2f} km/s, and a flyby needs "
                f"{LEAST_VINF_KM_S:g}.\n"
                "Shift the dates, or put a dsm on a leg beside it."
            )
        case reasons.LowFlyby(body, date, turn_deg, altitude_km, least_km):
            return (
                f"The flyby of {body} on {iso(date)} must turn by {turn_deg:.1f}°, which needs an altitude of "
                f"{altitude_km:,.0f} km. The least is {least_km:,.0f} km.\n"
                f"Shift the dates, put a dsm on a leg beside it, or lower {o.min_altitude}."
            )
    return "No burn was found that joins these dates. Shift them, or put the burn on another leg."
