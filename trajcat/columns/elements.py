"""The orbits of comets and asteroids, and surveys of them."""

from dataclasses import replace

from trajcat.db.registry.catalogs import CATALOGS
from trajcat.db.registry.design import TOTAL_DV
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.registry.types import Column, Table
from trajcat.db.registry.vectors import ON_THE_ECLIPTIC

ELEMENTS = Table(
    "elements",
    "One row per small body and epoch: the heliocentric orbit that a catalog used, on the J2000 ecliptic.",
    (
        Column("small_body", "text", "Body", "The comet or asteroid, as its element file names it."),
        Column("epoch_jd", "float", "Epoch", "When the elements hold; NULL if the file has none.", "JD TDB"),
        Column("q_au", "float", "q", "The body's perihelion distance.", "au", "q"),
        Column("a_au", "float", "a", "The body's semi-major axis; NULL on an open orbit.", "au", "a"),
        Column("e", "float", "e", "The body's eccentricity.", "", "e"),
        Column("i_deg", "float", "i", "The inclination of the body's orbit.", "deg", "i"),
        Column("node_deg", "float", "Node", "The longitude of its ascending node.", "deg", "Ω"),
        Column("peri_deg", "float", "Argument of perihelion", "From that node to perihelion.", "deg", "ω"),
        Column("tp_jd", "float", "Perihelion time", "When the body passes perihelion.", "JD TDB", "T_p"),
        Column("h_mag", "float", "H", "The body's absolute magnitude, if the file has it.", "mag", "H"),
        Column("is_coarse", "boolean", "Coarse", "The file gave these elements to about four digits only."),
        Column(
            "is_vector",
            "boolean",
            "Vector",
            "The file gave a position and a velocity, and these elements were found from them.",
        ),
        Column(
            "block",
            "integer",
            "Block",
            "Which stretch of a table of vectors the row is in, from 0. A gap or a burn lies between two.",
        ),
    ),
    derived=ON_THE_ECLIPTIC,
)

SURVEY = Table(
    "survey",
    "One row per body, launch year and measure: the best transfer of the grid.",
    (
        *CATALOGS.pick("target"),
        Column("launch_year", "small", "Year", "The calendar year of launch."),
        Column(
            "best_by",
            "text",
            "Best by",
            "The column in which this transfer is the least: c3_km2_s2, arrival_vinf_km_s or total_dv_km_s.",
        ),
        Column(
            "viable_count",
            "integer",
            "Viable",
            "How many transfers of that body and year are within the survey's limits.",
        ),
        replace(
            TOTAL_DV,
            meaning="The burn from a circular orbit 185 km above the origin, plus the arrival V∞.",
        ),
        *TRANSFERS.columns,
        Column("epoch_gap_years", "float", "From epoch", "From the elements' epoch to arrival.", "years"),
    ),
)
