"""Where a body is, and how it moves."""

from trajcat.db.registry.types import Column

DATE = Column("date", "date", "Date", "The date of the state.", "TDB")
STATE = (
    *(Column(f"{axis}_km", "float", axis, f"Position along {axis}.", "km") for axis in "xyz"),
    *(Column(f"v{axis}_km_s", "float", f"v{axis}", f"Velocity along {axis}.", "km/s") for axis in "xyz"),
)
