"""Mistakes in the form of a call from Python. Python's own messages for them offer no way out."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from trajcat.errors import InputError, did_you_mean
from trajcat.inputs.libraries import is_table
from trajcat.inputs.options import Option
from trajcat.spelling import Mention

# Keywords that people try, and that are not spelt like the right one.
_MEANT = {"year": "launch", "body": "target", "file": "elements", "days": "length"}
_MEANT |= {"catalog": "name", "name": "catalog"}


def check_call(
    function: str, options: Mapping[str, Option], args: Sequence[Any], kwargs: Mapping[str, Any]
) -> dict[str, Any]:
    """The arguments that were given, by name."""
    by_place = [name for name, each in options.items() if not each.kw_only]
    usage = f"It takes {', '.join(by_place) or 'nothing'} by position"
    if keywords := [name for name in options if name not in by_place]:
        usage += f", and these by keyword: {', '.join(keywords)}"
    if stray := next((name for name in kwargs if name not in options), None):
        near = get_close_matches(stray.lower(), options, n=1, cutoff=0.75)
        guess = did_you_mean(f"{name}=" for name in near or [_MEANT.get(stray, "")] if name in options)
        raise TypeError(f"{function}() got an unexpected keyword argument {stray!r}.{guess}\n{usage}.")
    if len(args) > len(by_place):
        raise TypeError(f"{function}() got too many positional arguments.\n{usage}.")
    given = dict(zip(by_place, args, strict=False))
    if twice := given.keys() & kwargs.keys():
        raise TypeError(f"{function}() got {min(twice)} both by position and by keyword.\n{usage}.")
    given |= kwargs
    missing = [name for name, each in options.items() if each.default is ... and name not in given]
    if missing and given.get("mission") is None:
        raise TypeError(
            f"{function}() also needs:" + "".join(f"\n  {name}: {options[name].help}" for name in missing)
        )
    for name, value in given.items():
        if is_table(value) and options[name].accepts in (str, str | None):
            raise _table_for_a_name(value, options[name])
    return given


def _table_for_a_name(table: Any, option: Option) -> InputError:
    """Its catalog is not simply taken: the rows may be a selection, and the function would use or delete them all."""
    column = "catalog" if option.is_catalog else option.name
    values = getattr(table, column, ())
    way_out = "Store a catalog with generate, and give its name." if option.is_catalog else "Give it as text."
    if isinstance(first := next(iter(values), None) if is_table(values) else values, str):
        way_out = f"Give {Mention(option.name)(first)}."
    return InputError(
        f"That is a {type(table).__name__}, and a name is needed here. {way_out}", option=Mention(option.name)
    )
