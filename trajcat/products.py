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
    figure: str | None = None  # what `plot` calls
    other_tables: tuple[str, ...] = ("elements",)
    additions: tuple[str, ...] = ()  # options that add a table, and change no other rows


PRODUCTS = {
    product.kind: product
    for product in (
        Product(
            "transfers",
            entry="catalog",
            command="generate",
            request="trajcat.pipeline.transfers.request:CatalogRequest",
            figure="trajcat.reports.plots:handbook_figure",
            other_tables=(
                *("minimum_energy", "energy_minima", "constant_energy", "launch_periods"),
                *("launch_period_ranges", "body_states", "elements"),
                *("liftoffs", "daily_windows", "approaches", "sensitivities", "flights"),
                "broken_planes",
            ),
            additions=("dsm", "capture_altitude", "capture_apoapsis", "capture_period"),
        ),
        Product(
            "round_trips",
            entry="round_trips",
            command="round-trips",
            request="trajcat.pipeline.round_trips.request:RoundTripRequest",
            figure="trajcat.reports.round_trips:round_trip_figure",
        ),
        Product("flybys", "flybys", "flybys", "trajcat.pipeline.flybys.request:FlybyRequest"),
        Product(
            "survey",
            entry="survey",
            command="survey",
            request="trajcat.pipeline.survey.request:SurveyRequest",
            figure="trajcat.reports.survey:survey_figure",
        ),
    )
}
