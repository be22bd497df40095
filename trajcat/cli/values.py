"""From typed words to values. Typer has pydantic convert each, and importing that is a tenth of a short command."""

from functools import partial
from typing import Any


class Sparing:
    """For a command or a group. Defaults and text pass as they are; Typer converts the rest, and words any refusal."""

    callback: Any

    def get_params(self, ctx: Any) -> list[Any]:
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for each in parameters:
            is_text = getattr(self.callback.__annotations__.get(each.name), "__origin__", None) is str
            vars(each)["process_value"] = partial(_value, each, is_text)
        return parameters


def _value(parameter: Any, is_text: bool, context: Any, value: Any) -> Any:
    if (is_text and isinstance(value, str)) or (value is parameter.default and not parameter.required):
        return value
    return type(parameter).process_value(parameter, context, value)
