"""The manual's reference of commands, written from their table."""

from collections.abc import Iterator

from trajcat.api.table import Argument, Command, all_commands
from trajcat.cli.app import placeholder
from trajcat.db.registry.types import Table

_INTRODUCTION = """# Commands and functions

<!-- Written by: python -m trajcat.cli.reference -->

Each command is also a Python function with the same arguments. In Python, a range such as `A..B` may also be a
pair, and a list such as `A,B,…` a sequence. Commands that print a table take `--format table|csv|json`. The
[data dictionary](data-dictionary.md) explains the columns."""


def reference() -> str:
    commands = all_commands()
    links = " · ".join(f"[`{command.name}`](#{command.name})" for command in commands)
    return "\n\n".join([_INTRODUCTION, links, *(part for command in commands for part in _section(command))])


def _section(command: Command) -> Iterator[str]:
    yield f"## {command.name}\n\n{command.summary}"
    yield f"{command.group.value}. The function is `trajcat.{command.function.__name__}`."
    heading = "| Command line | Python | Unit | Default | Meaning |\n| --- | --- | --- | --- | --- |"
    yield "\n".join([heading, *map(_row, command.arguments)])
    if command.columns:
        names = (
            f"those of [`{each.name}`](data-dictionary.md#{each.name})"
            if isinstance(each, Table)
            else f"`{each.name}`"
            for each in command.columns
        )
        yield f"Columns, where they apply: {', '.join(dict.fromkeys(names))}."


def _row(argument: Argument) -> str:
    option = argument.option
    flags = ", ".join(filter(None, [*(option.flags or [option.flag]), option.off_flag]))
    typed = option.name.upper() if argument.is_by_place else f"{flags} {placeholder(argument) or ''}".strip()
    meaning = option.help + " Repeatable." * option.is_repeatable
    cells = f"`{typed}`", f"`{option.name}`", option.unit, argument.default.removeprefix("default: "), meaning
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


if __name__ == "__main__":
    print(reference())
