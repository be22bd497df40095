"""Each option once. The command line, the docstrings, the manual's reference and all messages read this.

An argument takes the option that has its name in capitals. Where the name means something else in one
command, that command names a variant. A default is given here if it is needed in more than one place.
"""

from dataclasses import dataclass, replace
from typing import Any

# Unicode sets these two apart for a program's own use. `spelling` replaces what lies between them.
OPEN, CLOSE = "\ufdd0", "\ufdd1"


@dataclass(frozen=True)
class Option:
    name: str
    help: str
    unit: str = ""
    form: str = ""  # how a value is typed, where its unit does not say
    default: Any = None
    otherwise: str = ""  # what holds if it is None
    flags: tuple[str, ...] = ()  # where they do not follow from the name
    off_flag: str = ""
    stepped_by: str = ""  # of a range: the option that an evenly spaced array sets too
    is_path: bool = False
    is_catalog: bool = False  # whether it names a stored one
    is_repeatable: bool = False
    panel: str | None = None  # its heading in --help

    @property
    def flag(self) -> str:
        return self.flags[0] if self.flags else f"--{self.name.replace('_', '-')}"

    def but(self, help: str = "", **changes: Any) -> "Option":
        return replace(self, help=help or self.help, **changes)

    def __str__(self) -> str:
        """A mention in a message, which each front end spells in its own way."""
        return f"{OPEN}{self.name}{CLOSE}"

    def __call__(self, value: object) -> str:
        """A mention with a value."""
        literal = f'"{value}"' if isinstance(value, str) else value
        return f"{OPEN}{self.name}={literal}{CLOSE}"


def named(name: str) -> Option:
    option: Option = globals().get(name.upper()) or Option(name, "")
    return option


# fmt: off
_RANGE, _LIST = "A..B", "A,B,…"
_BODIES, _CRAFT, _CONSTANTS = "Bodies and frame", "Launch vehicle and capture", "Other constants"
_ASCENT, _ELLIPSE = "Ascent (the defaults are an example)", "Dispersion ellipse"
_VIABLE = "Viable transfers (with no limit: total Δv to 12 km/s)"

# Bodies and dates
TARGET = Option("target", "The body to go to: a planet, emb (the Earth-Moon barycentre), or a body of your own files.")
LAUNCH_DATE = Option("launch_date", "The launch date.", "TDB")
ARRIVAL_DATE = Option("arrival_date", "The arrival date.", "TDB")
ORIGIN = Option("origin", "The body to leave from.", "", "BODY", "earth", flags=("--from",), panel=_BODIES)
FRAME = Option("frame", "The axes that angles are measured on: j2000, or of-date for the equator and ecliptic "
               "of each date.", "", "AXES", "j2000", panel=_BODIES)
KERNEL = Option("kernel", "An SPK file (.bsp) or a meta-kernel. Its bodies are added to those of DE440, "
                "or replace them.", is_path=True, is_repeatable=True, panel=_BODIES)
ELEMENTS = Option("elements", "A file of comet or asteroid orbits or of state vectors, such as one saved "
                  "from JPL Horizons.", is_path=True, is_repeatable=True, panel=_BODIES)
VECTOR_AXES = Option("vector_axes", "The axes of state vectors whose file does not state them.", "", "icrf|ecliptic",
                     panel=_BODIES)
VECTOR_CENTRE = Option("vector_centre", "The centre of state vectors whose file does not state it: sun, ssb (the solar "
                       "system's barycentre), a planet or moon.", "", "sun|ssb|BODY", panel=_BODIES)
YEAR = Option("year", "Take the first launch opportunity in or after this year.")
YEARS = Option("years", "A year, or a range such as 2026..2060.")

# Grids
LAUNCH = Option("launch", "The range of launch dates.", "TDB", _RANGE, stepped_by="step")
FLIGHT = Option("flight", "The range of flight times.", "days", _RANGE, stepped_by="flight_step")
STEP = Option("step", "The step between launch dates.", "days", default=1.0)
FLIGHT_STEP = Option("flight_step", "The step between flight times, or between arrival dates.", "days", default=1.0)
MAX_C3 = Option("max_c3", "Leave out transfers whose launch energy, C3, is above this.", "km²/s²")
C3_LEVELS = Option("c3_levels", "The values of C3 at which the table constant_energy follows its contours.", "km²/s²",
                   _LIST, otherwise="round values")
REVOLUTIONS = Option("revolutions", "Add transfers of up to this many whole turns about the Sun.", default=0)
DSM = Option("dsm", "Use the catalog's broken-plane transfers, which may make one deep-space manoeuvre (DSM).",
             default=False)
STORED_DSM = DSM.but("For each pair of dates, also store the best transfer with one burn in deep space. Any capture "
                     "that is given counts in its cost.")

# The database and files
DB = Option("db", "The database: a file or a URL.", "", "FILE|URL", otherwise="TRAJCAT_DB, else trajcat.duckdb")
NAME = Option("name", "The name of a stored catalog.", is_catalog=True)
NEW_NAME = NAME.but("The name to store it under.", form="NAME", otherwise="one made from the request",
                    is_catalog=False)
ANY_NAME = NAME.but(otherwise="all of them")
REPLACE = Option("replace", "Rebuild the catalog if one is already stored under that name.")
PREFECT = Option("prefect", "Run the work as a Prefect flow.")
BACKUP = Option("backup", "First keep a copy of a database file, beside it.", default=True, off_flag="--no-backup")
ALL = Option("all", "Also list the unfinished catalogs, and give the size of every catalog.")
UNFINISHED = Option("unfinished", "Remove only what an unfinished run left under that name.")
QUERY = Option("query", "One SQL query that only reads.")
FILE = Option("file", "The file to write: .csv, .json, .parquet or .xlsx; or .ecsv, .fits or .vot, which keep the "
              "units.", is_path=True)
TABLE = Option("table", "Which of the catalog's tables to write, such as minimum_energy.", "", "NAME",
               otherwise="its main one")
OUTPUT = Option("output", "Also write the rows to a file, in any format of export.", is_path=True)
PICTURE_OR_TABLE = OUTPUT.but("Also write a file: a picture (.png, .svg or .pdf), or the rows in any format of export.")

# Choosing
REQUIRE = Option("require", "Keep only what is within this limit on a column, such as dla_deg=-28.5..28.5.", "",
                 "COLUMN=A..B", is_repeatable=True)
RANK = Option("rank", "The column to rank by. The least value is best, but for a mass the greatest.", "", "COLUMN",
              otherwise="the delivered mass, else the launch mass, else the total Δv if there are burns, else C3")
MINIMA_RANK = RANK.but(otherwise=f"{RANK.otherwise}; or launch_date if daily")
REVERSE = Option("reverse", "Rank the other way.", default=False)
TOP = Option("top", "How many rows to give.", default=10, otherwise="all")
TOP_PERIODS = TOP.but("How many periods to give.")
DAILY = Option("daily", "Give the cheapest transfer of each launch date.")
PERIOD_DAILY = DAILY.but("Give a row for each day of a period, in place of one row for the whole period.",
                         off_flag="--summary", otherwise="daily if a length is given")
PERIOD_DAYS = 21  # where one period is needed and none is named
LENGTH = Option("length", "The length of the launch period, from its first launch date to its last.", "days",
                otherwise=str(PERIOD_DAYS))
LENGTHS = LENGTH.but(otherwise="15, 30, 45 and 60")
TRANSFER_TYPE = Option("transfer_type", "Use only transfers of this type: 1 goes less than 180° round the Sun, 2 goes "
                       "180° to 360°, and so on.", flags=("--type",))
RANGES_LENGTH = LENGTH.but("Give only the period of this length: 15, 30, 45 or 60.", otherwise="all four")
PARAMETERS = Option("parameters", "Which of the 18 trajectory parameters to give, or all.", "", _LIST,
                    "flight_time_days,earth_distance_au,arrival_vinf_km_s,dla_deg")  # TR 32-77's Tables 3-2 to 3-4
FIXED_ARRIVAL = Option("fixed_arrival", "Make all days of the launch period arrive on one date.", default=False)
VEHICLE = Option("vehicle", "A launch vehicle, such as vulcan-vc2, or a CSV file of its mass against C3.", "",
                 "NAME|FILE", panel=_CRAFT)
CAPTURE_ALTITUDE = Option("capture_altitude", "On arrival, capture into an orbit with its periapsis at this altitude.",
                          "km", panel=_CRAFT)
CAPTURE_APOAPSIS = Option("capture_apoapsis", "The capture orbit's apoapsis, as an altitude above the surface.", "km",
                          otherwise="a circle", panel=_CRAFT)
CAPTURE_PERIOD = Option("capture_period", "The capture orbit's period, in place of its apoapsis.", "hours",
                        panel=_CRAFT)
ISP = Option("isp", "The capture engine's specific impulse.", "s", panel=_CRAFT)
THRUST_TO_WEIGHT = Option("thrust_to_weight", "The capture engine's thrust over the probe's Earth weight at ignition. "
                          "Giving it adds gravity losses.", panel=_CRAFT)

# Launch and approach
CATALOG = Option("catalog", "In place of a target and dates, use each day of this catalog's best launch period.",
                 form="NAME", is_catalog=True)
BRANCH = Option("branch", "Which of the two transfers of type 3 or above: 1 has the shorter orbital period, and "
                "2 the longer.")
STORE = Option("store", "With a catalog, also keep the rows in the database.", default=True, off_flag="--no-store")
SITE = Option("site", "The launch site as a map gives it, such as 28.583N,80.583W; or cape-canaveral, kourou, "
              "baikonur, tanegashima, wenchang, sriharikota or vandenberg.", "deg", "LAT,LON|NAME")
AZIMUTH = Option("azimuth", "The launch azimuth, east of north. One value gives the liftoff times, and a range gives "
                 "the daily windows.", "deg", "A|A..B", stepped_by="azimuth_step")
AZIMUTH_STEP = Option("azimuth_step", "Give the liftoff times at this step through the range of azimuths, in place of "
                      "the daily windows.", "deg")
ALTITUDE = Option("altitude", "The altitude of the parking orbit, which is also that of the "
                  "escape hyperbola's perigee.", "km", "", 185.0, panel=_ASCENT)
FIRST_BURN_TIME = Option("first_burn_time", "The time from liftoff to the parking orbit.", "s", "", 500.0,
                         panel=_ASCENT)
FIRST_BURN_ARC = Option("first_burn_arc", "The angle round the Earth that the first burn covers.", "deg", "", 17.0,
                        panel=_ASCENT)
SECOND_BURN_TIME = Option("second_burn_time", "The time from the second ignition to injection.", "s", "", 400.0,
                          panel=_ASCENT)
SECOND_BURN_ARC = Option("second_burn_arc", "The angle round the Earth that the second burn covers.", "deg", "", 25.0,
                         panel=_ASCENT)
INJECTION_ANOMALY = Option("injection_anomaly", "The true anomaly on the escape hyperbola at injection.", "deg", "",
                           12.0, panel=_ASCENT)
PERIAPSIS_RADII = Option("periapsis_radii", "The lowest periapsis, from the planet's centre.", "planet radii", "N", 1.1)
AIM_RADII = PERIAPSIS_RADII.but("The periapsis to aim for, from the target's centre.",
                                otherwise=f"the capture's, else {PERIAPSIS_RADII.default}")
AIM_ALTITUDE = ALTITUDE.but("The periapsis to aim for, as an altitude above the surface, in place of one in radii.",
                            panel=None)
INCLINATION = Option("inclination", "Give the aim points for this inclination to the target's equator.", "deg")
MASS = Option("mass", "The probe's mass, for solar pressure.", "kg")
AREA = Option("area", "The area of the probe that faces the Sun.", "m²")
REFLECTIVITY = Option("reflectivity", "The share of sunlight that the probe reflects: 1 for a mirror, and 0 if "
                      "it is black.")
AU_ERROR = Option("au_error", "How much longer the astronomical unit is than was assumed.", "km")
SIGMA_C3 = Option("sigma_c3", "The 1-σ error in C3.", "km²/s²", default=0.0, panel=_ELLIPSE)
SIGMA_DLA = Option("sigma_dla", "The 1-σ error in the launch asymptote's declination.", "deg", "", 0.0, panel=_ELLIPSE)
SIGMA_RLA = Option("sigma_rla", "The 1-σ error in the launch asymptote's right ascension.", "deg", "", 0.0,
                   panel=_ELLIPSE)

# Flights
_AIM, _START, _FORCES, _FILES = "Aim", "Departure", "Forces", "Files"
B_ANGLE = Option("b_angle", "The angle of the aim point in the B-plane, from its T axis toward its R axis.", "deg",
                 otherwise="0", panel=_AIM)
FLOWN_INCLINATION = INCLINATION.but("The inclination to the target's equator to aim for, in place of an angle "
                                    "in the B-plane.", panel=_AIM)
SIDE = Option("side", "With an inclination, the side of the target on which to pass.", "", "northern|southern",
              "northern", panel=_AIM)
PARKING_ALTITUDE = Option("parking_altitude", ALTITUDE.help, "km", "", ALTITUDE.default, panel=_START)
PARKING_INCLINATION = Option("parking_inclination", "The parking orbit's inclination to the equator of the ICRF.",
                             "deg", otherwise="28.5, or the least that reaches the declination", panel=_START)
PLANE = Option("plane", "Which of the two parking orbits of that inclination to use; or, from a site, which of the "
               "day's two liftoffs.", "", "ascending|descending", "ascending", panel=_START)
FLOWN_SITE = SITE.but("Lift off from this site, a name or 28.583N,80.583W, in place of giving the "
                      "parking orbit's inclination.", panel=_START)
FLOWN_AZIMUTH = Option("azimuth", "The site's launch azimuth, east of north.", "deg", "", 90.0, "90", panel=_START)
J2 = Option("j2", "Include the Earth's oblateness.", default=True, off_flag="--no-j2", panel=_FORCES)
SUNLIT_MASS = MASS.but("The probe's mass. With its area, it adds the pressure of sunlight.", panel=_FORCES)
SUNLIT_AREA = AREA.but(panel=_FORCES)
SUNLIT_REFLECTIVITY = REFLECTIVITY.but(otherwise="1", panel=_FORCES)
PATH_OUTPUT = OUTPUT.but("Also write the path, as .bsp or .oem; a picture, as .png, .svg or .pdf; or the rows, in any "
                         "format of export.", panel=_FILES)
NAIF_ID = Option("naif_id", "The probe's NAIF id in a .bsp file. It must be negative.", default=-999, panel=_FILES)
OEM_DIALECT = Option("oem_dialect", "The form of an .oem file: ccsds for version 2.0 of the standard, or gmat for the "
                     "form that GMAT reads.", "", "ccsds|gmat", "ccsds", panel=_FILES)

# Near a planet
_SWEEP = "A,B|A..B"
PLANET = Option("planet", "The planet's name.")
ORBITED = PLANET.but("The body that the orbits go round: a planet, or the sun.")
DRAW = Option("draw", "The columns that the picture shows.", "", _LIST, otherwise="the chief ones")
VINF = Option("vinf", "The hyperbolic excess speed, V∞.", "km/s", _SWEEP)
ISPS = ISP.but("The engine's specific impulse.", form=_SWEEP, panel=None)
THRUSTS = THRUST_TO_WEIGHT.but("The engine's thrust over the probe's Earth weight at ignition.", form=_SWEEP,
                               panel=None)
ALTITUDES = ALTITUDE.but("The final orbit's periapsis, as an altitude above the surface.", form=_SWEEP, panel=None)
APOAPSIS_ALTITUDE = Option("apoapsis_altitude", "The final orbit's apoapsis, as an altitude above the surface.", "km",
                           _SWEEP, otherwise="a circle")
BURNOUT = Option("burnout", "End the burn where it costs least, or at periapsis.", "", "best|periapsis", "best")
ARRIVAL_VINF = Option("arrival_vinf", "The excess speed on arrival.", "km/s", _SWEEP)
DEPARTURE_VINF = Option("departure_vinf", "The excess speed on departure.", "km/s", _SWEEP)
TURN = Option("turn", "The angle between the two excess velocities.", "deg", _SWEEP)
ELLIPSE_RADII = 55.0  # TN D-3220's
APOAPSIS_RADII = Option("apoapsis_radii", "The parking ellipse's apoapsis, from the centre.", "planet radii", "N",
                        otherwise=f"{ELLIPSE_RADII:g}, or the sphere of influence if that is less")
SWEPT_PERIAPSIS_RADII = PERIAPSIS_RADII.but(form=_SWEEP, default=None,
                                            otherwise=f"the catalog's, else {PERIAPSIS_RADII.default}")
SWEPT_APOAPSIS_RADII = APOAPSIS_RADII.but(form=_SWEEP)
SCHEME = Option("scheme", "Compare only these parking schemes.", "", _LIST, otherwise="all")
TRIPS = CATALOG.but("In place of the speeds and the turn, use this catalog's cheapest round trip of each duration.")
TRIP_TIME = Option("trip_time", "With a catalog, use only the round trips that take this long.", "days", _SWEEP,
                   otherwise="all")
START = Option("start", "The first orbit's radius, not its altitude; or, about the sun, a planet.", "km", _SWEEP)
END = Option("end", "The final orbit's radius, not its altitude; or, about the sun, a planet.", "km", _SWEEP)
START_ALTITUDE = Option("start_altitude", "If the start is a planet, the altitude of the circular orbit about it.",
                        "km", _SWEEP, otherwise=f"{ALTITUDE.default:g}")
END_ALTITUDE = Option("end_altitude", "If the end is a planet, the altitude of the circular orbit about it.", "km",
                      _SWEEP, otherwise=START_ALTITUDE.otherwise)
METHOD = Option("method", "Compare only these methods.", "", _LIST, otherwise="all")
ABOUT_MOON = Option("about_moon", "End in an orbit about the moon, not about the planet.")
APOAPSIS = Option("apoapsis", "The far apoapsis, as a radius from the centre and not an altitude.", "km", _SWEEP,
                  otherwise="the sphere of influence")
FAST_FACTOR = Option("fast_factor", "The major axis of the fast ellipse over that of the Hohmann ellipse.", "", _SWEEP,
                     2.0)
RADIUS = Option("radius", "The parking orbit's radius, not its altitude.", "km", _SWEEP,
                otherwise=f"{ALTITUDE.default:g} km above the surface")
MOON_PERIAPSIS = Option("moon_periapsis", "The closest approach to the moon, from its centre and not as an altitude.",
                        "km", _SWEEP, otherwise="100 km above its surface")
GM = Option("gm", "The planet's gravitational parameter, GM.", "km³/s²", otherwise="that of DE440", panel=_CONSTANTS)
PLANET_RADIUS = Option("planet_radius", "The planet's radius.", "km", otherwise="the IAU's", panel=_CONSTANTS)
SWEPT_GM = GM.but(form=_SWEEP)
SWEPT_PLANET_RADIUS = PLANET_RADIUS.but(form=_SWEEP)
MOON_GM = Option("moon_gm", "The moon's gravitational parameter, GM.", "km³/s²", _SWEEP, otherwise="our Moon's",
                 panel=_CONSTANTS)
MOON_RADIUS = Option("moon_radius", "The moon's radius.", "km", _SWEEP, otherwise="our Moon's", panel=_CONSTANTS)
MOON_DISTANCE = Option("moon_distance", "The radius of the moon's orbit.", "km", _SWEEP, otherwise="our Moon's",
                       panel=_CONSTANTS)

# Round trips
OUTBOUND = Option("outbound", "The range of flight times to the target.", "days", _RANGE, stepped_by="step")
STAY = Option("stay", "The range of stays at the target.", "days", _RANGE, stepped_by="step")
INBOUND = Option("inbound", "The range of flight times back home.", "days", _RANGE, stepped_by="step")
TRIP_STEP = STEP.but("The step of the launch dates, both flight times and the stay.", default=10.0)
PARKING = Option("parking", "How to park at the target: a scheme of the command parking, or best to choose one "
                 "for each trip.", "", "SCHEME", "best")
MAX_DAYS = Option("max_days", "The longest that the whole trip may take.", "days")
MAX_ENTRY_SPEED = Option("max_entry_speed", "Brake to this speed before entry at home.", "km/s")
DEPARTURE_ALTITUDE = Option("departure_altitude", "The altitude of the circular orbit that the trip starts from.", "km",
                            "", ALTITUDE.default)
TRIP_REQUIRE = REQUIRE.but("Search only within this limit, such as dla_deg=-28.5..28.5.")

# Flybys and surveys
VIA = Option("via", "The planet to fly by.", form="PLANET")
TRIP_VIA = VIA.but("Let each leg pass this planet, where that is cheaper.", otherwise="direct legs only")
VIA_STEP = Option("via_step", "The step between the dates of a flyby.", "days", default=1.0)
FIRST_LEG = Option("first_leg", "The range of times from launch to the flyby.", "days", _RANGE, stepped_by="step")
SECOND_LEG = Option("second_leg", "The range of times from the flyby to arrival.", "days", _RANGE, stepped_by="step")
FLYBY_STEP = STEP.but("The step between all dates.")
MIN_PERIAPSIS = Option("min_periapsis", "The closest flyby allowed, from the planet's centre.", "planet radii", "N",
                       1.05)
FLYBY_RANK = RANK.but(otherwise="the delivered mass, else the launch mass, else the total Δv")
SURVEY_RANK = RANK.but("Rank by c3_km2_s2, arrival_vinf_km_s or total_dv_km_s.", default="total_dv_km_s")
SURVEY_ELEMENTS = ELEMENTS.but(flags=(ELEMENTS.flag,), panel=None)
SURVEY_REQUIRE = REQUIRE.but("Survey only the bodies within this limit on an orbital element, such as e=..0.3.",
                             form="ELEMENT=A..B")
SURVEY_MAX_C3 = MAX_C3.but(panel=_VIABLE)
MAX_ARRIVAL_VINF = Option("max_arrival_vinf", "Leave out transfers whose excess speed on arrival is above this.",
                          "km/s", panel=_VIABLE)
MAX_DV = Option("max_dv", "Leave out transfers whose total Δv is above this.", "km/s", panel=_VIABLE)

# Tours
_ROUTE, _LIMITS, _PASSES = "Sequence and legs", "Limits", "Lowest flybys"
_SUITED = "to suit the bodies"
TOUR_YEAR = YEAR.but("In place of a range of dates, launch on any day of this year.")
TOUR_VIA = VIA.but("The planets to choose the flybys from.", form=_LIST, panel=_ROUTE,
                   otherwise="Venus, the Earth, Mars and the giants on the way")
MAX_FLYBYS = Option("max_flybys", "The greatest number of flybys in a tour.", default=4, otherwise="4", panel=_ROUTE)
SEQUENCE = Option("sequence", "Fly by exactly these planets, in this order, in place of trying every sequence.", "",
                  _LIST, panel=_ROUTE)
TOUR_STEP = FLYBY_STEP.but(default=5.0)
LEG = Option("leg", "The range of flight times of every leg but the last.", "days", _RANGE, otherwise=_SUITED,
             panel=_ROUTE)
LAST_LEG = Option("last_leg", "The range of flight times of the last leg, to the target.", "days", _RANGE,
                  otherwise=_SUITED, panel=_ROUTE)
EACH_LEG = Option("each_leg", "With a sequence, a range of flight times for each of its legs.", "days", "A..B,C..D,…",
                  panel=_ROUTE)
LEG_REVOLUTIONS = REVOLUTIONS.but("The most whole turns about the Sun on one leg.", default=2, panel=_ROUTE)
RESONANCES = Option("resonances", "The resonant returns to a planet to try, as its turns about the Sun to the "
                    "probe's; or none.", "", "M:N,…", "1:1,2:1,3:1", panel=_ROUTE)
MAX_FLIGHT = Option("max_flight", "The longest flight time, from launch to arrival.", "days", otherwise=_SUITED,
                    panel=_LIMITS)
TOUR_MAX_C3 = MAX_C3.but("The greatest launch energy, C3.", default=40.0, panel=_LIMITS,
                         otherwise="40; 120 beyond Saturn; 200 with no flyby")
MAX_FLYBY_DV = Option("max_flyby_dv", "The greatest burn at one flyby.", "km/s", default=0.5, panel=_LIMITS)
MAX_FLYBY_VINF = Option("max_flyby_vinf", "The greatest excess speed at a flyby.", "km/s",
                        otherwise="20, plus that burn", panel=_LIMITS)
MAX_DSM = Option("max_dsm", "The greatest deep-space manoeuvre (DSM) on one leg; 0 for none.", "km/s", default=1.0,
                 panel=_LIMITS)
TOUR_MAX_DV = MAX_DV.but("The greatest total Δv.", otherwise=_SUITED, panel=_LIMITS)
TOUR_MAX_VINF = MAX_ARRIVAL_VINF.but("The greatest excess speed on arrival.", panel=_LIMITS)
TOUR_PERIAPSIS = MIN_PERIAPSIS.but(otherwise="clear of the air and the rings", panel=_PASSES)
MIN_ALTITUDE = Option("min_altitude", "The lowest altitude of a flyby: at one planet, as in venus=300, or at "
                      "all of them.", "km", "[BODY=]KM", is_repeatable=True, panel=_PASSES)
RENDEZVOUS = Option("rendezvous", "At a comet or asteroid, count the burn that matches its velocity.", default=False,
                    panel=_CRAFT)
POLISH = Option("polish", "Refine the dates of the best routes between the steps of the grid.", default=True,
                off_flag="--no-polish")
TOUR_REQUIRE = REQUIRE.but("Keep only tours within this limit, such as dla_deg=-28.5..28.5. A limit on dla_deg, on the "
                           "launch date or on anything that has its own option also guides the search.")
TOP_SEQUENCES = TOP.but("How many sequences to give.")
EVENTS = Option("events", "Each body of the route with its date, as in earth@2011-08-05. Between two, dsm or dsm@DATE "
                "adds a burn in deep space.", "TDB", is_repeatable=True)
TOUR_CATALOG = CATALOG.but("In place of events, show a route from this catalog of tours or flybys.")
TOUR = Option("tour", "In a catalog of tours, the number of the tour to use.", otherwise="the best")
BETWEEN = VIA.but("Flybys and burns on the way, in order, such as dsm,earth@2013-10-09.", form="BODY@DATE,…")
PATH_CATALOG = CATALOG.but("In place of a target and dates, use the best transfer or tour of this catalog.")
ROUTE_KERNEL = KERNEL.but("For a tour, the SPK files that its catalog was made with.")
ROUTE_ELEMENTS = ELEMENTS.but("For a tour, the files of orbits that its catalog was made with.")
EACH_EVENT = Option("each_event", "For a tour, give a row for each flyby and burn, with the patched conic's values "
                    "beside the flown ones.", default=False)

# Bare vectors
BODY = TARGET.but("The body: a planet, the sun, the moon, emb (the Earth-Moon barycentre), or one of your own files.")
AXES = Option("axes", "The axes: those of the ICRF, or of the ecliptic of J2000.", "", "icrf|ecliptic", "icrf")
CENTRE = Option("centre", "The point to count from: sun, ssb (the solar system's barycentre), or any body.", "",
                      "sun|ssb|BODY", "sun", flags=("--centre", "--center"))
DATES = Option("dates", "A range of dates, or one. In Python, a list or an array gives each of its dates.", "TDB",
               _RANGE)
STATE_STEP = STEP.but("The step between the dates of a range.")
PATH_STEP = STEP.but("The step between rows.")
PATH_TYPE = TRANSFER_TYPE.but("The transfer's type, if it makes whole turns about the Sun.")
R1_KM = Option("r1_km", "The first positions, from the centre of attraction, of shape (n, 3) or (3,).", "km")
R2_KM = Option("r2_km", "The second positions, in the same form as the first.", "km")
FLIGHT_S = Option("flight_s", "The flight times, of shape (n,), or one number.", "s")
CENTRAL_GM = GM.but("The GM of the centre of attraction. The default is the Sun's.", panel=None)
WHOLE_TURNS = REVOLUTIONS.but("How many whole turns the orbit makes on the way.")
LAMBERT_BRANCH = BRANCH.but("Which solution to give: 0 if there is no whole turn; else 1 for the shorter period, or 2 "
                            "for the longer.")
POLE = Option("pole", "The motion is prograde about this vector. Reverse it for the retrograde arc.", default=(0, 0, 1))
RESULT = Option("frame", "A DataFrame that a function or a query gave.")

# Plans and reports
PLAN = Option("plan", "A TOML file that lists catalogs. In Python, a dict of the same keys serves too.", is_path=True)
PLAN_FILE = PLAN.but("A TOML file that lists catalogs.")
PLAN_REPLACE = REPLACE.but("Also rebuild catalogs that are stored from other words.")
DRY_RUN = Option("dry_run", "Store nothing, and give each catalog's status and estimated size.")
DASK = Option("dask", "Solve on Dask: local for a worker on each core, or a scheduler's address.", "", "local|ADDRESS")
REPORT_OUTPUT = OUTPUT.but("The file to write: .html or .pdf.", otherwise="the catalog's name with .html")
REPORT_SITE = SITE.but("Add the daily launch windows from this site.")
REPORT_AZIMUTH = AZIMUTH.but("The range of launch azimuths for the daily launch windows.", form=_RANGE,
                             otherwise="90..114 at the Cape, -10.5..93.5 at Kourou, else 0..180")
MAX_DLA = Option("max_dla", "Mark with dots the transfers whose launch declination, on the Earth's equator, "
                 "is beyond this.", "deg", otherwise="the vehicle's limit, or 28.5 from the Earth")
PLOT_OUTPUT = OUTPUT.but("The file to write: .png, .svg or .pdf.",
                         otherwise="none in Python, else the catalog's name with .png")
FIGURE = Option("figure", "What to draw: porkchop, minimum-energy, orbits (the cheapest paths about the Sun), or a "
                "parameter such as dla_deg.", "", "NAME", "porkchop")
COLOUR = Option("colour", "The column that colours the porkchop.", "", "COLUMN", otherwise="what it is ranked by")
COLOR = Option("color", "Another spelling of colour.", "", COLOUR.form)
PLOT_LAUNCH = LAUNCH.but("The launch dates that the porkchop shows.")
ARRIVAL = Option("arrival", "The arrival dates that the porkchop shows.", "TDB", _RANGE, stepped_by="flight_step")
GRID_ARRIVAL = ARRIVAL.but("The range of arrival dates, or one date and time, in place of flight times.")
