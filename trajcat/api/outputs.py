"""The options that say where results go: the database, and a file."""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, ClassVar, TypeVar

from trajcat.api import results
from trajcat.exports.files import PICTURE_FORMATS, format_of
from trajcat.exports.paths import FILES, PATH_FORMATS, PathFileOptions
from trajcat.inputs.accepted import PathArg
from trajcat.inputs.kinds import CatalogName, File, as_given
from trajcat.inputs.options import Options, Value, kind, option
from trajcat.spelling import o

Rows = TypeVar("Rows")
DatabaseName = Annotated[Value[PathArg | None, PathArg | None], kind(as_given, form="FILE|URL")]
log = logging.getLogger(__name__)


class InDatabase(Options):
    db: DatabaseName = option(
        "The database: a file or a URL.", default=None, otherwise="TRAJCAT_DB, else trajcat.duckdb"
    )


class OfCatalog(InDatabase):
    name: CatalogName = option("The name of a stored catalog.", kw_only=False)


class Storing(InDatabase):
    replace: bool = option("Rebuild the catalog if one is already stored under that name.", default=False)


class Saving(Options):
    output: File[None] = option("Also write the rows to a file, in any format of export.", default=None)
    other_endings: ClassVar[tuple[str, ...]] = ()

    def check(self) -> None:
        if self.output:
            from trajcat.exports.formats import TABLE_FORMATS

            format_of(self.output, (*self.other_endings, *TABLE_FORMATS), o.output)

    def ends_in(self, endings: Collection[str]) -> bool:
        return self.output is not None and self.output.suffix.lower() in endings

    def save(self, rows: Rows) -> Rows:
        if self.output and not self.ends_in(self.other_endings):
            from trajcat.exports.formats import write_table

            write_table(rows, self.output)
        return rows


class Drawing(Saving):
    output: File[None] = option(
        "Also write a file: a picture (.png, .svg or .pdf), or the rows in any format of export.",
        default=None,
    )
    other_endings: ClassVar[tuple[str, ...]] = PICTURE_FORMATS

    @property
    def wants_picture(self) -> bool:
        return self.ends_in(PICTURE_FORMATS)

    def save_picture(self, figure: "results.Figure") -> None:
        from trajcat.reports.drawing.figures import save_figure

        assert self.output is not None
        save_figure(figure, self.output)
        log.info("Wrote %s.", self.output)


class PathSaving(Drawing, PathFileOptions):
    output: File[None] = option(
        "Also write the path, as .bsp or .oem; a picture, as .png, .svg or .pdf; or the rows, in any format of export.",
        default=None,
        panel=FILES,
    )
    other_endings = (*PATH_FORMATS, *PICTURE_FORMATS)

    def check(self) -> None:
        self.refuse_unless_for(self.output)

    @property
    def path_file(self) -> Path | None:
        return self.output if self.ends_in(PATH_FORMATS) else None
