"""The tables of a catalog of transfers, other than its main one: minima, periods and broken planes."""

from dataclasses import replace

from trajcat.columns.costs import CAPTURE_DV, DEPARTURE_DV, DSM_DV, TOTAL_DV
from trajcat.columns.routes import TOUR_EVENTS, vector_names, velocity_columns
from trajcat.columns.transfers import (
    ARRIVAL_DATE,
    C3,
    DERIVED,
    LAUNCH_DATE,
    TRANSFER_CLASS,
    TRANSFER_TYPE,
    TRANSFERS,
)
from trajcat.columns.types import Column, Table, number

ON_EDGE = Column(
    "on_edge",
    "boolean",
    "On edge",
    "At the edge of the searched ranges, so wider ones may hold a better row.",
)
LENGTH = Column("length_days", "integer", "Length", "The length of the launch period.", "days")

MINIMUM_ENERGY = Table(
    "minimum_energy",
    "One row per launch date and type: the transfer of least C3, whose flight time need not be on the grid.",
    (*TRANSFERS.columns, ON_EDGE),
    DERIVED,
)
ENERGY_MINIMA = Table(
    "energy_minima",
    "One row per local minimum of a type's minimum_energy curve.",
    (
        *MINIMUM_ENERGY.columns,
        Column(
            "is_absolute", "boolean", "Absolute", "Whether it is the lowest of its type, and not on an edge."
        ),
    ),
    DERIVED,
)
CONSTANT_ENERGY = Table(
    "constant_energy",
    "One row per launch date, level of C3, and transfer that has exactly that C3.",
    TRANSFERS.columns,
    DERIVED,
)
LAUNCH_PERIODS = Table(
    "launch_periods",
    "One row per type and length: the run of launch dates that needs the least C3.",
    (
        TRANSFER_TYPE,
        LENGTH,
        Column("open_date", "date", "Opens", "The period's first launch date.", "TDB"),
        Column("close_date", "date", "Closes", "The period's last launch date.", "TDB"),
        replace(C3, meaning="The C3 that is enough to launch on every date of the period."),
    ),
)
LAUNCH_PERIOD_RANGES = Table(
    "launch_period_ranges",
    "One row per period, class and parameter: its range over all transfers within the period's dates and C3.",
    (
        *(TRANSFER_TYPE, LENGTH, TRANSFER_CLASS),
        Column("parameter", "text", "Parameter", "The column of transfers whose range this is."),
        Column(
            "min_value",
            "float",
            "Least",
            "Its least value; for an angle whose range passes from 360° to 0, where that range starts.",
        ),
        Column(
            "max_value", "float", "Greatest", "Its greatest value; for such an angle, where the range ends."
        ),
    ),
)


BALLISTIC_DV = number(
    "ballistic_total_dv_km_s",
    "Ballistic total Δv",
    "The total Δv on the same dates with no burn in deep space; NULL at exactly 180°.",
    "km/s",
)
BROKEN_PLANES = Table(
    "broken_planes",
    "One row per grid cell: its transfer of least total Δv with at most one deep-space manoeuvre (DSM). "
    "Vectors are from the Sun, on ICRF axes. Where no DSM pays, dsm_dv_km_s is 0 and its other columns are NULL.",
    (
        *(LAUNCH_DATE, ARRIVAL_DATE, TRANSFER_TYPE),
        *TRANSFERS.pick("flight_time_days"),
        TRANSFERS.reworded(
            "transfer_angle_deg",
            "The angle about the Sun from the place of launch to that of arrival.",
        ),
        C3,
        *TRANSFERS.pick("dla_deg", "rla_deg", "arrival_vinf_km_s"),
        *TRANSFERS.pick("arrival_declination_deg", "arrival_right_ascension_deg"),
        DEPARTURE_DV,
        replace(DSM_DV, meaning="The burn in deep space; 0 where none pays."),
        replace(
            CAPTURE_DV,
            meaning="The burn into the catalog's orbit, or 0 if it has none; at a small body, the arrival V∞.",
        ),
        *(TOTAL_DV, BALLISTIC_DV),
        Column("dsm_date", "date", "DSM date", "When the probe burns in deep space.", "TDB"),
        number("dsm_after_days", "DSM after launch", "From launch to the DSM.", "days"),
        number("dsm_sun_distance_au", "DSM's Sun distance", "From the Sun to the DSM.", "au"),
        *TOUR_EVENTS.pick(*vector_names("dsm_", "km")),
        *velocity_columns("dsm_dv", "DSM Δv", "The DSM's change of velocity"),
    ),
)
OF_THE_BURN = (BALLISTIC_DV, *(column for column in BROKEN_PLANES.columns if column.name.startswith("dsm_")))
