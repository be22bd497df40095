"""Asking JPL's service for one orbit or a list of them, and checking its reply.

JPL asks its users for one request at a time, a name for their product, a pause after an error, and a check of the
version. A list comes whole, since its rows shift between pages.
"""

import json
import os
import time
from typing import Any, NamedTuple

import httpx

from trajcat.bodies.source import LISTS
from trajcat.errors import InputError, TrajcatError, ambiguous_body
from trajcat.version import __version__

URL = "https://ssd-api.jpl.nasa.gov"
PAUSES_S = (1.0, 3.0)  # before each further try
TIMEOUT = httpx.Timeout(120.0, connect=10.0)
MAX_REPLY_S, MAX_REPLY_BYTES = 600.0, 200_000_000  # all near-Earth asteroids take about 12 MB
_FIELDS = "spkid,pdes,full_name,orbit_id,epoch,e,a,q,i,om,w,ma,tp,H,condition_code,A1,A2,A3,DT"
_VERSIONS = {"sbdb.api": ("1.0", "1.1", "1.2", "1.3"), "sbdb_query.api": ("1.0",)}
_THROTTLED = (403, 429, 503)
_MOST_LISTED = 20


class ServiceFault(TrajcatError):
    """Of the service or the way to it, rather than of the name. Its text is what follows "JPL's service"."""


class _Lasting(ServiceFault):
    """One that another try would not mend."""


class _Answer(NamedTuple):
    text: str
    values: dict[str, Any]


def fetch(name: str) -> str:
    """The reply for one of the LISTS, or for a body's name, number or designation."""
    if (group := LISTS.get(name.lower())) is not None:
        return _ask("sbdb_query.api", group | {"full-prec": "1", "fields": _FIELDS}).text
    whole = {"full-prec": "true", "phys-par": "1"}
    answer = _ask("sbdb.api", {"sstr": name} | whole)
    choices = {str(each.get("pdes")): str(each.get("name")) for each in answer.values.get("list", ())}
    # 141P is both a comet's own designation and the start of its fragments'.
    for code in (code for code in choices if code.casefold() == name.casefold()):
        answer = _ask("sbdb.api", {"des": code} | whole)
    if "orbit" in answer.values:
        return answer.text
    if choices:
        listed = [f"jpl:{code}  ({_plain(full)})" for code, full in choices.items()]
        raise ambiguous_body(name, "JPL's", listed[:_MOST_LISTED], len(listed))
    raise InputError(
        f"JPL knows no comet or asteroid {name!r}: {_plain(answer.values['message'])}.\n"
        f"Give its name, number or designation, as in jpl:Eros, jpl:433 or jpl:67P. The lists are {', '.join(LISTS)}."
    )


def _ask(endpoint: str, query: dict[str, str]) -> _Answer:
    for pause_s in PAUSES_S:
        try:
            return _checked(endpoint, *_get(endpoint, query))
        except _Lasting:
            raise
        except ServiceFault:
            time.sleep(pause_s)
    return _checked(endpoint, *_get(endpoint, query))


def _get(endpoint: str, query: dict[str, str]) -> tuple[int, bytes]:
    content, deadline = bytearray(), time.monotonic() + MAX_REPLY_S
    try:
        url = httpx.URL(f"{(os.environ.get('TRAJCAT_JPL_URL') or URL).rstrip('/')}/{endpoint}")
        with httpx.stream(
            "GET",
            url.copy_with(userinfo=b""),  # httpx logs it
            params=query,
            auth=(url.username, url.password) if url.userinfo else None,
            headers={"User-Agent": f"trajcat/{__version__}"},
            timeout=TIMEOUT,
        ) as response:
            for part in response.iter_bytes():
                content += part
                if len(content) > MAX_REPLY_BYTES or time.monotonic() > deadline:
                    raise _Lasting("sent a reply that does not end")
            return response.status_code, bytes(content)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        raise InputError(f"TRAJCAT_JPL_URL is no web address. Give one such as {URL}, or unset it.") from None
    except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
        raise ServiceFault("sent a reply that was cut off") from None
    except httpx.HTTPError as error:
        raise ServiceFault(f"cannot be reached at {url.host} ({error or type(error).__name__})") from None


def _checked(endpoint: str, status: int, content: bytes) -> _Answer:
    """A reply that has orbits, or choices, or JPL's word that it knows no such body."""
    if status in _THROTTLED:
        raise ServiceFault(f"is busy, or is turning requests away (HTTP {status})")
    if status not in (200, 300, 400):
        raise (ServiceFault if status >= 500 else _Lasting)(f"answered with HTTP {status}")
    try:
        values = json.loads(text := content.decode())
    except (ValueError, RecursionError):
        raise ServiceFault("sent a reply that is cut off, or is not JSON") from None
    is_one = endpoint == "sbdb.api"
    match values:
        case {"message": message} if status == 400:
            raise _Lasting(f"refused the request: {_plain(message)}")
        case {"list": list(choices)} if (
            is_one and choices and all(isinstance(each, dict) for each in choices)
        ):
            pass
        case {"message": str()} if is_one and status == 200 and not values.keys() & {"orbit", "list"}:
            pass
        case {"signature": {"version": version}} if str(version) not in _VERSIONS[endpoint]:
            raise _Lasting(
                f"replied in version {_plain(version)} of its format, which this trajcat does not know"
            )
        case {"signature": {"version": _}, "data": list(rows), "count": count} if not is_one:
            if not rows or str(count) != str(len(rows)):
                raise ServiceFault(f"sent {len(rows):,} rows of a list that it says has {_plain(count)}")
        case {"signature": {"version": _}, "object": dict(), "orbit": dict()} if (
            is_one and "list" not in values
        ):
            pass
        case _:
            raise ServiceFault("sent a reply that lacks its signature or its orbits")
    return _Answer(text, values)


def _plain(value: object) -> str:
    return "".join(filter(str.isprintable, str(value)))[:200]
