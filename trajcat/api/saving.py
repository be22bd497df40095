"""The option `output` of a command whose result is a table."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from trajcat import options as o
from trajcat.api.arguments import PathArg

Rows = TypeVar("Rows")


def saver(output: PathArg | None) -> Callable[[Rows], Rows]:
    """Call it before the work, so that a name of no known format is refused at once. What it gives saves the rows."""
    if output is None:
        return lambda rows: rows
    from trajcat.exports.files import format_of
    from trajcat.exports.formats import TABLE_FORMATS, write_table

    format_of(path := Path(output).expanduser(), TABLE_FORMATS, o.OUTPUT)

    def save(rows: Rows) -> Rows:
        write_table(rows, path)
        return rows

    return save
