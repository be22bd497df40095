"""The products of a launch window."""

from dataclasses import replace

from trajcat.db.registry.transfers import C3, DERIVED, TRANSFER_CLASS, TRANSFER_TYPE, TRANSFERS
from trajcat.db.registry.types import Column, Table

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
