"""Every table and column, by name. The schema, SQL comments, labels, checks and the manual come from these.

The modules here define those that several products share, and a `columns.py` in its folder those of one product.
Each Table and Column that such a module names at its top level is registered.
"""

from importlib import import_module
from pathlib import Path

from trajcat.columns.routes import TOURS
from trajcat.columns.transfers import BODY_STATES, TRANSFERS
from trajcat.columns.types import Column, Table

_PACKAGE = Path(__file__).parents[1]
_FILES = sorted([*_PACKAGE.glob("pipeline/*/columns.py"), *_PACKAGE.glob("columns/[a-z]*.py")])
_DEFINED = [
    value
    for file in _FILES
    if file != Path(__file__)
    for value in vars(
        import_module(f"trajcat.{'.'.join(file.relative_to(_PACKAGE).with_suffix('').parts)}")
    ).values()
]
TABLES = {value.name: value for value in _DEFINED if isinstance(value, Table)}
# Tables may word one column differently. Outside any table, the words of these shared ones hold.
_IN_ORDER = (*TABLES.values(), TOURS, BODY_STATES, TRANSFERS)
COLUMNS = {column.name: column for table in _IN_ORDER for column in (*table.columns, *table.derived)}
COLUMNS |= {value.name: value for value in _DEFINED if isinstance(value, Column)}
