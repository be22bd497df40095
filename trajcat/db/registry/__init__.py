"""One definition for each column. Tables, SQL comments, labels, checks and the data dictionary come from it.

Each module here covers a topic. Every Table and Column that it names at its top level is registered.
"""

from importlib import import_module
from pkgutil import iter_modules

from trajcat.db.registry.types import Column, Table

_DEFINED = [
    value
    for module in iter_modules(__path__)
    for value in vars(import_module(f"{__name__}.{module.name}")).values()
]
TABLES = {value.name: value for value in _DEFINED if isinstance(value, Table)}
COLUMNS = {
    column.name: column for table in TABLES.values() for column in (*table.columns, *table.derived)
} | {value.name: value for value in _DEFINED if isinstance(value, Column)}
