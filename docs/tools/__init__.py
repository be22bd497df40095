"""Writes the pages of the manual that come from the code: `python -m docs.tools`."""

from collections.abc import Callable
from pathlib import Path

from docs.tools.built_in import built_in
from docs.tools.columns import data_dictionary
from docs.tools.commands import commands
from docs.tools.notebook import notebook

DOCS = Path(__file__).parents[1]
GENERATED: dict[str, Callable[[], str]] = {
    "reference/commands.md": commands,
    "reference/columns.md": data_dictionary,
    "reference/built-in.md": built_in,
    "tutorial.ipynb": lambda: notebook((DOCS / "tutorial.md").read_text("utf-8")),
}
