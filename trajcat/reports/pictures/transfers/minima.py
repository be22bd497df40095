"""The minima of C3, as marks on any chart."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from trajcat.reports.drawing.chart import Key, Mark, numbers_of
from trajcat.reports.drawing.figures import MUTED, type_colour
from trajcat.reports.words import duration, moment, type_name

Row = Mapping[Hashable, Any]


def minimum_marks(minima: pd.DataFrame, name: str) -> list[Mark]:
    """The minima against launch date and one other column. A column `is_valley` names more than the absolute ones."""
    places = zip(numbers_of(minima, "launch_date"), numbers_of(minima, name), strict=True)
    marks = []
    for row, (x, y) in zip(minima.to_dict("records"), places, strict=True):
        label = minimum_label(row) if row["is_lowest"] or row.get("is_valley") else ""
        marks.append(
            Mark(x, y, type_colour(row["transfer_type"]), "star" if row["is_lowest"] else "circle", label)
        )
    return marks


def minimum_label(row: Row) -> str:
    return transfer_label(f"{type_name(row['transfer_type'])}: C3 {row['c3_km2_s2']:.2f}", row)


def transfer_label(heading: str, row: Row) -> str:
    doubt = (
        "\nat the edge of the search"
        if row["on_edge"]
        else ("\nbeside the ridge" if row.get("near_ridge") else "")
    )
    return f"{heading}\n{moment(row['launch_date'])}, {duration(row['flight_time_days'])}{doubt}"


def mark_keys(marks: list[Mark]) -> list[Key]:
    keys = [Key("Least C3", MUTED, "star"), Key("Local minimum", MUTED, "circle")]
    return [key for key in keys if any(mark.shape == key.look for mark in marks)]
