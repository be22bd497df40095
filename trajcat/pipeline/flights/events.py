"""The events of a flown tour, each beside the conic's."""

from typing import TYPE_CHECKING, Any

from trajcat.db.registry.tours import vector_names
from trajcat.models.flights.flight import Flight, Leg

if TYPE_CHECKING:
    from trajcat.models.tours.events import Events


def flown_events(flight: Flight, conic: "Events") -> list[dict[str, Any]]:
    """Rows of `flight_events`. A resonant leg gains a small burn, if the conic has none there."""
    launch = {"event": "launch", "body": "earth", "date": flight.injection.date, "conic_date": conic.date[0]}
    rows = [launch, *(_event(leg, conic) for leg in flight.legs)]
    return [
        row | {"launch_date": conic.date[0], "event_number": number} for number, row in enumerate(rows, 1)
    ]


def _event(leg: Leg, conic: "Events") -> dict[str, Any]:
    row: dict[str, Any] = {"event": "dsm", "body": None, "date": leg.date}
    if len((own := conic[conic.date == leg.conic_date]).date):
        row |= {"event": str(own.kind[0]), "body": str(own.body[0]) or None, "conic_date": leg.conic_date}
        row["conic_altitude_km"] = own.altitude_km[0]
    if met := leg.encounter:
        row |= {"date": met.date, "altitude_km": met.altitude_km, "vinf_in_km_s": met.vinf_km_s}
        row |= {"b_dot_t_km": met.b_dot_t_km, "b_dot_r_km": met.b_dot_r_km}
    if row["event"] != "arrival":
        row |= {"dv_km_s": leg.dv_km_s, "conic_dv_km_s": leg.conic_dv_km_s}
        row |= dict(zip(vector_names("burn_"), leg.burn_km_s, strict=True))
    return row
