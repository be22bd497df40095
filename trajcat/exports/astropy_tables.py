"""Results as astropy tables, with the units and meanings of the column registry; and astropy's file formats."""

import warnings
from collections.abc import Iterator
from io import TextIOWrapper
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
from astropy.io import votable
from astropy.table import Column, MaskedColumn, QTable, Table
from astropy.time import Time
from erfa import ErfaWarning
from erfa import ufunc as erfa

from trajcat.columns.registry import COLUMNS, TABLES
from trajcat.db.schema import view_columns
from trajcat.errors import InputError
from trajcat.inputs.units import astropy_unit
from trajcat.remarks import remark
from trajcat.spelling import o

_ANY_DATE = np.datetime64("2000-01-01", "us")  # what lies under the mask of a missing one
_VOTABLE_1_4 = {"version": "1.4", "version_1_4_or_later": True}  # the first to have TIMESYS


def as_qtable(frame: pd.DataFrame) -> QTable:
    if isinstance(frame, pd.Series):  # one row, or one column
        frame = frame.to_frame() if frame.name in COLUMNS else frame.to_frame().T.infer_objects()
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"That is a {type(frame).__name__}. Give a DataFrame, as trajcat's functions return.",
            option=o.frame,
        )
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    names = [str(name) for name in frame.columns]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two columns are named {twice[0]}. Rename one.", option=o.frame)
    table = QTable([_column(name, frame.iloc[:, n]) for n, name in enumerate(names)], names=names or None)
    for name, meaning in _meanings(set(names)).items():
        table[name].info.description = meaning
    if remarks := frame.attrs.get("remarks"):
        table.meta["remarks"] = list(remarks)
    return table


def _meanings(names: set[str]) -> dict[str, str]:
    """One name may mean two things in two tables, so ask those that are most like a result with these names."""
    tables = {each: {c.name: c.meaning for c in view_columns(each)} for each in TABLES.values()}
    # By the names that a table shares; then by whether all of its own are there, as in an export.
    fits = {each: (len(names & known.keys()), names.issuperset(each.names)) for each, known in tables.items()}
    best = max(fits.values())
    likeliest = [tables[each] for each, fit in fits.items() if fit == best and fit[0] > len(names) / 2]
    meanings = {}
    for name in names & COLUMNS.keys():
        found = {known[name] for known in likeliest if name in known}
        meanings[name] = found.pop() if len(found) == 1 else COLUMNS[name].meaning
    return meanings


def _column(name: str, values: pd.Series) -> Any:
    known = COLUMNS.get(name)
    unit, is_missing = known.unit if known else "", values.isna().to_numpy()
    if values.dtype.kind == "M" or (known and known.kind == "date"):
        dates = pd.to_datetime(values, format="ISO8601")
        is_utc = unit == "UTC" or name.endswith("_utc") or dates.dt.tz is not None
        return _times(pd.to_datetime(dates, utc=True).dt.tz_localize(None), "utc" if is_utc else "tdb")
    if values.dtype.kind == "m":
        return values.dt.total_seconds().to_numpy() << astropy_unit("s")
    kind = pd.api.types.infer_dtype(values)
    if kind in ("floating", "integer", "decimal", "mixed-integer-float") or (known and known.kind == "float"):
        numbers = values.to_numpy(float, na_value=np.nan, copy=True)
        if unit == "JD TDB":
            return Time(np.ma.masked_invalid(numbers), format="jd", scale="tdb")
        if unit or kind != "integer":
            return numbers << astropy_unit(unit) if unit else numbers
    dtype, blank = {"integer": (np.int64, 0), "boolean": (bool, False)}.get(kind, (str, ""))
    cells = values.astype(object).where(~is_missing, blank).to_numpy(dtype)
    return MaskedColumn(cells, mask=is_missing) if is_missing.any() else Column(cells)


def _times(dates: pd.Series, scale: str) -> Time:
    """By ERFA's bare routine: astropy's would warn of each UTC date past the known leap seconds."""
    is_missing = dates.isna().to_numpy()
    at = dates.astype("datetime64[us]").fillna(pd.Timestamp(_ANY_DATE)).dt
    fields = (part.to_numpy(np.int32) for part in (at.year, at.month, at.day, at.hour, at.minute))
    days, fractions, _ = erfa.dtf2d(
        scale.upper().encode(), *fields, (at.second + at.microsecond / 1e6).to_numpy()
    )
    times = Time(days, fractions, format="jd", scale=scale, precision=6)
    times.format = "isot"
    if is_missing.any():
        times[is_missing] = np.ma.masked
    return times


def write_ecsv(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    text = TextIOWrapper(file, "utf-8", newline="")
    with _without_dubious_years():
        _gathered(columns, batches).write(text, format="ascii.ecsv")
    text.detach()


def write_fits(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    table = _gathered(columns, batches)
    for name, column in list(table.columns.items()):
        if column.info.dtype.kind != "U":
            continue
        texts = np.asarray(column)  # a missing one is blank, as FITS writes it
        if not "".join(texts.tolist()).isascii():
            remark(f"FITS holds only ASCII, so other letters in {name} are written as escapes such as \\xe9.")
            texts = np.char.encode(texts, "ascii", "backslashreplace")
        table[name] = Column(texts, description=column.info.description)
    table.write(file, format="fits")


def write_votable(columns: pa.Schema, batches: Iterator[pa.RecordBatch], file: IO[bytes]) -> None:
    """A VOTable has no type for times. They are ISO text, and each refers to a TIMESYS that names its scale."""
    table, scales = Table(_gathered(columns, batches)), {}
    for name, column in list(table.columns.items()):
        if isinstance(column, Time):
            with _without_dubious_years():
                text = np.asarray(column.unmasked.isot, "S26")
            table[name] = MaskedColumn(text, mask=column.mask, description=column.info.description)
            scales[name] = column.scale.upper()
    document = votable.from_table(table)
    for scale in sorted(set(scales.values())):
        place = "BARYCENTER" if scale == "TDB" else "GEOCENTER"
        system = votable.tree.TimeSys(scale, timescale=scale, refposition=place, config=_VOTABLE_1_4)
        document.time_systems.append(system)
    for field in document.get_first_table().fields:
        if field.name in scales:
            field.xtype, field.ref = "timestamp", scales[field.name]
    document.to_xml(file)


def _gathered(columns: pa.Schema, batches: Iterator[pa.RecordBatch]) -> QTable:
    whole = pa.Table.from_batches(list(batches), columns)
    return as_qtable(whole.to_pandas(integer_object_nulls=True))


def _without_dubious_years() -> warnings.catch_warnings:
    return warnings.catch_warnings(action="ignore", category=ErfaWarning)
