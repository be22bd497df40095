"""A mission's options and results, in words and as a table."""

import numpy as np

from trajcat.columns.registry import COLUMNS
from trajcat.inputs.ranges import show
from trajcat.models.planets import PLANETS
from trajcat.pipeline.choosing.request import PeriodOptions
from trajcat.pipeline.choosing.requirements import Requirement
from trajcat.pipeline.choosing.vehicles import Vehicle
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.windows.mission import MissionView
from trajcat.reports.words import (
    AT_THE_EDGE,
    amount,
    duration,
    in_sentence,
    moment,
    type_name,
    with_minus,
    wrapped,
)
from trajcat.spelling import spell

_SHOWN = ("launch_date", "arrival_date", "flight_time_days", "c3_km2_s2", "dla_deg", "arrival_vinf_km_s")
_OF_A_DSM = ("dsm_dv_km_s", "dsm_after_days")
_SUBTITLE_LETTERS, _SUBTITLE_LINES = 135, 6
_NO_BREAK = "\N{NO-BREAK SPACE}"


def with_value(name: str, value: float) -> str:
    return f"{in_sentence(name)} {amount(name, value)}"


def worst_day(mission: MissionView, name: str) -> str:
    return f"{in_sentence(name)} {'≥' if mission.options.wants_more(name) else '≤'} {amount(name, mission.worst(name))}"


def failing(mission: MissionView) -> str:
    """Why a cell is of no use to the mission."""
    applies = {
        "fails the requirements": mission.is_limited,
        "beyond the vehicle": mission.options.vehicle,
        "too fast to capture": mission.options.thrust_to_weight,
    }
    reasons = [reason for reason in applies if applies[reason]]
    return (", or ".join(reasons) or f"no {in_sentence(mission.measure)}").capitalize()


def facts(mission: MissionView) -> list[tuple[str, str]]:
    has_capture = mission.orbit.capture_altitude is not None or mission.has_burns
    capture = orbit_words(mission.orbit, mission.selection.catalog.target) if has_capture else ""
    return asked(mission.options, mission.selection.vehicle, capture)


def asked(options: PeriodOptions, vehicle: Vehicle | None, capture: str) -> list[tuple[str, str]]:
    """What the user asked for."""
    engine = {"Isp {:g} s": options.isp, "thrust-to-weight {:g}": options.thrust_to_weight}
    limits = [
        *map(_limit, options.require),
        *([type_name(options.transfer_type)] if options.transfer_type else []),
    ]
    best = f"{'greatest' if options.descending else 'least'} {in_sentence(options.rank)}"
    found = {
        "Vehicle": vehicle.name if vehicle else "",
        "Capture": capture,
        "Engine": ", ".join(words.format(value) for words, value in engine.items() if value),
        "Requirements": "; ".join(limits),
        "Chosen by": best + (", with one arrival date" if options.fixed_arrival else ""),
    }
    return [(name, fact) for name, fact in found.items() if fact]


def subtitle_lines(mission: MissionView) -> list[str]:
    """A line breaks between two facts, or between the words of one that is too long for a line."""
    told = (f"{name}: {fact}" for name, fact in facts(mission))
    line = " · ".join(
        each.replace(" ", _NO_BREAK) if len(each) <= _SUBTITLE_LETTERS else each for each in told
    )
    return wrapped(line, _SUBTITLE_LETTERS)[:_SUBTITLE_LINES]


def summary(mission: MissionView) -> str:
    """The period and the best single transfer, in sentences."""
    rank, days = mission.options.rank, mission.days
    if days is None:
        sentences = [spell(mission.why_no_period)]
    else:
        names = [
            name
            for name in dict.fromkeys((mission.measure, rank, "c3_km2_s2"))
            if np.isfinite(mission.worst(name))
        ]
        worst = " and ".join(_is(name, mission.worst(name)) for name in names)
        types = " and ".join(map(type_name, days.transfer_type.unique().tolist()))
        sentences = [
            f"This mission's best {mission.length_days}-day launch period runs from {moment(days.open_date[0])} to "
            f"{moment(days.close_date[0])} ({types}). At worst, {worst}."
        ]
        if days.on_edge.any():
            sentences.append(f"It {AT_THE_EDGE}")
    sentences += [
        f"The best single transfer leaves on {moment(row['launch_date'])} and takes "
        f"{duration(row['flight_time_days'])}; {_is(rank, row[rank])}."
        for row in mission.best.to_dict("records")
    ]
    return " ".join(sentences)


def day_columns(mission: MissionView) -> list[str]:
    """The usual columns, the costs that the options ask for, and any that the user ranks or limits by."""
    options, costs = mission.options, [name for name in mission.costs if name != "departure_dv_km_s"]
    named = [options.rank, *(each.name for each in options.require), *_OF_A_DSM]
    named = [name for name in named if name in mission.selection.measures and name not in costs]
    return list(dict.fromkeys([*_SHOWN, *named, *costs]))


def _is(name: str, value: float) -> str:
    return f"its {in_sentence(name)} is {amount(name, value)}"


def orbit_words(options: OrbitOptions, target: str) -> str:
    if target not in PLANETS:
        return "rendezvous"
    if (low_km := options.capture_altitude) is None:
        return "none in the total"
    if options.capture_period:
        return f"{options.capture_period:g}-hour orbit, periapsis {low_km:,g} km high"
    if options.capture_apoapsis is not None:
        return f"orbit {low_km:,g} by {options.capture_apoapsis:,.10g} km high"
    return f"circle {low_km:,g} km high"


def _limit(requirement: Requirement) -> str:
    column, name = COLUMNS[requirement.name], in_sentence(requirement.name)
    if column.kind == "boolean":
        return f"{name}: {'yes' if requirement.low else 'no'}"
    if column.kind == "text":
        return f"{name}: {requirement.low}"
    low, high = (
        None if end is None else moment(end) if column.kind == "date" else with_minus(show(end))
        for end in (requirement.low, requirement.high)
    )
    above, below = "><" if requirement.strict else "≥≤"
    span = (
        f"{above} {low}"
        if high is None
        else f"{below} {high}"
        if low is None
        else " to ".join(dict.fromkeys((low, high)))
    )
    return f"{name} {span} {column.unit}".strip()
