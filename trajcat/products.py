"""The kinds of catalog that can be stored. Plans, `catalogs`, `export` and `plot` read this list.

Each has a folder in `pipeline/`, with its request, its job and its queries. Code is named here and not
imported, so that reading a database does not wait for the kernel.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Product:
    kind: str  # its main table
    entry: str  # its heading in a plan
    command: str
    request: str
    figure: str  # what `plot` calls
    # Raised when the same request gives other rows than before. Catalogs of a lower one are then made again.
    method_version: int
    other_tables: tuple[str, ...] = ("elements",)
    additions: tuple[str, ...] = ()  # options that add a table, and change no other rows


_OF_A_PERIOD = ("liftoffs", "daily_windows", "approaches", "flights")
PRODUCTS = {
    product.kind: product
    for product in (
        Product(
            "transfers",
            entry="catalog",
            command="generate",
            request="trajcat.pipeline.transfers.request:CatalogRequest",
            figure="trajcat.reports.pictures.transfers.figures:handbook_figure",
            method_version=2,
            other_tables=(
                *("minimum_energy", "energy_minima", "constant_energy", "launch_periods"),
                *("launch_period_ranges", "body_states", "elements"),
                *(*_OF_A_PERIOD, "sensitivities", "broken_planes"),
            ),
            additions=("dsm", "capture_altitude", "capture_apoapsis", "capture_period"),
        ),
        Product(
            "round_trips",
            entry="round_trips",
            command="round-trips",
            request="trajcat.pipeline.round_trips.request:RoundTripRequest",
            figure="trajcat.reports.pictures.round_trips:round_trip_figure",
            method_version=2,
        ),
        Product(
            "flybys",
            entry="flybys",
            command="flybys",
            request="trajcat.pipeline.flybys.request:FlybyRequest",
            figure="trajcat.reports.pictures.tours.figures:catalog_figure",
            method_version=2,
            other_tables=("elements", *_OF_A_PERIOD, "flight_events"),
        ),
        Product(
            "tours",
            entry="tours",
            command="tours",
            request="trajcat.pipeline.tours.request:TourRequest",
            figure="trajcat.reports.pictures.tours.figures:catalog_figure",
            method_version=2,
            other_tables=("tour_events", "elements", *_OF_A_PERIOD, "flight_events"),
        ),
        Product(
            "survey",
            entry="survey",
            command="survey",
            request="trajcat.pipeline.survey.request:SurveyRequest",
            figure="trajcat.reports.pictures.survey:survey_figure",
            method_version=2,
        ),
    )
}
