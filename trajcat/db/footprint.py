"""How much room rows take in each kind of database."""

from dataclasses import dataclass

from trajcat.columns.types import Table


@dataclass(frozen=True)
class Footprint:
    """Bytes for each row, and for each of its values. Measured on catalogs of a few million rows."""

    per_row: float
    per_float: float
    per_date: float
    per_text: float
    per_other: float

    def row_bytes(self, table: Table) -> float:
        by_kind = {"float": self.per_float, "date": self.per_date, "text": self.per_text}
        return self.per_row + sum(by_kind.get(column.kind, self.per_other) for column in table.columns)


FOOTPRINTS = {
    "duckdb": Footprint(per_row=0, per_float=8.2, per_date=1, per_text=1, per_other=0.1),  # until compacted
    "sqlite": Footprint(per_row=32, per_float=8.7, per_date=11, per_text=14, per_other=1.2),
    "postgresql": Footprint(per_row=70, per_float=8, per_date=8, per_text=14, per_other=2),
}


def show_bytes(count: float) -> str:
    for unit, size in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= 0.9995 * size:
            return f"{count / size:.3g} {unit}"
    return f"{count / 1e3:.0f} kB"
