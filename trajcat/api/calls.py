"""Mistakes in the form of a call from Python. Python's own messages for them offer no way out."""

import inspect
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from os import PathLike
from types import NoneType, UnionType
from typing import Any, get_args

from trajcat import options as o
from trajcat.api.arguments import PathArg
from trajcat.errors import InputError, did_you_mean
from trajcat.inputs.libraries import is_a, is_table

# Keywords that people try, and that are not spelt like the right one.
_MEANT = {"year": "launch", "body": "target", "file": "elements", "days": "length"}
_MEANT |= {"catalog": "name", "name": "catalog"}


def check_call(
    function: str,
    signature: inspect.Signature,
    options: Mapping[str, o.Option],
    args: Sequence[Any],
    kwargs: Mapping[str, Any],
) -> dict[str, Any]:
    """The arguments that were given, by name."""
    parameters = signature.parameters
    by_place = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    keywords = ", ".join(name for name in parameters if name not in by_place)
    usage = (
        f"It takes {', '.join(by_place) or 'nothing'} by position"
        + f", and these by keyword: {keywords}" * bool(keywords)
    )
    if stray := next((name for name in kwargs if name not in parameters), None):
        near = get_close_matches(stray.lower(), parameters, n=1, cutoff=0.75)
        guess = did_you_mean(f"{name}=" for name in near or [_MEANT.get(stray, "")] if name in parameters)
        raise TypeError(f"{function}() got an unexpected keyword argument {stray!r}.{guess}\n{usage}.")
    if len(args) > len(by_place):
        raise TypeError(f"{function}() got too many positional arguments.\n{usage}.")
    given = dict(zip(by_place, args, strict=False))
    if twice := given.keys() & kwargs.keys():
        raise TypeError(f"{function}() got {min(twice)} both by position and by keyword.\n{usage}.")
    given |= kwargs
    if missing := [
        name for name, each in parameters.items() if each.default is each.empty and name not in given
    ]:
        raise TypeError(
            f"{function}() also needs:" + "".join(f"\n  {name}: {options[name].help}" for name in missing)
        )
    for name, value in given.items():
        if is_table(value) and parameters[name].annotation in (str, str | None):
            raise _table_for_a_name(value, options[name])
        _check_kind(value, parameters[name].annotation, options[name])
    return given


def _check_kind(value: object, annotation: object, option: o.Option) -> None:
    """Python would take True for the number 1, any text for True, and a number for an open file."""
    kinds = set(get_args(annotation) if isinstance(annotation, UnionType) else [annotation]) - {NoneType}
    is_switch = isinstance(value, bool) or is_a(value, "numpy.bool_")
    if value is None and annotation != PathArg:
        return
    if kinds == {bool} and not (is_switch or (isinstance(value, int) and value in (0, 1))):
        raise InputError(f"Give True or False, not a {type(value).__name__}.", option=option)
    if kinds != {bool} and is_switch:
        raise InputError(
            f"{value} is only for an option that is on or off. Give this one a value.", option=option
        )
    if kinds == set(get_args(PathArg)) and not isinstance(value, str | PathLike):
        raise InputError(f"That is a {type(value).__name__}. Give its path or name, as text.", option=option)


def _table_for_a_name(table: Any, option: o.Option) -> InputError:
    """Its catalog is not simply taken: the rows may be a selection, and the function would use or delete them all."""
    column = "catalog" if option.is_catalog else option.name
    values = getattr(table, column, ())
    way_out = "Store a catalog with generate, and give its name." if option.is_catalog else "Give it as text."
    if isinstance(first := next(iter(values), None) if is_table(values) else values, str):
        way_out = f"Give {option(first)}."
    return InputError(
        f"That is a {type(table).__name__}, and a name is needed here. {way_out}", option=option
    )
