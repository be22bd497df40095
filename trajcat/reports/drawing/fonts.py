"""Letters that the usual font lacks, such as those of a Japanese name."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from unicodedata import east_asian_width

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from trajcat.remarks import remark


def legible(text: str) -> str:
    """A letter that no installed font has becomes an escape, which tells more than an empty box."""
    lacking = [letter for letter in _unusual(text, font_manager.FontProperties()) if not family_with(letter)]
    if lacking:
        remark(
            f"No font on this computer has {''.join(lacking)}, so the picture gives each letter's code. "
            "Install one that does, such as Noto Sans CJK."
        )
    return text.translate({ord(letter): ascii(letter)[1:-1] for letter in lacking})


def breadth(text: str) -> int:
    """In Latin letters."""
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def lend_fonts(figure: Figure) -> None:
    """Give each text the fonts that it needs beside its own."""
    for text in figure.findobj(Text):
        if letters := _unusual(text.get_text(), text.get_fontproperties()):
            families = [*text.get_fontfamily(), *filter(None, map(family_with, letters))]
            text.set_fontfamily(list(dict.fromkeys(families)))


def _unusual(text: str, font: font_manager.FontProperties) -> list[str]:
    letters = [letter for letter in dict.fromkeys(text) if not letter.isascii()]
    return [letter for letter in letters if not _has(font_manager.findfont(font), letter)]


def _has(file: str, letter: str) -> bool:
    with suppress(OSError, RuntimeError):  # a font may be damaged, or gone since it was listed
        return bool(font_manager.get_font(file).get_char_index(ord(letter)))
    return False


@cache
def family_with(letter: str) -> str | None:
    return next((font.name for font in _fonts() if _has(font.fname, letter)), None)


def _fonts() -> Iterator[font_manager.FontEntry]:
    """Upright fonts, those without serifs first. Matplotlib's list lacks any installed since it first ran."""
    manager = font_manager.fontManager
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError):
            manager.addfont(file)
    for font in sorted(manager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        if font.style == "normal" and not font.name.startswith("Last Resort"):  # that one has only boxes
            yield font
