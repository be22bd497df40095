"""A user's program. It gives every view some rows. Add to it for each release, and change nothing in it."""

import json
from pathlib import Path

import trajcat

BODIES = (
    "name,epoch,a,e,i,om,w,ma\n"
    "Near,2461800.5,1.1234567,0.1912345,3.331234,204.41234,126.41234,180.41234\n"
    "Far,2461800.5,1.4581234,0.2228765,10.82876,304.29876,178.91234,310.51234\n"
)
MARS = {"launch": "2026-10-20..2026-11-10", "flight": "200..320", "flight_step": 20, "c3_levels": "10,12"}
# By plan entry. Most have no name, and must be found again all the same.
FIRST_REQUESTS = [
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
_VALLEYS = {"launch": "2026-10-20..2026-11-30", "flight": "200..320", "flight_step": 40}
_ORBIT = {"capture_altitude": 400, "capture_period": 35}
_COARSE = {"step": 20, "flight_step": 500}
SECOND_REQUESTS = [
    ("catalog", {"target": "mars", **_VALLEYS, "dsm": True, **_ORBIT, "name": "burns"}),
    ("catalog", {"target": "saturn", "year": 2030, **_COARSE}),
    ("catalog", {"target": "jupiter", "year": 2030, "flight": "600..1600", **_COARSE}),
    (
        "catalog",
        {"target": "probe", "elements": "probe.csv", "launch": "2027-06-01..2027-06-03", "step": 2}
        | {"arrival": "2028-01-01..2028-01-03"},
    ),
    (
        "tours",
        {"target": "mercury", "launch": "1973-10-20..1973-11-20", "sequence": "venus", "max_flight": 200}
        | {"max_dsm": 0},
    ),
    (
        "round_trips",
        {"target": "pluto", "launch": "2030-01-20", "step": 100, "parking": "low_circular"}
        | {"outbound": "5000..5100", "stay": "100..200", "inbound": "5000..5100"},
    ),
]
REQUESTS = {"0.1.0": FIRST_REQUESTS, "0.2.0": FIRST_REQUESTS + SECOND_REQUESTS}
PROBE = (
    "# center: Sun\n# frame: ICRF\n# time_scale: TDB\n"
    "name,date,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s\n"
    "probe,2028-01-01,200000000,0,0,0,25,5\n"
    "probe,2028-01-02,199987616,2159955,431991,-0.286656,24.998452,4.999690\n"
    "probe,2028-01-03,199950466,4319643,863929,-0.573277,24.993808,4.998762\n"
)
_STORES = {"catalog": "generate"}


def write_orbits():
    Path("bodies.csv").write_text(BODIES)
    Path("probe.csv").write_text(PROBE)


def store(db, release="0.2.0"):
    """Everything that writes. Gives each call's result."""
    write_orbits()
    results = {}
    for kind, options in REQUESTS[release]:
        name = _STORES.get(kind, kind)
        results[name] = getattr(trajcat, name)(**options, db=db)
    if release != "0.1.0":
        tours = results["tours"].catalog[0]
        results["fly"] = trajcat.fly(catalog=tours, altitude=700, db=db)
        results["fly a period"] = trajcat.fly(catalog="burns", length=1, site="cape-canaveral", db=db)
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
        "states": trajcat.states("mars", "2026-10-31"),
        "path": trajcat.path(*transfer, step=100),
        "ranges": trajcat.ranges("mars", db=db),
        "tour": trajcat.tour(["earth@1973-11-03", "venus@1974-02-05", "mercury@1974-03-29"]),
    }


def write_plan(release="0.2.0"):
    """The same requests as a plan."""
    write_orbits()
    entries = (
        "\n".join([f"[[{kind}]]", *(f"{key} = {json.dumps(value)}" for key, value in options.items())])
        for kind, options in REQUESTS[release]
    )
    (path := Path("plan.toml")).write_text("\n\n".join(entries))
    return path
