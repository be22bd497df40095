"""The study of NASA TN D-3220 on DE440: Mars round trips of 300 to 1000 days that leave in 1979 and 1980."""

import pandas as pd
import pytest

import trajcat

MILE_KM = 1.609344


def study(db):
    """As in the paper: the best trip of each length with a low circular orbit, and then each scheme on it."""
    trips = trajcat.round_trips(
        "mars", launch="1979-01-01..1980-12-31", outbound="60..500", stay="40..600", inbound="60..500", step=5,
        max_days=1000, parking="low_circular", top=10**6, db=db,
    )  # fmt: skip
    trips = trips[trips.total_days >= 300].drop_duplicates("total_days").set_index("total_days").sort_index()
    schemes = {
        days: trajcat.parking(
            "mars", arrival_vinf=trip.arrival_vinf_km_s, departure_vinf=trip.departure_vinf_km_s, turn=trip.turn_deg
        ).set_index("scheme").saving_km_s
        for days, trip in trips.iterrows()
    }
    return trips, pd.DataFrame(schemes).T
