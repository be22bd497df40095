"""--help as plain text under headings. Typer's own has headings only with Rich, which doubles its time."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand, TyperGroup

from trajcat.cli.values import Sparing
from trajcat.cli.words import checked_words


class CommandsByHeading(Sparing, TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands = self.commands.items()
        _write(formatter, ((each, (name, each.get_short_help_str(200))) for name, each in commands))


class OptionsByHeading(Sparing, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if ctx.resilient_parsing else checked_words(args, self.params))

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write(formatter, ((each, _record(each, ctx)) for each in self.get_params(ctx)))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        places = (each for each in self.params if each.param_type_name == "argument")
        names = (("{}" if each.required else "[{}]").format(str(each.name).upper()) for each in places)
        return [*names, "[OPTIONS]"]


def _record(parameter: Any, ctx: Any) -> tuple[str, str]:
    """Typer would put a Python type beside an argument's name."""
    term, meaning = parameter.get_help_record(ctx)
    return parameter.name.upper() if parameter.param_type_name == "argument" else term, meaning


def _write(formatter: Any, entries: Iterable[tuple[Any, Any]]) -> None:
    sections = defaultdict(list)
    for entry, row in entries:
        sections[getattr(entry, "rich_help_panel", None) or f"{entry.param_type_name.capitalize()}s"].append(
            row
        )
    for heading, rows in sections.items():
        formatter.write(f"\n{heading}:\n")
        indent = max(len(term) for term, _ in rows) + 4
        for term, meaning in rows:
            # A name such as cape-canaveral must stay whole.
            lines = textwrap.wrap(meaning, max(formatter.width - indent, 30), break_on_hyphens=False)
            formatter.write(f"  {term}".ljust(indent) + f"\n{'':{indent}}".join(lines) + "\n")
