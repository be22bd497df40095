"""One file that takes a result either as a picture or as a table, by the ending of its name."""

import logging
from collections.abc import Callable
from typing import ClassVar, Self

import pandas as pd
from matplotlib.figure import Figure
from pydantic import model_validator

from trajcat import options as o
from trajcat.exports.files import format_of
from trajcat.exports.formats import TABLE_FORMATS, write_table
from trajcat.exports.paths import PATH_FORMATS
from trajcat.inputs.checked import File, Options
from trajcat.reports.drawing.figures import FORMATS, save_figure

log = logging.getLogger(__name__)


class Output(Options):
    """Made before the work, so that a name of no known format is refused at once."""

    output: File
    endings: ClassVar[tuple[str, ...]] = (*FORMATS, *TABLE_FORMATS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        format_of(self.output, self.endings, o.OUTPUT)
        return self

    @property
    def is_picture(self) -> bool:
        return self.output.suffix.lower() in FORMATS

    def write(self, rows: pd.DataFrame, draw: Callable[[], Figure]) -> None:
        if self.output.suffix.lower() in TABLE_FORMATS:
            write_table(rows, self.output)
        else:
            save_figure(draw(), self.output)
            log.info("Wrote %s.", self.output)


class PathOutput(Output):
    """It may also take a path, for other programs."""

    endings = (*Output.endings, *PATH_FORMATS)

    @property
    def is_path(self) -> bool:
        return self.output.suffix.lower() in PATH_FORMATS
