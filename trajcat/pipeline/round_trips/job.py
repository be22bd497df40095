"""The job that stores the best round trip for each launch date and total duration."""

from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np

from trajcat import options as o
from trajcat.bodies.conic import element_tables
from trajcat.db.arrow import Chunk, Tables, arrow_table
from trajcat.db.registry.round_trips import ROUND_TRIPS
from trajcat.errors import InputError
from trajcat.inputs.ranges import Range
from trajcat.models.arrays import Floats, Ints, Records
from trajcat.models.constants import DAY_S
from trajcat.models.hyperbola import ENTRY_ALTITUDE_KM, departure_dv_km_s, periapsis_speed_km_s
from trajcat.models.parking.choice import Parking
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.names import LOW_CIRCULAR, PARALLEL_ELLIPTIC, SCHEMES
from trajcat.models.parking.round_trips import Stays, best_trips, new_parking, sorted_legs
from trajcat.models.planets import Planet
from trajcat.models.time import days_between
from trajcat.pipeline.engine.jobs import Job, make_recipe
from trajcat.pipeline.engine.threads import parallel_map, slices
from trajcat.pipeline.near_planet.centre import CentreOptions
from trajcat.pipeline.near_planet.parking import EllipseOptions
from trajcat.pipeline.round_trips.lattice import Lattice
from trajcat.pipeline.round_trips.limits import passing
from trajcat.pipeline.round_trips.request import BEST, RoundTripRequest
from trajcat.remarks import remark

CHUNK_TRIPS = 20_000
RENDEZVOUS = "rendezvous"
# A circular orbit about a speck with next to no gravity costs the two excess speeds, and takes no time.
_SMALL_BODY = Orbit(1e-40, 1e-18, 1e-18, 1e-18)


@dataclass(frozen=True)
class _Search:
    outs: Records
    backs: Records
    outbound: dict[str, Floats]  # a trip's columns by date and flight, as the legs were before sorting
    inbound: dict[str, Floats]
    parking: Parking


class RoundTripJob(Job):
    request: RoundTripRequest

    def __init__(self, request: RoundTripRequest) -> None:
        self.route = route = request.route()
        if route.origin.planet is None:
            raise InputError(
                f"A round trip starts in orbit about a planet, and {route.origin.name} is none. Change {o.ORIGIN}."
            )
        request = request.model_copy(update={"origin": route.origin.name, "target": route.target.name})
        self.request = request = request.named(
            route.target.short_name, "trips", str(request.launch.low.date())
        )
        self.home: Planet = route.origin.planet
        radius_km = self.home.radius_km + request.departure_altitude
        CentreOptions().centre(self.home).check_radius("A departure orbit", radius_km, o.DEPARTURE_ALTITUDE)
        self.orbit, self.schemes = self._parking()
        spans = request.outbound, request.stay, request.inbound
        self.lattice = Lattice(request.launch, *spans, request.step, request.max_days)
        self.lattice.check(route)
        self._chunks = slices(self.lattice.launches, CHUNK_TRIPS // self.lattice.durations)
        self._searches: dict[bool, _Search] = {}
        self._lock = Lock()
        legs = request.outbound, request.inbound
        flights = Range(min(leg.low for leg in legs), max(leg.high for leg in legs))
        self.recipe = make_recipe(
            request, ROUND_TRIPS.name, route.sources, len(self._chunks), flight_range=str(flights)
        )
        self.cell_count = self.most_rows = self.lattice.launches * self.lattice.durations

    def _parking(self) -> tuple[Orbit, Ints]:
        """The orbit at the target, and the numbers of the schemes to try."""
        request, target = self.request, self.route.target
        if target.planet is None:
            if request.parking != BEST or request.model_dump(
                include=set(EllipseOptions.model_fields), exclude_defaults=True
            ):
                raise InputError(
                    f"{target.name} is a small body, met with no parking orbit. Leave out the parking options."
                )
            return _SMALL_BODY, np.array([LOW_CIRCULAR])
        if request.parking == SCHEMES[PARALLEL_ELLIPTIC]:
            remark("parallel_elliptic is a bound: only a trip whose σ is zero can fly it.")
        flyable = [scheme for scheme in range(len(SCHEMES)) if scheme != PARALLEL_ELLIPTIC]
        chosen = flyable if request.parking == BEST else [SCHEMES.index(request.parking)]
        return request.orbit(target.planet), np.array(chosen)

    def solve(self, chunk: int) -> Chunk:
        launches = range(self.lattice.launches)[self._chunks[chunk]]
        search, found = self._trips(launches, is_limited=True)
        kept = found["scheme"] >= 0
        launch, duration = np.nonzero(kept)
        columns = self._columns(search, launch + launches[0], duration, found[kept])
        rows = arrow_table(ROUND_TRIPS, columns)
        if self.request.require:  # a trip that only fails them is a solution still
            rows = rows.filter(passing(columns, self.request.require))
            kept = self._trips(launches, is_limited=False)[1]["scheme"] >= 0
        return Chunk({ROUND_TRIPS.name: rows}, kept.size, int((~kept).sum()))

    def last_tables(self) -> Tables:
        return element_tables([self.route.target])

    def _trips(self, launches: range, is_limited: bool) -> tuple[_Search, Records]:
        with self._lock:
            if is_limited not in self._searches:
                self._searches[is_limited] = self._solved_legs(is_limited)
        lattice, search = self.lattice, self._searches[is_limited]
        stays = Stays(lattice.stay.low * DAY_S, lattice.step * DAY_S, lattice.counts[1])

        def trips_of(launch: int) -> Records:
            backs = search.backs[launch : launch + lattice.durations]
            return best_trips(search.parking, search.outs[launch], backs, stays)

        return search, np.stack(parallel_map(trips_of, launches))

    def _solved_legs(self, is_limited: bool) -> _Search:
        """Every leg, solved once for all chunks. Without the limits, the search only asks which trips exist."""
        limits = self.request.require or () if is_limited else ()
        schemes = self.schemes if is_limited or LOW_CIRCULAR not in self.schemes else np.array([LOW_CIRCULAR])
        out, back = self.lattice.outbound_legs(self.route), self.lattice.inbound_legs(self.route)
        c3, return_vinf = (
            np.linalg.norm(out["outgoing"], axis=0) ** 2,
            np.linalg.norm(back["incoming"], axis=0),
        )
        outbound = {
            "c3_km2_s2": c3,
            "dla_deg": out["dla_deg"],
            "departure_dv_km_s": departure_dv_km_s(self.home, c3, self.request.departure_altitude),
            "arrival_vinf_km_s": np.linalg.norm(out["incoming"], axis=0),
            "min_sun_distance_au": out["min_sun_distance_au"],
        }
        inbound = {
            "departure_vinf_km_s": np.linalg.norm(back["outgoing"], axis=0),
            "return_vinf_km_s": return_vinf,
            **dict(zip(("entry_speed_km_s", "entry_dv_km_s"), self._entry(return_vinf), strict=True)),
            "min_sun_distance_au": back["min_sun_distance_au"],
        }
        outs, backs = (
            sorted_legs(
                self.orbit, schemes, at_target, np.where(passing(legs, limits), legs[at_home], np.nan)
            )
            for legs, at_target, at_home in (
                (outbound, out["incoming"], "departure_dv_km_s"),
                (inbound, back["outgoing"], "entry_dv_km_s"),
            )
        )
        return _Search(outs, backs, outbound, inbound, new_parking(self.orbit, schemes))

    def _entry(self, vinf_km_s: Floats) -> tuple[Floats, Floats]:
        """The speed at entry, and the burn just before it that keeps to the limit."""
        unbraked = periapsis_speed_km_s(self.home.gm, self.home.radius_km + ENTRY_ALTITUDE_KM, vinf_km_s)
        speed = np.minimum(unbraked, self.request.max_entry_speed or np.inf)
        return speed, unbraked - speed

    def _columns(self, search: _Search, launch: Ints, duration: Ints, found: Records) -> dict[str, Any]:
        end = launch + duration
        out, back = search.outs[launch, found["out"]], search.backs[end, found["back"]]
        steps = launch, launch + out["flight"], end - back["flight"], end
        dates = [self.lattice.dates(event, step) for event, step in enumerate(steps)]
        outbound = {name: values[launch, out["flight"]] for name, values in search.outbound.items()}
        inbound = {name: values[end, back["flight"]] for name, values in search.inbound.items()}
        columns = {
            **outbound,
            **inbound,
            "min_sun_distance_au": np.minimum(
                outbound["min_sun_distance_au"], inbound["min_sun_distance_au"]
            ),
            **dict(zip(("launch_date", "arrival_date", "departure_date", "return_date"), dates, strict=True)),
            "outbound_days": days_between(dates[0], dates[1]),
            "stay_days": days_between(dates[1], dates[2]),
            "inbound_days": days_between(dates[2], dates[3]),
            "total_days": days_between(dates[0], dates[3]),
            "total_dv_km_s": out["home_km_s"] + found["parking_km_s"] + back["home_km_s"],
            "parking_dv_km_s": found["parking_km_s"],
            "scheme": np.array(SCHEMES)[found["scheme"]],
            "saving_km_s": out["low_circular"] + back["low_circular"] - found["parking_km_s"],
            "turn_deg": np.degrees(found["turn_rad"]),
            "sigma_deg": np.degrees(found["sigma_rad"]),
            "least_stay_days": found["least_stay_s"] / DAY_S,
        }
        if self.route.target.planet is None:
            empty = dict.fromkeys(("saving_km_s", "sigma_deg", "least_stay_days"), np.full(len(end), np.nan))
            columns |= empty | {"scheme": [RENDEZVOUS] * len(end)}
        return columns
