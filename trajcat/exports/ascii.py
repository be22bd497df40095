"""Any text as printable ASCII, for formats in which a line break or a control code would mean something."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable

_SIGNS = str.maketrans({"°": " deg", "−": "-", "–": "-", "’": "'", "∞": "inf", "Δ": "delta-", "·": "."})


def ascii_line(text: str) -> str:
    """Letters lose their accents, and one that has no plain form becomes a question mark."""
    letters = unicodedata.normalize("NFKD", text.translate(_SIGNS))
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return re.sub(r"[^ -~]", "?", " ".join(plain.split()))


def ascii_lines(texts: Iterable[str], width: int) -> list[str]:
    return [
        part
        for text in texts
        for line in text.splitlines()
        for part in textwrap.wrap(ascii_line(line), width)
    ]
