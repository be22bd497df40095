"""The minima of C3, as marks on any chart."""

import pandas as pd

from trajcat.reports.charts.chart import Key, Mark
from trajcat.reports.figures import MUTED, type_colour
from trajcat.reports.sheets import day_numbers
from trajcat.reports.words import moment, type_name


def minimum_marks(minima: pd.DataFrame, name: str) -> list[Mark]:
    """The minima against launch date and one other column."""
    heights = day_numbers(minima[name]) if name == "arrival_date" else minima[name].to_numpy(float)
    marks = []
    for row, x, y in zip(minima.to_dict("records"), day_numbers(minima.launch_date), heights, strict=True):
        kind, colour = row["transfer_type"], type_colour(row["transfer_type"])
        doubt = "\nat the edge of the search" if row["on_edge"] else "\nbeside the ridge" * row["near_ridge"]
        label = f"{type_name(kind)}: C3 {row['c3_km2_s2']:.2f}\n{moment(row['launch_date'])}{doubt}"
        marks.append(
            Mark(x, y, colour, "star", label) if row["is_absolute"] else Mark(x, y, colour, "circle")
        )
    return marks


def mark_keys(marks: list[Mark]) -> list[Key]:
    colour = "white" if marks and marks[0].colour == "white" else MUTED
    keys = [Key("Least C3", colour, "star"), Key("Local minimum", colour, "circle")]
    return [key for key in keys if any(mark.shape == key.look for mark in marks)]
