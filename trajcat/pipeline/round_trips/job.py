"""The job that stores the best round trip for each launch date and total duration."""

from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np

from trajcat import options as o
from trajcat.bodies.conic import element_tables
from trajcat.bodies.lookup import find_planet
from trajcat.db.arrow import Chunk, Tables, arrow_table
from trajcat.db.registry.round_trips import ROUND_TRIPS
from trajcat.errors import InputError
from trajcat.inputs.ranges import Range, microseconds
from trajcat.models.arrays import Ints, Records
from trajcat.models.constants import DAY_S
from trajcat.models.parking.choice import Parking
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.names import LOW_CIRCULAR, PARALLEL_ELLIPTIC, SCHEMES
from trajcat.models.parking.round_trips import Stays, best_trips, new_parking
from trajcat.models.parking.routes import Routes
from trajcat.models.planets import PLANETS
from trajcat.models.time import days_between
from trajcat.pipeline.engine.jobs import Job, make_recipe
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.engine.threads import parallel_map, slices
from trajcat.pipeline.near_planet.centre import Centre
from trajcat.pipeline.near_planet.parking import EllipseOptions
from trajcat.pipeline.round_trips.lattice import Lattice
from trajcat.pipeline.round_trips.legs import Home, Legs
from trajcat.pipeline.round_trips.limits import allows_flyby, passing
from trajcat.pipeline.round_trips.request import BEST, RoundTripRequest
from trajcat.pipeline.round_trips.via import Via
from trajcat.remarks import remark

CHUNK_TRIPS = 20_000
RENDEZVOUS = "rendezvous"
# A circular orbit about a speck with next to no gravity costs the two excess speeds, and takes no time.
_SMALL_BODY = Orbit(1e-40, 1e-18, 1e-18, 1e-18)


@dataclass(frozen=True)
class _Search:
    out_legs: Legs
    back_legs: Legs
    outs: Routes
    backs: Routes
    parking: Parking


def _via(request: RoundTripRequest, route: Route) -> Via | None:
    if not route.via:
        return None
    [body] = route.via
    planet = PLANETS[body.name]
    for end in (route.origin, route.target):
        # By the orbit, since earth and emb are one planet under two names.
        if end.planet is not None and end.planet.semi_major_axis_au == planet.semi_major_axis_au:
            raise InputError(
                f"Each leg starts or ends at {end.name}, so it cannot also pass it on the way. "
                f"Name another planet with {o.VIA}."
            )
    least_km = request.min_periapsis * planet.radius_km
    return Via(body, planet, least_km, request.launch.low, microseconds(request.via_step))


class RoundTripJob(Job):
    request: RoundTripRequest

    def __init__(self, request: RoundTripRequest) -> None:
        passed = [] if request.via is None else [find_planet(request.via, o.VIA).name]
        self.route = route = request.route_to(request.target, passed)
        if route.origin.planet is None:
            raise InputError(
                f"A round trip starts in orbit about a planet, and {route.origin.name} is none. Change {o.ORIGIN}."
            )
        self.via = via = _via(request, route)
        names = {"origin": route.origin.name, "target": route.target.name, "via": via and via.body.name}
        words = (route.target.short_name, "trips", *(("via", via.body.name) if via else ()))
        self.request = request = request.model_copy(update=names).named(
            *words, str(request.launch.low.date())
        )
        planet = route.origin.planet
        self.home = Home(planet, request.departure_altitude, request.max_entry_speed or np.inf)
        radius_km = planet.radius_km + request.departure_altitude
        Centre.of(planet).check_radius("A departure orbit", radius_km, o.DEPARTURE_ALTITUDE)
        self.orbit, self.schemes = self._parking()
        spans = request.outbound, request.stay, request.inbound
        self.lattice = Lattice(request.launch, *spans, request.step, request.max_days)
        self.lattice.check(route)
        if via is not None:
            via.check(
                [side for side in self.lattice.sides() if allows_flyby(side.name, request.require or ())]
            )
        self._chunks = slices(self.lattice.launches, CHUNK_TRIPS // self.lattice.durations)
        self._searches: dict[bool, _Search] = {}
        self._lock = Lock()
        legs = request.outbound, request.inbound
        flights = Range(min(leg.low for leg in legs), max(leg.high for leg in legs))
        self.recipe = make_recipe(
            request, ROUND_TRIPS.name, route, len(self._chunks), flight_range=str(flights)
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
            kept = kept | (self._trips(launches, is_limited=False)[1]["scheme"] >= 0)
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
            return best_trips(search.parking, search.outs, search.backs, stays, launch)

        return search, np.stack(parallel_map(trips_of, launches))

    def _solved_legs(self, is_limited: bool) -> _Search:
        """Every leg, solved once for all chunks. Without the limits, the search only asks which direct trips exist."""
        limits = (self.request.require or ()) if is_limited else ()
        schemes = self.schemes if is_limited or LOW_CIRCULAR not in self.schemes else np.array([LOW_CIRCULAR])
        via = self.via if is_limited else None
        out, back = (
            Legs(side, self.route, self.home, via if allows_flyby(side.name, limits) else None)
            for side in self.lattice.sides()
        )
        outs, backs = (legs.routes(self.orbit, schemes, limits) for legs in (out, back))
        return _Search(out, back, outs, backs, new_parking(self.orbit, schemes))

    def _columns(self, search: _Search, launch: Ints, duration: Ints, found: Records) -> dict[str, Any]:
        end = launch + duration
        out, back = search.outs.routes[found["out"]], search.backs.routes[found["back"]]
        steps = launch, launch + out["flight"], end - back["flight"], end
        dates = [self.lattice.dates(event, step) for event, step in enumerate(steps)]
        arrival, departure = search.outs.ends[out["end"]], search.backs.ends[back["end"]]
        outbound = search.out_legs.columns(launch, out["end"])
        inbound = search.back_legs.columns(end, back["end"])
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
            "total_dv_km_s": out["burns_km_s"] + found["parking_km_s"] + back["burns_km_s"],
            "parking_dv_km_s": found["parking_km_s"],
            "scheme": np.array(SCHEMES)[found["scheme"]],
            "saving_km_s": arrival["low_circular"] + departure["low_circular"] - found["parking_km_s"],
            "turn_deg": np.degrees(found["turn_rad"]),
            "sigma_deg": np.degrees(found["sigma_rad"]),
            "least_stay_days": found["least_stay_s"] / DAY_S,
        }
        if self.route.target.planet is None:
            empty = dict.fromkeys(("saving_km_s", "sigma_deg", "least_stay_days"), np.full(len(end), np.nan))
            columns |= empty | {"scheme": [RENDEZVOUS] * len(end)}
        return columns
