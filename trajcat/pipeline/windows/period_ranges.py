"""What a launch period asks of the spacecraft, class by class (JPL TR 32-77, Tables 3-2 to 3-4)."""

from typing import Annotated

import pandas as pd
from pydantic import PlainValidator

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.transfers import PARAMETERS
from trajcat.db.registry.windows import LAUNCH_PERIOD_RANGES, LAUNCH_PERIODS
from trajcat.errors import InputError
from trajcat.inputs.checked import Count, Options, one_of
from trajcat.inputs.numbers import split_list
from trajcat.remarks import remark

_NAMES = tuple(column.name for column in PARAMETERS)


def _parameters(value: object) -> tuple[str, ...]:
    names = dict.fromkeys(map(one_of("parameter", (*_NAMES, "all")), split_list(value)))
    return _NAMES if "all" in names else tuple(names)


class RangeOptions(Options):
    length: Count | None = None
    transfer_type: Count | None = None
    parameters: Annotated[tuple[str, ...], PlainValidator(_parameters)]


def period_ranges(database: Database, catalog: Catalog, options: RangeOptions) -> pd.DataFrame:
    periods = database.read(catalog.rows(LAUNCH_PERIODS.name))
    if periods.empty:
        remark(f"{catalog.catalog} has no launch period. Generate it with more launch dates, in whole days.")
    for column, option, wanted in (
        ("transfer_type", o.TRANSFER_TYPE, options.transfer_type),
        ("length_days", o.LENGTH, options.length),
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
