"""The handbook's section on daily launch windows."""

import numpy as np
import pandas as pd

from trajcat import options as o
from trajcat.pipeline.choosing.periods import PeriodOptions, period_transfers
from trajcat.pipeline.launch.liftoffs import check_reach, daily_windows, require_earth
from trajcat.pipeline.launch.options import LaunchOptions
from trajcat.reports.handbook import Handbook
from trajcat.reports.launch import daily_windows_figure
from trajcat.reports.sheets import day_numbers
from trajcat.reports.tables import Section, text_table
from trajcat.reports.words import moment, type_name

_COLUMNS = (
    *("window_open_utc", "window_close_utc", "window_minutes", "open_azimuth_deg", "close_azimuth_deg"),
    *("open_coast_s", "close_coast_s", "c3_km2_s2", "dla_deg"),
)


def daily_section(book: Handbook, launch: LaunchOptions, length_days: int | None) -> Section:
    """The windows that `launch` gives for the same site, azimuths and length."""
    require_earth(book.catalog.origin)
    days = _best_days(book, length_days)
    setting = days, book.frame, launch.site, launch.azimuth
    check_reach(*setting)
    windows = daily_windows(*setting)
    first = days.launch_date.min()
    last = days.launch_date.max()
    missed = len(days) - windows.launch_date.nunique()
    dates = f"the best {(last - first).days}-day launch period, {moment(first)} to {moment(last)}"
    note = (
        f"For {dates if last > first else moment(first)}, on each day's cheapest transfer of "
        f"{type_name(days.transfer_type.iloc[0])}. The coasts are those of an example ascent."
    )
    if missed:
        note += f" On {missed} of the {len(days)} days these azimuths cannot reach the declination."
    added = [name for name in _COLUMNS if name not in windows]
    rows = windows.merge(days[["launch_date", *added]], on="launch_date")
    return Section(text_table("Daily launch windows", note, rows, _COLUMNS), daily_windows_figure(windows))


def _best_days(book: Handbook, length_days: int | None) -> pd.DataFrame:
    """By default, a catalog that is too short for the usual period gives all its days."""
    span_days = int(np.ptp(day_numbers(book.grid.launch_dates)))
    if length := length_days or min(o.PERIOD_DAYS, span_days):
        return period_transfers(book.database, book.catalog, PeriodOptions(length=length))
    return book.minima.head(1)
