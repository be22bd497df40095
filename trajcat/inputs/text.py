"""Text files as people really save them: Unicode or a code page, any line ends, any usual CSV dialect."""

import csv
import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from json import detect_encoding
from pathlib import Path

from trajcat.db.files import is_database
from trajcat.errors import InputError, did_you_mean
from trajcat.inputs.numbers import parse_number
from trajcat.inputs.workbooks import is_workbook, workbook_text
from trajcat.remarks import remark
from trajcat.spelling import o

_PACKED = {
    b"PK\x03\x04": "a ZIP archive",
    b"\xd0\xcf\x11\xe0": "a workbook of Excel 2003",
    b"BZh9": "packed by bzip2",
    b"\xfd7zXZ": "packed by xz",
}
_DELIMITERS = ",;\t|"
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type ASCII
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|#+$)")  # but not a spreadsheet's #DIV/0! or ####
MAX_TITLE_LINES = 50
_BLOCK_LENGTH = 4_000_000
_MAX_COMPARED = 10_000  # files of a folder, with a name that is not there


def refuse_database(path: Path) -> None:
    """Before a file is opened: closing a database would drop the locks of the user's own connection to it."""
    if is_database(path):
        raise InputError(
            f"{path} is a database, which is not what is needed here. A database is given with {o.db}."
        )


def unreadable(path: Path, error: Exception) -> InputError:
    """The refusal of a file that cannot be opened or unpacked."""
    if "\n" in str(path):
        return InputError("That is several lines of text, and no file's name. Save them, and give the file.")
    fault = f"Cannot read {path}: {getattr(error, 'strerror', None) or error}."
    if not isinstance(error, FileNotFoundError):
        return InputError(f"{fault} Check the name and the file.")
    near: list[str] = []
    with suppress(OSError):  # its folder may be missing too
        near = get_close_matches(
            path.name, [each.name for each in islice(path.parent.iterdir(), _MAX_COMPARED)], 1, 0.8
        )
    guess = did_you_mean(str(path.parent / name) for name in near if name != path.name)
    start = "" if path.is_absolute() else f", which starts at the working folder, {Path.cwd()}"
    return InputError(fault + (guess or f" Check its path{start}."))


def read_text(path: Path, max_bytes: int) -> str:
    """A file's text with "\\n" for line ends, unpacked if it is gzipped."""
    text, code_page = decode(read_bytes(path, max_bytes), path)
    if code_page:
        remark(code_page)
    return text


def read_bytes(path: Path, max_bytes: int, is_cut: bool = False) -> bytes:
    """A file's bytes, unpacked if it is gzipped. One that has more is refused, unless it may be cut."""
    try:
        refuse_database(path)
        with path.open("rb") as file:
            data = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(
                max_bytes + 1
            )
    except (OSError, EOFError, zlib.error) as error:
        raise unreadable(path, error) from None
    if len(data) > max_bytes and not is_cut:
        raise InputError(f"{path} is larger than the limit of {max_bytes:,} bytes. Give a smaller file.")
    return data[:max_bytes]


def decode(data: bytes, path: Path) -> tuple[str, str]:
    """The text, and a remark if it is not Unicode.

    Unicode's forms are told by their first bytes. A statistical detector would misread some short files of UTF-8.
    """
    if is_workbook(data):
        return workbook_text(data, path), ""
    if kind := next((kind for mark, kind in _PACKED.items() if data.startswith(mark)), None):
        raise InputError(f"{path} is {kind}. Unpack it, or save it as plain text, CSV or .xlsx.")
    try:
        text, code_page = data.decode(detect_encoding(data)), ""
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", "replace").removeprefix("ï»¿")
        word = re.search(r"[\w ]{0,20}[^\0-\x7f][\w ]{0,20}", text[max(error.start - 20, 0) :][:50])
        code_page = (
            f"{path.name} is not UTF-8, and was read as Windows-1252. "
            f"If {word[0].strip() if word else ''!r} is misspelt, save the file as UTF-8."
        )
    if "\0" in text[:1000]:
        raise InputError(f"{path} is not a text file. Save it as plain text or CSV, in UTF-8.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a"), code_page


def as_typed(text: str) -> str:
    """Without what a paste from a web page adds: spaces that do not break, and the fence around a block of code."""
    if fence := re.match(r"\s*```\w*", text):
        text = "\n" * fence[0].count("\n") + text[fence.end() :].rstrip().removesuffix("```")
    return text.replace("\N{NO-BREAK SPACE}", " ")


def blocks(text: str, start: int = 0) -> Iterator[str]:
    """Whole lines, a few million characters at a time, so that a large text is never copied at once."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK_LENGTH) + 1 or len(text)
        yield text[start:end]
        start = end


def lines(text: str) -> Iterator[str]:
    """Each line, with its end."""
    for block in blocks(text):
        yield from (f"{line}\n" for line in block.removesuffix("\n").split("\n"))


@dataclass(frozen=True)
class CsvTable:
    headings: list[str]  # as `plain_heading` gives them
    rows: Iterator[tuple[int, list[str]]]  # each row that is not blank, with its line number
    delimiter: str
    titles: list[str]  # the headings as written
    header_line: int


def plain_heading(heading: str) -> str:
    """A heading without its case, spaces and punctuation: "Mass (kg)" is mass_kg."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def read_csv(
    text: str, path: Path, is_header: Callable[[list[str]], bool], delimiters: str = _DELIMITERS
) -> CsvTable | None:
    """The table under the first line that `is_header` accepts, or None if it accepts none."""
    for number, line in enumerate(islice(lines(text[:1_000_000]), MAX_TITLE_LINES), 1):
        for delimiter in delimiters:
            cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
            headings = [plain_heading(cell) for cell in cells]
            if len(headings) > 1 and is_header(headings):
                titles = [cell.strip() for cell in cells]
                return CsvTable(headings, _rows(text, path, delimiter, number), delimiter, titles, number)
    return None


def _rows(text: str, path: Path, delimiter: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(islice(lines(text), header_line, None), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and not _COMMENT.match(cells[0]):
                yield header_line + reader.line_num, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, line {header_line + reader.line_num}: {error}. Check its quotes."
        ) from None


def parse_cell(cell: str) -> float:
    """A number from a spreadsheet, with a decimal point or comma. What could be either is refused."""
    text = re.sub(r"(?<=\d)[\s'’](?=\d{3}\b)", "", cell.removeprefix("'").translate(_FULL_WIDTH))
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{cell!r} is ambiguous: its comma may mark thousands or decimals. Write 1234 or 1.234."
        )
    if re.fullmatch(r"[-+−]?\d{1,3}(,\d{3})+(\.\d*)?", text) and (text.count(",") > 1 or "." in text):
        text = text.replace(",", "")
    elif re.fullmatch(r"[-+−]?\d{1,3}(\.\d{3})+,\d*", text):
        text = text.replace(".", "")
    return parse_number(text.replace(",", "."))
