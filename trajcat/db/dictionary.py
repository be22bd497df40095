"""The manual's data dictionary, written from the registry."""

from collections.abc import Iterable, Iterator

from trajcat.db.registry import COLUMNS, TABLES
from trajcat.db.registry.catalogs import CATALOGS, IDENTITY
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.registry.types import Column
from trajcat.db.registry.windows import MINIMUM_ENERGY

_INTRODUCTION = """# Data dictionary

<!-- Written by: python -m trajcat.db.dictionary -->

These views have the same names on every database, and show complete catalogs only. Each starts with
`catalog`, `origin` and `target`. Symbols are those of the source papers."""


def data_dictionary() -> str:
    return "\n\n".join(_sections())


def _sections() -> Iterator[str]:
    first = [CATALOGS, TRANSFERS, MINIMUM_ENERGY]
    tables = first + sorted((table for table in TABLES.values() if table not in first), key=lambda t: t.name)
    yield _INTRODUCTION
    yield " · ".join(f"[`{table.name}`](#{table.name})" for table in tables)
    for table in tables:
        yield f"## {table.name}\n\n{table.meaning}"
        own = [
            column
            for column in (*table.columns, *table.derived)
            if table is CATALOGS or column not in IDENTITY
        ]
        if table is not TRANSFERS and set(TRANSFERS.columns) <= set(own):
            own = [column for column in own if column not in (*TRANSFERS.columns, *TRANSFERS.derived)]
            but = "" if table.derived else f" up to `{TRANSFERS.names[-1]}`"
            yield f"It has the columns of [`transfers`](#transfers){but}{', and:' if own else '.'}"
        if own:
            yield _table(own)
    stored = {column.name for table in tables for column in (*table.columns, *table.derived)}
    yield "## Columns that commands work out\n\nThese appear in results, and in no table."
    yield _table(column for name, column in sorted(COLUMNS.items()) if name not in stored)


def _table(columns: Iterable[Column]) -> str:
    rows = (f"| `{c.name}` | {c.kind} | {c.unit} | {c.symbol} | {c.meaning} |" for c in columns)
    return "\n".join(
        ["| Column | Type | Unit | Symbol | Meaning |", "| --- | --- | --- | --- | --- |", *rows]
    )


if __name__ == "__main__":
    print(data_dictionary())
