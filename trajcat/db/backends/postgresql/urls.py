"""From a URL, or from libpq's own keywords, to its settings."""

import os
import re
from typing import Any
from urllib.parse import unquote

import psycopg
from psycopg.conninfo import conninfo_to_dict

from trajcat.db.faults import unusable_address
from trajcat.errors import InputError

# People type passwords unescaped, so one runs to the last @ before the options.
_USER_AND_PASSWORD = re.compile(r"([^:/?]*):((?:(?!\?\w+=).)*)@(.*)", re.DOTALL)


def settings_of(address: str) -> dict[str, Any]:
    patience = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", 10), "keepalives_idle": 60}
    settings = _of_url(address) if re.match(r"[\w+]+://", address) else _of_keywords(address)
    return patience | settings | {"client_encoding": "utf8"}


def _of_keywords(words: str) -> dict[str, Any]:
    try:
        settings: dict[str, Any] = conninfo_to_dict(words)
    except psycopg.Error:
        raise unusable_address() from None
    # libpq would take all of host=a;password=b for the host's name, which messages show.
    shown = (settings.get(key, "") for key in ("host", "hostaddr", "port", "user", "dbname"))
    if any(re.search("[;=]", value) for value in shown) or re.fullmatch(r"\S*;\S*", words):
        raise unusable_address()
    return settings


def _of_url(url: str) -> dict[str, Any]:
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
    return settings | {key: value for key, value in login.items() if value}
