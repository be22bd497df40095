"""What the shell offers for an option's value. Without an offer, it completes the names of files."""

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pkgutil import resolve_name

import typer

from trajcat.errors import TrajcatError
from trajcat.inputs.kinds import OneOf
from trajcat.inputs.options import Option


def suggestions(option: Option) -> Callable[..., Iterable[str]] | None:
    if option.is_catalog:
        return _catalogs
    names = option.read.names.values() if isinstance(option.read, OneOf) else option.suggests
    return (lambda: list(resolve_name(names) if isinstance(names, str) else names)) if names else None


def _catalogs(context: typer.Context) -> list[str]:
    from trajcat.db.connect import stored_names
    from trajcat.db.locations import locate, open_backend

    # As it is, since a press of Tab must upgrade nothing.
    with (
        suppress(TrajcatError),
        closing(open_backend(locate(context.params.get("db")), "preview")) as database,
    ):
        return stored_names(database)
    return []
