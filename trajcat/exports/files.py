"""Telling a file's format, and replacing a file safely."""

import os
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from trajcat.db.files import is_database
from trajcat.errors import InputError
from trajcat.spelling import Mention


def format_of(path: Path, formats: Collection[str], option: Mention) -> str:
    """The file's ending, which must be one of these."""
    if path.suffix.lower() not in formats:
        raise InputError(
            f"Cannot tell the format of {path}. End its name with {' or '.join(formats)}.", option=option
        )
    return path.suffix.lower()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of the given file only when the writing succeeds.

    A link stays a link, and the file keeps its permissions.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".trajcat-{os.getpid()}-{id(path):x}{path.suffix}")
    try:
        if target.is_fifo() or target.is_char_device():
            yield path
            return
        if is_database(target):
            raise InputError(f"{path} is a database, and is left as it is. Write to another file.")
        draft.touch()
        try:
            if target.is_file():
                draft.chmod(target.stat().st_mode | stat.S_IWUSR)
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        way_out = "Make its folder first" if isinstance(error, FileNotFoundError) else "Choose another place"
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {way_out}.") from None


PICTURE_FORMATS = (".png", ".svg", ".pdf")
