"""Tours as the rows of `tours` and `tour_events`, and back."""

from typing import Any

import numpy as np
import pandas as pd

from trajcat.columns.routes import TOUR_EVENTS, TOURS, vector_names
from trajcat.db.arrow import Tables, arrow_table
from trajcat.models.arrays import Ints
from trajcat.models.constants import AU_KM
from trajcat.models.frames import Frame, equator_axes
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.models.tours.events import Events, Tours, trajectory_of
from trajcat.models.tours.mission import Mission
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.routes.ends import asymptote_columns, floats_of
from trajcat.pipeline.vectors.path_picture import RoutePicture, route_picture

_AS_THEY_ARE = ("dv_km_s", "vinf_in_km_s", "vinf_out_km_s", "turn_deg", "periapsis_km", "altitude_km")


def tour_tables(tours: Tours, numbers: Ints, mission: Mission, frame: Frame) -> Tables:
    return {
        TOURS.name: arrow_table(TOURS, _summary(tours, frame) | {"tour": numbers}),
        TOUR_EVENTS.name: arrow_table(
            TOUR_EVENTS, _events(tours, mission) | {"tour": numbers[tours.events.tour]}
        ),
    }


def events_of(rows: pd.DataFrame) -> Events:
    """Of one tour, from its rows of `tour_events` in order."""
    position, before, after, body = (
        floats_of(rows, *names)
        for names in (
            vector_names("", "km"),
            *(vector_names(f"{each}_v") for each in ("before", "after", "body")),
        )
    )
    body = np.nan_to_num(body)
    return Events(
        tour=np.zeros(len(rows), int),
        kind=np.array(rows.event.tolist()),
        body=np.array(rows.body.fillna("").tolist()),
        date=as_dates(rows.date.to_numpy()),
        position_km=position,
        body_km_s=body,
        incoming_km_s=before - body,
        outgoing_km_s=after - body,
        revolutions=np.nan_to_num(rows.revolutions.to_numpy(float)).astype(int),
        branch=np.nan_to_num(rows.branch.to_numpy(float)).astype(int),
        **{name: rows[name].to_numpy(float) for name in _AS_THEY_ARE},
    )


def trajectory_from(rows: pd.DataFrame) -> Trajectory:
    return trajectory_of(events_of(rows))


def route_picture_of(rows: pd.DataFrame) -> RoutePicture:
    return route_picture(trajectory_from(rows))


def _summary(tours: Tours, frame: Frame) -> dict[str, Any]:
    summary, events = tours.summary, tours.events
    axes = equator_axes(frame, days_since_j2000(summary.launch_date))
    arriving_km_s = events.incoming_km_s[:, events.kind == "arrival"]
    return {
        **vars(summary),
        **asymptote_columns(axes, summary.launch_km_s, arriving_km_s),
        "sequence": summary.sequence.tolist(),
        "flyby_count": np.bincount(events.tour[events.kind == "flyby"], minlength=len(tours)),
        "dsm_count": np.bincount(events.tour[events.kind == "dsm"], minlength=len(tours)),
        "min_sun_distance_au": summary.min_sun_distance_km / AU_KM,
    }


def _events(tours: Tours, mission: Mission) -> dict[str, Any]:
    events = tours.events
    is_launch, is_dsm, is_arrival = (events.kind == kind for kind in ("launch", "dsm", "arrival"))
    vectors = {
        ("", "km"): events.position_km,
        ("dsm_", "km"): np.where(is_dsm, events.position_km, np.nan),
        ("before_v", "km_s"): events.body_km_s + events.incoming_km_s,
        ("after_v", "km_s"): events.body_km_s + events.outgoing_km_s,
        ("body_v", "km_s"): np.where(is_dsm, np.nan, events.body_km_s),
    }
    columns = {name: getattr(events, name) for name in (*_AS_THEY_ARE, "date")}
    for key, vector in vectors.items():
        columns |= dict(zip(vector_names(*key), vector, strict=True))
    for name in ("revolutions", "branch"):
        columns[name] = np.where(is_dsm | is_arrival, np.nan, getattr(events, name))
    return columns | {
        "event_number": np.arange(len(events.tour)) - np.flatnonzero(is_launch)[events.tour] + 1,
        "event": events.kind.tolist(),
        "body": [name or None for name in events.body.tolist()],
        "c3_km2_s2": np.where(is_launch, events.vinf_out_km_s**2, np.nan),
        "dv_km_s": np.where(is_arrival & (mission.ends.capture is None), np.nan, events.dv_km_s),
        "total_dv_km_s": np.where(is_arrival, tours.summary.total_dv_km_s[events.tour], np.nan),
    }
