"""A folder of reports: one page for each catalog, and an index that compares them."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import find_catalog
from trajcat.errors import InputError
from trajcat.remarks import remark
from trajcat.reports.handbook.index import write_index
from trajcat.reports.handbook.outline import handbook_of
from trajcat.reports.request import ReportOptions

# Not the index's own name, nor one that Windows keeps.
_PLAIN = re.compile(r"(?!(index|con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9][a-z0-9_-]*")


def file_stem(name: str) -> str:
    """A catalog's name as a file's. Any but a plain one gains a digest, so no two meet, even where case is ignored."""
    if _PLAIN.fullmatch(name):
        return name
    readable = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
    return f"{readable or 'catalog'}+{hashlib.sha256(name.encode()).hexdigest()[:10]}"


def write_reports(database: Database, catalog_names: Iterable[str], folder: Path) -> list[Path]:
    """Write a page for each catalog, then index.html. Returns the files, the index last."""
    catalogs = [find_catalog(database, name) for name in dict.fromkeys(catalog_names)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another place."
        ) from None
    handbooks = {}
    for catalog in catalogs:
        try:
            handbook = handbook_of(database, catalog, ReportOptions())
        except InputError as error:
            remark(str(error))
            continue
        file = f"{file_stem(catalog.catalog)}.html"
        handbook.write(folder / file)
        handbooks[file] = handbook
    write_index(handbooks, folder / "index.html")
    return [folder / file for file in (*handbooks, "index.html")]
