"""The columns that `brake`, `parking`, `orbit-change` and `escape` print."""

from trajcat.db.registry.types import Column


def number(name: str, label: str, meaning: str, unit: str = "", symbol: str = "") -> Column:
    return Column(name, "float", label, meaning, unit, symbol)


PLANET = Column("planet", "text", "Planet", "The body at the centre.")
VINF = number("vinf_km_s", "Excess speed", "The speed far from the planet.", "km/s", "V∞")
SAVING = number(
    "saving_km_s",
    "Saving",
    "The Δv saved on the plain way: a low circular orbit, or a direct escape.",
    "km/s",
)
FLYABLE = Column("flyable", "boolean", "Flyable", "False for a bound, which no real flight reaches.")
PERIAPSIS = number("periapsis_km", "Periapsis", "The orbit's least distance from the centre.", "km")
APOAPSIS = number("apoapsis_km", "Apoapsis", "The orbit's greatest distance from the centre.", "km")

# Braking
ALTITUDE = number("altitude_km", "Altitude", "Of the final orbit's periapsis.", "km")
APOAPSIS_ALTITUDE = number("apoapsis_altitude_km", "Apoapsis altitude", "Of the final orbit.", "km")
ISP = number("isp_s", "Isp", "The engine's specific impulse.", "s")
THRUST_TO_WEIGHT = number("thrust_to_weight", "Thrust to weight", "At ignition, in Earth weight.")
CHARACTERISTIC_DV = number(
    "characteristic_dv_km_s",
    "Characteristic Δv",
    "The exhaust speed times the log of the mass ratio.",
    "km/s",
)
BURN_TIME = number("burn_time_s", "Burn time", "From ignition to burnout.", "s")
IGNITION_ALTITUDE = number("ignition_altitude_km", "Ignition altitude", "Where the burn starts.", "km")
IGNITION_PATH_ANGLE = number(
    "ignition_path_angle_deg", "Ignition path angle", "Of the velocity above the horizontal.", "deg"
)
CENTRAL_ANGLE = number("central_angle_deg", "Central angle", "Swept about the planet in the burn.", "deg")
MASS_RATIO = number("mass_ratio", "Mass ratio", "The mass at ignition over that at burnout.")

# Parking orbits
DEPARTURE_VINF = number(
    "departure_vinf_km_s", "Departure speed", "The excess speed on leaving the target.", "km/s", "V∞,3"
)
TURN = number("turn_deg", "Turn", "Between the incoming and the outgoing excess velocity.", "deg", "θ")
SIGMA = number("sigma_deg", "σ", "The part of the turn that gravity leaves to the parking orbit.", "deg", "σ")
SCHEME = Column("scheme", "text", "Scheme", "The kind of parking orbit; rendezvous at a small body.")
LEAST_STAY = number("least_stay_days", "Least stay", "The shortest stay that the scheme needs.", "days")
DV = number("dv_km_s", "Δv", "All burns of a parking scheme.", "km/s")
BURN_COUNT = Column("burn_count", "small", "Burns", "How many burns the scheme has.")
ARRIVAL_BURN = number("arrival_burn_km_s", "Arrival burn", "Into the parking orbit.", "km/s")
BETWEEN_BURNS = number(
    "between_burns_km_s", "Other burns", "The twist, the turn, or two equal burns at apoapsis.", "km/s"
)
DEPARTURE_BURN = number("departure_burn_km_s", "Departure burn", "Out of the parking orbit.", "km/s")
TWIST = number("twist_deg", "Twist", "Of the ellipse about its line of apsides.", "deg", "ω")
ARRIVAL_ANOMALY = number(
    "arrival_anomaly_deg", "Arrival anomaly", "The arrival burn's true anomaly on the parking orbit.", "deg"
)
ARRIVAL_PITCH = number(
    "arrival_pitch_deg", "Arrival pitch", "Of the arrival burn, above the forward horizontal.", "deg"
)
DEPARTURE_ANOMALY = number(
    "departure_anomaly_deg",
    "Departure anomaly",
    "The departure burn's true anomaly on the parking orbit.",
    "deg",
)
DEPARTURE_PITCH = number(
    "departure_pitch_deg", "Departure pitch", "Of the departure burn, above the forward horizontal.", "deg"
)

# Orbit changes and escape
METHOD = Column("method", "text", "Method", "The kind of transfer between the two orbits.")
FIRST_BURN = number("first_burn_km_s", "First burn", "Out of the first orbit.", "km/s")
APOAPSIS_BURN = number("apoapsis_burn_km_s", "Apoapsis burn", "At the far apoapsis.", "km/s")
LAST_BURN = number("last_burn_km_s", "Last burn", "Into the final orbit.", "km/s")
TRANSFER_TIME = number(
    "transfer_time_hours", "Time", "From the first burn to the last; empty if endless.", "hours"
)
MOON_PERIAPSIS = number(
    "moon_periapsis_km", "Moon periapsis", "The swing-by's least distance from the moon's centre.", "km"
)
HALF_TURN = number(
    "half_turn_deg", "Half turn", "Half the angle by which the moon bends the path.", "deg", "δ"
)
NOTE = Column("note", "text", "Note", "Why the row is empty.")
PARKING_RADIUS = number("parking_radius_km", "Parking radius", "Of the circular orbit that is left.", "km")
DIRECT_DV = number("direct_dv_km_s", "Direct Δv", "The escape burn with no swing-by.", "km/s")
SWING_BY_DV = number("swing_by_dv_km_s", "Swing-by Δv", "The escape burn by way of the moon.", "km/s")
TIME_TO_MOON = number("time_to_moon_hours", "Time to moon", "From the burn to the swing-by.", "hours")
