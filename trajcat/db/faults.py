"""The faults of a database that trajcat acts on, and trying again after those that may pass."""

import logging
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from trajcat.errors import DatabaseError, InputError

P = ParamSpec("P")
R = TypeVar("R")

RETRY_DELAYS_S = [1.0, 2.0, 4.0, 8.0, 15.0, 30.0]  # together, long enough for a server to restart
_REREADS = 5
log = logging.getLogger(__name__)


class NoRightToWrite(DatabaseError):
    """The user may read the database, and no more."""


class PassingFault(DatabaseError):
    """A fault that may be gone a moment later, such as a server's restart."""


class Busy(PassingFault):
    """Another process has the database for now."""


class ChangedWhileRead(PassingFault):
    """A reader that can take no lock saw the file change, so its rows may be of two states."""


def unusable_address() -> InputError:
    """It quotes nothing, since there may be a password in the address."""
    return InputError(
        "Cannot use this kind of database URL. Give a file's path, sqlite:///FILE, duckdb:///FILE, "
        'postgresql://user:password@host:5432/database, or libpq\'s "host=HOST dbname=DATABASE".'
    )


WaitedOut = type[PassingFault] | tuple[()]


def patiently(step: Callable[[], R], waiting_out: WaitedOut = PassingFault) -> R:
    """Take a step that is safe to repeat, and take it again after each delay while such a fault lasts."""
    for delay_s in RETRY_DELAYS_S:
        try:
            return step()
        except waiting_out as fault:
            announce_retry(fault, delay_s)
        time.sleep(delay_s)
    return step()


def announce_retry(fault: object, delay_s: float) -> None:
    cause = str(fault).partition("\n")[0].partition(". ")[0].rstrip(".")
    log.warning("%s. Trying again in %g s.", cause, delay_s)


def rereading(read: Callable[P, R]) -> Callable[P, R]:
    """For a function that opens a database and reads: start it again if the database changes under it."""

    @wraps(read)
    def reread(*args: P.args, **kwargs: P.kwargs) -> R:
        for _ in range(_REREADS):
            try:
                return read(*args, **kwargs)
            except ChangedWhileRead:
                continue
        return read(*args, **kwargs)

    return reread
