"""--help as plain text under headings. Typer's own has headings only with Rich, which doubles its time."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup


class CommandsByHeading(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands = self.commands.items()
        _write(formatter, ((_heading(each), (name, each.get_short_help_str(200))) for name, each in commands))


class OptionsByHeading(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write(formatter, ((_heading(each), each.get_help_record(ctx)) for each in self.get_params(ctx)))


def _heading(entry: Any) -> str:
    return entry.rich_help_panel or f"{entry.param_type_name.capitalize()}s"


def _write(formatter: Any, rows: Iterable[tuple[str, object]]) -> None:
    sections = defaultdict(list)
    for heading, row in rows:
        sections[heading].append(row)
    for heading, section in sections.items():
        with formatter.section(heading):
            formatter.write_dl(section)
