"""A user's program, written against 0.1.0. It gives every view some rows. Add to it, and change nothing in it."""

from pathlib import Path

import trajcat

BODIES = (
    "name,epoch,a,e,i,om,w,ma\n"
    "Near,2461800.5,1.1234567,0.1912345,3.331234,204.41234,126.41234,180.41234\n"
    "Far,2461800.5,1.4581234,0.2228765,10.82876,304.29876,178.91234,310.51234\n"
)
MARS = {"launch": "2026-10-20..2026-11-10", "flight": "200..320", "flight_step": 20, "c3_levels": "10,12"}
# By plan entry. Most have no name, since the names that trajcat gives are part of the promise.
REQUESTS = [
    ("catalog", {"target": "mars", **MARS, "name": "mars"}),
    ("catalog", {"target": "venus", "year": 1965, "step": 30, "flight_step": 50, "frame": "of-date"}),
    (
        "catalog",
        {"target": "Near", "elements": "bodies.csv", "launch": "2028-01-01..2028-01-21", "flight": "300..700"}
        | {"step": 10, "flight_step": 100, "revolutions": 1, "max_c3": 400},
    ),
    (
        "round_trips",
        {"target": "mars", "launch": "2033-03-01..2033-05-01", "step": 30, "parking": "low_circular"}
        | {"outbound": "150..250", "stay": "500..600", "inbound": "150..250"},
    ),
    (
        "flybys",
        {"target": "saturn", "via": "jupiter", "launch": "1977-09-01..1977-09-10", "step": 9}
        | {"first_leg": "500..600", "second_leg": "580..660"},
    ),
    (
        "survey",
        {"elements": "bodies.csv", "launch": "2028-01-01..2028-12-31", "flight": "100..400"}
        | {"step": 20, "flight_step": 20, "require": ["i=..20", "e=..0.5"]},
    ),
]
_STORES = {"catalog": "generate"}


def store(db):
    """Everything that writes. Gives each call's result."""
    Path("bodies.csv").write_text(BODIES)
    results = {}
    for kind, options in REQUESTS:
        name = _STORES.get(kind, kind)
        results[name] = getattr(trajcat, name)(**options, db=db)
    period = {"catalog": "mars", "length": 2, "db": db}
    limits = {"require": ["dla_deg=-40..40", "c3_km2_s2=..20"], "vehicle": "Vulcan VC2"}
    return results | {
        "launch": trajcat.launch(**period, site="cape-canaveral", azimuth="90..92"),
        "approach": trajcat.approach(**period, **limits),
        "sensitivity": trajcat.sensitivity(**period, sigma_c3=0.01),
    }


def ask(db):
    """Everything that only reads, or needs no database."""
    transfer = "mars", "2026-10-31", "2027-08-19"
    craft = {"vehicle": "vulcan-vc2", "capture_altitude": 400, "capture_period": 35, "isp": 320}
    return {
        "catalogs": trajcat.catalogs(db=db),
        "search": trajcat.search("mars", **craft, db=db),
        "minima": trajcat.minima("mars", db=db),
        "periods": trajcat.periods("mars", db=db),
        "periods by day": trajcat.periods("mars", length=5, **craft, db=db),
        "export": trajcat.export("mars", "mars.csv", db=db),
        "transfer": trajcat.transfer(*transfer),
        "transfers": trajcat.transfers("mars", launch="2026-10-31", flight=(200, 201)),
        "opportunities": trajcat.opportunities("venus", 1965),
        "launch of one": trajcat.launch(*transfer, site="kourou", azimuth=60),
        "approach of one": trajcat.approach(*transfer),
        "sensitivity of one": trajcat.sensitivity(*transfer),
        "brake": trajcat.brake("mars", vinf=3, isp=320, thrust_to_weight=0.3, altitude=400),
        "parking": trajcat.parking("mars", arrival_vinf=3, departure_vinf=3, turn=60),
        "orbit_change": trajcat.orbit_change("earth", 7000, 140_000),
        "escape": trajcat.escape(vinf=3),
    }


def write_plan():
    """The same requests as a plan."""
    Path("bodies.csv").write_text(BODIES)
    entries = (
        "\n".join([f"[[{kind}]]", *(f"{key} = {value!r}" for key, value in options.items())])
        for kind, options in REQUESTS
    )
    (path := Path("plan.toml")).write_text("\n\n".join(entries))
    return path
