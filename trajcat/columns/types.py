"""What the registry says of a column and of a table."""

from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["float", "small", "integer", "text", "date", "boolean"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    label: str  # a few words, for an axis or a heading
    meaning: str  # one sentence
    unit: str = ""
    symbol: str = ""  # as in the source paper
    wraps: bool = False  # an angle that passes from 360 to 0
    is_exact: bool = False  # of a state for a propagator: the screen shows every digit
    sql: str = ""  # of a derived column that is a constant, or follows from its row at a glance


def number(name: str, label: str, meaning: str, unit: str = "", symbol: str = "") -> Column:
    return Column(name, "float", label, meaning, unit, symbol)


def angle(name: str, label: str, meaning: str, symbol: str = "", wraps: bool = False) -> Column:
    return Column(name, "float", label, meaning, "deg", symbol, wraps)


@dataclass(frozen=True)
class Table:
    """A name that users query. Its rows are kept in `stored_<name>`, with the id of their catalog."""

    name: str
    meaning: str
    columns: tuple[Column, ...]
    derived: tuple[Column, ...] = ()  # which its view works out from those; see `db/derived.py`

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def pick(self, *names: str) -> tuple[Column, ...]:
        """These columns, for another table to have too."""
        return tuple(self.columns[self.names.index(name)] for name in names)

    def reworded(self, name: str, meaning: str) -> Column:
        """One of its columns, for a table in which it means something a little different."""
        return replace(*self.pick(name), meaning=meaning)
