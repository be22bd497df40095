"""JPL's replies, kept for a day in a folder that processes share. Only a reply whose orbits read is kept."""

import hashlib
import os
import time
import zlib
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import platformdirs
from filelock import FileLock

from trajcat.bodies.elements.names import hyphenated
from trajcat.bodies.elements.read import ElementFile, parse_elements
from trajcat.bodies.source import JPL, Source
from trajcat.errors import InputError, TrajcatError
from trajcat.models.constants import DAY_S
from trajcat.remarks import remark
from trajcat.spelling import holding, o

FRESH_S, _FRESH_FOR_A_PLAN_S = DAY_S, 3600.0
_fresh_s = ContextVar("fresh_s", default=FRESH_S)


def fresher_replies() -> AbstractContextManager[float]:
    """A nightly run would otherwise find last night's reply just young enough, and miss a new orbit."""
    return holding(_fresh_s, _FRESH_FOR_A_PLAN_S)


@dataclass(frozen=True)
class Reply:
    """It is packed, since it travels to each worker."""

    name: str
    packed: bytes = field(repr=False)

    @property
    def file(self) -> ElementFile:
        return _parsed(self)


@lru_cache(maxsize=4)
def _parsed(reply: Reply) -> ElementFile:
    content = zlib.decompress(reply.packed)
    source = Source(Path(JPL + reply.name.replace("/", " ")), hashlib.sha256(content).hexdigest())
    return replace(parse_elements(content.decode(), source.path), source=source)


def reply_for(name: str) -> Reply:
    """For what follows "jpl:". One lock serves all names, so that JPL gets one request at a time."""
    if not (name := " ".join(name.split())):
        raise InputError(f"Give a name after {JPL}, as in {JPL}Apophis.")
    folder = Path(os.environ.get("TRAJCAT_ORBIT_CACHE") or platformdirs.user_cache_path("trajcat") / "orbits")
    digest = hashlib.sha256(name.casefold().encode(errors="replace")).hexdigest()[:12]
    path = folder.expanduser() / f"{hyphenated(name)[:40]}-{digest}.json"
    try:
        kept, age_s = _kept(name, path)
        if kept and 0 <= age_s < _fresh_s.get():
            return kept
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_name("lock")):
            return _renewed(name, path)
    except OSError as error:
        raise TrajcatError(
            f"Cannot keep JPL's replies in {folder}: {error.strerror}. Set TRAJCAT_ORBIT_CACHE to another folder."
        ) from None


def _kept(name: str, path: Path) -> tuple[Reply | None, float]:
    """And its age. A file that no longer reads counts as missing."""
    try:
        return _read(name, path.read_bytes()), time.time() - path.stat().st_mtime
    except (FileNotFoundError, NotADirectoryError, InputError, UnicodeDecodeError):
        return None, 0.0


def _read(name: str, content: bytes) -> Reply:
    reply = Reply(name, zlib.compress(content, 1))
    _parsed(reply)
    return reply


def _renewed(name: str, path: Path) -> Reply:
    from trajcat.bodies.jpl.service import ServiceFault, fetch  # only now: httpx is slow to import

    kept, age_s = _kept(name, path)
    if kept and 0 <= age_s < _fresh_s.get():  # another process has just fetched it
        return kept
    try:
        content = fetch(name).encode()
        try:
            reply = _read(name, content)
        except InputError as error:
            raise ServiceFault(
                f"sent a reply that does not read ({' '.join(error.text.split())[:200]})"
            ) from None
    except ServiceFault as fault:
        if kept is None:
            raise TrajcatError(
                f"{JPL}{name}: JPL's service {fault.text}.\nTry again later, or give a file of orbits with "
                f"{o.elements}."
            ) from None
        age = f"{age_s / DAY_S:.1f} days old"
        remark(
            f"Warning: JPL's service {fault.text}. The cached reply for {JPL}{name} is used, which is {age}."
        )
        return kept
    draft = path.with_suffix(".part")
    draft.write_bytes(content)
    draft.replace(path)
    return reply
