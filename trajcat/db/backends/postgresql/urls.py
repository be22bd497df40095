"""From a URL to libpq's settings."""

import os
import re
from typing import Any
from urllib.parse import unquote

import psycopg
from psycopg.conninfo import conninfo_to_dict

from trajcat.errors import InputError

# People type passwords unescaped, so one runs to the last @ before the options.
_USER_AND_PASSWORD = re.compile(r"([^:/?]*):((?:(?!\?\w+=).)*)@(.*)", re.DOTALL)


def settings_of(url: str) -> dict[str, Any]:
    """A URL as libpq's settings. The password is set apart, so that no message can quote it."""
    rest, login = url.partition("://")[2], {}
    if parts := _USER_AND_PASSWORD.fullmatch(rest):
        rest, login = parts[3], {"user": unquote(parts[1]), "password": unquote(parts[2])}
    try:
        settings: dict[str, Any] = conninfo_to_dict(f"postgresql://{rest}")
        if not re.fullmatch(r"[\d,]*", settings.get("port", "")):
            raise ValueError
    except (psycopg.Error, ValueError):
        raise InputError(
            "Cannot read the database's URL. Write it as postgresql://user:password@host:5432/database."
        ) from None
    patience = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", 10), "keepalives_idle": 60}
    return (
        patience
        | settings
        | {key: value for key, value in login.items() if value}
        | {"client_encoding": "utf8"}
    )
