"""Options as the keys of a TOML file: a plan's, or a mission's."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from trajcat.errors import InputError, unknown_name
from trajcat.inputs.options import Option
from trajcat.inputs.text import as_typed, read_text

MAX_TOML_BYTES = 1_000_000


def read_toml(path: Path, of_a_heading: str, of_a_repeat: str) -> tuple[dict[str, Any], str]:
    """Its values and its text. The two sentences are the ways out of a faulty heading, and of a repeated key."""
    text = as_typed(read_text(path, MAX_TOML_BYTES))
    try:
        return tomllib.loads(text), text
    except RecursionError:
        raise InputError(f"{path} is nested too deeply. Give each key a plain value.") from None
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.rstrip().split("\n")[: int(number[1]) if number else None][-1]
        line = re.sub(r"://.*@", "://", line).strip()[:100]
        hint = 'Write text, dates, ranges and units within straight quotes, as in flight = "70..220".'
        if "\\" in line:
            hint = "Write a path with / or within 'single quotes'."
        elif line.startswith("["):
            hint = of_a_heading
        elif "overwrite" in str(error):
            hint = of_a_repeat
        raise InputError(f"{path} is not valid TOML: {error}: {line!r}\n{hint}") from None


def plain_key(written: object) -> str:
    """max-c3 and Max_C3 are max_c3."""
    return str(written).strip().lower().replace("-", "_")


def known_key(written: object, keys: Collection[str]) -> str:
    if (key := plain_key(written)) not in keys:
        raise unknown_name("key", str(written), keys)
    return key


def from_folder(values: Mapping[str, Any], options: Mapping[str, Option], folder: Path) -> dict[str, Any]:
    """The values, with each path starting at the folder of the file that gives it."""

    def placed(value: Any, option: Option) -> Any:
        if isinstance(value, list | tuple):
            return [placed(each, option) for each in value]
        is_file = isinstance(value, str | os.PathLike) and not option.is_name(str(value))
        return folder / Path(value).expanduser() if is_file else value

    return {
        key: placed(value, options[key]) if key in options and options[key].is_path else value
        for key, value in values.items()
    }
