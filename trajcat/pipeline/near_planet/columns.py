"""The columns that `brake`, `parking`, `orbit-change` and `escape` print."""

from trajcat.columns.costs import TURN
from trajcat.columns.types import Column, number

PLANET = Column("planet", "text", "Planet", "The body at the centre.")
VINF = number("vinf_km_s", "Excess speed", "The speed far from the planet.", "km/s", "V∞")
SAVING = number(
    "saving_km_s",
    "Saving",
    "The Δv saved, compared with a low circular parking orbit or with a direct escape.",
    "km/s",
)
FLYABLE = Column(
    "flyable",
    "boolean",
    "Flyable",
    "False for a theoretical limit that no real flight reaches, or if a trip's stay is too short.",
)
PERIAPSIS = number("periapsis_km", "Periapsis", "The orbit's least distance from the centre.", "km")
APOAPSIS = number("apoapsis_km", "Apoapsis", "The orbit's greatest distance from the centre.", "km")

# Braking
ALTITUDE = number("altitude_km", "Altitude", "The height of the orbit's lowest point.", "km")
APOAPSIS_ALTITUDE = number(
    "apoapsis_altitude_km", "Apoapsis altitude", "The height of the final orbit's highest point.", "km"
)
ISP = number("isp_s", "Isp", "The engine's specific impulse.", "s")
THRUST_TO_WEIGHT = number(
    "thrust_to_weight", "Thrust to weight", "The thrust over the craft's weight on Earth, at ignition."
)
CHARACTERISTIC_DV = number(
    "characteristic_dv_km_s",
    "Characteristic Δv",
    "The exhaust speed times the log of the mass ratio.",
    "km/s",
)
BURN_TIME = number("burn_time_s", "Burn time", "From ignition to burnout.", "s")
IGNITION_ALTITUDE = number("ignition_altitude_km", "Ignition altitude", "Where the burn starts.", "km")
IGNITION_PATH_ANGLE = number(
    "ignition_path_angle_deg",
    "Ignition path angle",
    "The angle of the velocity above the horizontal, at ignition.",
    "deg",
)
CENTRAL_ANGLE = number(
    "central_angle_deg", "Central angle", "The angle swept about the planet during the burn.", "deg"
)
MASS_RATIO = number("mass_ratio", "Mass ratio", "The mass at ignition over that at burnout.")
BURNOUT_ANOMALY = number(
    "burnout_anomaly_deg", "Burnout anomaly", "How far past the final orbit's periapsis the burn ends.", "deg"
)

# Parking orbits
DEPARTURE_VINF = number(
    "departure_vinf_km_s", "Departure speed", "The excess speed on leaving the target.", "km/s", "V∞,3"
)
SIGMA = number("sigma_deg", "σ", "The part of the turn that gravity leaves to the parking orbit.", "deg", "σ")
SCHEME = Column("scheme", "text", "Scheme", "The kind of parking orbit; rendezvous at a small body.")
LEAST_STAY = number("least_stay_days", "Least stay", "The shortest stay that the scheme needs.", "days")
DV = number("dv_km_s", "Δv", "All burns of a parking scheme.", "km/s")
BURN_COUNT = Column("burn_count", "small", "Burns", "How many burns the scheme has.")
ARRIVAL_BURN = number("arrival_burn_km_s", "Arrival burn", "The burn into the parking orbit.", "km/s")
BETWEEN_BURNS = number(
    "between_burns_km_s",
    "Other burns",
    "All other burns, which turn or reshape the parking orbit during the stay.",
    "km/s",
)
DEPARTURE_BURN = number("departure_burn_km_s", "Departure burn", "The burn out of the parking orbit.", "km/s")
TWIST = number("twist_deg", "Twist", "How far the parking ellipse is turned about its long axis.", "deg", "ω")
ARRIVAL_ANOMALY = number(
    "arrival_anomaly_deg", "Arrival anomaly", "The arrival burn's true anomaly on the parking orbit.", "deg"
)
ARRIVAL_PITCH = number(
    "arrival_pitch_deg", "Arrival pitch", "The arrival burn's angle above the forward horizontal.", "deg"
)
DEPARTURE_ANOMALY = number(
    "departure_anomaly_deg",
    "Departure anomaly",
    "The departure burn's true anomaly on the parking orbit.",
    "deg",
)
DEPARTURE_PITCH = number(
    "departure_pitch_deg",
    "Departure pitch",
    "The departure burn's angle above the forward horizontal.",
    "deg",
)
PERIAPSIS_RADII = number(
    "periapsis_radii", "Periapsis", "The least distance allowed from the planet's centre.", "planet radii"
)
APOAPSIS_RADII = number(
    "apoapsis_radii", "Apoapsis", "The parking ellipse's greatest distance from the centre.", "planet radii"
)

# Orbit changes and escape
METHOD = Column("method", "text", "Method", "The kind of transfer between the two orbits.")
FIRST_BURN = number("first_burn_km_s", "First burn", "The burn out of the first orbit.", "km/s")
APOAPSIS_BURN = number("apoapsis_burn_km_s", "Apoapsis burn", "The burn at the far apoapsis.", "km/s")
LAST_BURN = number("last_burn_km_s", "Last burn", "The burn into the final orbit.", "km/s")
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
PARKING_RADIUS = number(
    "parking_radius_km", "Parking radius", "The radius of the circular orbit at the start.", "km"
)
DIRECT_DV = number("direct_dv_km_s", "Direct Δv", "The escape burn with no swing-by.", "km/s")
SWING_BY_DV = number("swing_by_dv_km_s", "Swing-by Δv", "The escape burn by way of the moon.", "km/s")
TIME_TO_MOON = number("time_to_moon_hours", "Time to moon", "From the burn to the swing-by.", "hours")
HOHMANN_SAVING = number(
    "hohmann_saving_km_s", "Saving on Hohmann", "Hohmann's total Δv less this one.", "km/s"
)
START_RADIUS = number("start_radius_km", "First radius", "The radius of the first circular orbit.", "km")
END_RADIUS = number("end_radius_km", "Final radius", "The radius of the final circular orbit.", "km")
START_ALTITUDE = number(
    "start_altitude_km", "First altitude", "The height of the orbit about the first planet.", "km"
)
END_ALTITUDE = number(
    "end_altitude_km", "Final altitude", "The height of the orbit about the second planet.", "km"
)
FAR_APOAPSIS = number(
    "far_apoapsis_km", "Far apoapsis", "How far from the centre a transfer of three burns goes.", "km"
)
FAST_FACTOR = number("fast_factor", "Fast factor", "The fast ellipse's major axis over that of Hohmann's.")
LEAST_MOON_PERIAPSIS = number(
    "least_moon_periapsis_km", "Lowest pass", "The least distance allowed from the moon's centre.", "km"
)
ESCAPE_VINF = number("escape_vinf_km_s", "Escape V∞", "The excess speed on leaving the first planet.", "km/s")
ESCAPE_HALF_TURN = number(
    "escape_half_turn_deg", "Escape half turn", "How far the path bends after the first burn.", "deg"
)
ESCAPE_OFFSET = number(
    "escape_offset_km", "Escape offset", "From the first planet's centre to the asymptote.", "km", "Δ1"
)
CAPTURE_VINF = number(
    "capture_vinf_km_s", "Capture V∞", "The excess speed on reaching the second planet.", "km/s"
)
CAPTURE_HALF_TURN = number(
    "capture_half_turn_deg", "Capture half turn", "How far the path bends before the last burn.", "deg"
)
CAPTURE_OFFSET = number(
    "capture_offset_km", "Capture offset", "From the second planet's centre to the asymptote.", "km", "Δ2"
)

# A paper's own constants
PLANET_GM = number("planet_gm_km3_s2", "GM", "The central body's gravitational parameter.", "km³/s²")
PLANET_RADIUS = number("planet_radius_km", "Planet radius", "The central body's radius.", "km")
MOON_GM = number("moon_gm_km3_s2", "Moon GM", "The moon's gravitational parameter.", "km³/s²")
MOON_RADIUS = number("moon_radius_km", "Moon radius", "The radius of the moon that is passed.", "km")
MOON_DISTANCE = number("moon_distance_km", "Moon distance", "The radius of the moon's orbit.", "km")

# The column of each option that a sweep can vary.
SWEPT = {
    "gm": PLANET_GM.name,
    "planet_radius": PLANET_RADIUS.name,
    "moon_gm": MOON_GM.name,
    "moon_radius": MOON_RADIUS.name,
    "moon_distance": MOON_DISTANCE.name,
    "apoapsis_altitude": APOAPSIS_ALTITUDE.name,
    "altitude": ALTITUDE.name,
    "isp": ISP.name,
    "thrust_to_weight": THRUST_TO_WEIGHT.name,
    "vinf": VINF.name,
    "radius": PARKING_RADIUS.name,
    "apoapsis_radii": APOAPSIS_RADII.name,
    "periapsis_radii": PERIAPSIS_RADII.name,
    "trip_time": "total_days",
    "arrival_vinf": "arrival_vinf_km_s",
    "departure_vinf": DEPARTURE_VINF.name,
    "turn": TURN.name,
    "fast_factor": FAST_FACTOR.name,
    "apoapsis": FAR_APOAPSIS.name,
    "start": START_RADIUS.name,
    "end": END_RADIUS.name,
    "start_altitude": START_ALTITUDE.name,
    "end_altitude": END_ALTITUDE.name,
    "moon_periapsis": LEAST_MOON_PERIAPSIS.name,
}
