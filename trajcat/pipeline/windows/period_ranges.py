"""What a launch period asks of the spacecraft, class by class (JPL TR 32-77, Tables 3-2 to 3-4)."""

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.pipeline.transfers.columns import LAUNCH_PERIOD_RANGES, LAUNCH_PERIODS
from trajcat.pipeline.windows.request import RangeOptions
from trajcat.remarks import remark
from trajcat.spelling import o


def period_ranges(database: Database, catalog: Catalog, options: RangeOptions) -> pd.DataFrame:
    periods = database.read(catalog.rows(LAUNCH_PERIODS.name))
    if periods.empty:
        remark(f"{catalog.catalog} has no launch period. Generate it with more launch dates, in whole days.")
    for column, option, wanted in (
        ("transfer_type", o.transfer_type, options.transfer_type),
        ("length_days", o.length, options.length),
    ):
        if wanted is not None and len(stored := sorted(set(periods[column]))):
            if wanted not in stored:
                choices = ", ".join(map(str, stored))
                raise InputError(
                    f"{catalog.catalog} has no ranges for {wanted}, only for {choices}.", option=option
                )
            periods = periods[periods[column] == wanted]
    rows = periods.merge(database.read(catalog.rows(LAUNCH_PERIOD_RANGES.name)))
    rows = rows.assign(place=rows.parameter.map({name: n for n, name in enumerate(options.parameters)}))
    order = ["transfer_type", "length_days", "transfer_class", "place"]
    return catalog.identify(
        rows.dropna(subset="place").sort_values(order, ignore_index=True).drop(columns="place")
    )
