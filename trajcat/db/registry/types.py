"""What the registry says of a column and of a table."""

from dataclasses import dataclass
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
