"""Columns that `search`, `minima` and `periods` work out on request, and others that are only printed."""

from trajcat.columns.types import Column, number

DEPARTURE_DV = Column(
    "departure_dv_km_s",
    "float",
    "Departure Δv",
    "The burn that leaves a circular orbit 185 km above the origin.",
    "km/s",
)
CAPTURE_DV = Column(
    "capture_dv_km_s",
    "float",
    "Capture Δv",
    "The burn into orbit about the target, with any gravity loss; at a small body, the arrival V∞.",
    "km/s",
)
GRAVITY_LOSS = Column(
    "gravity_loss_km_s",
    "float",
    "Gravity loss",
    "The extra Δv that a burn needs because it is not instant.",
    "km/s",
)
DSM_DV = Column("dsm_dv_km_s", "float", "DSM Δv", "The sum of all deep-space manoeuvres (DSMs).", "km/s")
TOTAL_DV = Column("total_dv_km_s", "float", "Total Δv", "The sum of all burns.", "km/s")
LAUNCH_MASS = Column(
    "launch_mass_kg",
    "float",
    "Launch mass",
    "What the vehicle can send to this C3; empty outside its curve.",
    "kg",
)
DELIVERED_MASS = Column(
    "delivered_mass_kg",
    "float",
    "Delivered mass",
    "The launch mass less the propellant of all later burns, and less any margins, adapter and reserve.",
    "kg",
)
MASS_MARGIN = number(
    "mass_margin_kg",
    "Mass margin",
    "The delivered mass less the dry mass. Below zero, the budget does not close.",
    "kg",
)
MASSES = (LAUNCH_MASS.name, DELIVERED_MASS.name, MASS_MARGIN.name)  # of which more is better
COSTS = (DEPARTURE_DV, CAPTURE_DV, GRAVITY_LOSS, TOTAL_DV, LAUNCH_MASS, DELIVERED_MASS, MASS_MARGIN)

_REACHED = "latitude at which a lander can enter at the entry angle, on the target's equator."
MIN_LANDING_LATITUDE = number(
    "min_landing_latitude_deg", "Least latitude", f"The most southern {_REACHED}", "deg"
)
MAX_LANDING_LATITUDE = number(
    "max_landing_latitude_deg", "Greatest latitude", f"The most northern {_REACHED}", "deg"
)
LANDING_LATITUDES = (MIN_LANDING_LATITUDE, MAX_LANDING_LATITUDE)

MASS_NOTE = Column(
    "mass_note", "text", "Why no mass", "Which limit of the vehicle's curve the transfer is past."
)
BEST = Column("best", "text", "Best by", "What the transfer is the best at, among those of its type.")
OPPORTUNITY = Column("opportunity", "text", "Opportunity", "The name that generate gives to its catalog.")
FILE = Column("file", "text", "File", "The file that was written.")
TABLE = Column("table", "text", "Table", "The table that was exported.")


TURN = number("turn_deg", "Turn", "Between the incoming and the outgoing excess velocity.", "deg", "θ")
