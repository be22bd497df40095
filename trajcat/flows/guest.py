"""Prefect and Dask set up the whole process for themselves. Here it is put back as the user had it."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module
from urllib.parse import urlsplit

from trajcat.errors import InputError

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
LOOPBACK = ("127.0.0.1", "localhost")


@contextmanager
def as_guest() -> Iterator[None]:
    """Within this, Prefect is imported, sends no telemetry, and reaches this machine without a proxy."""
    private = {name: value for name, value in NO_TELEMETRY.items() if name not in os.environ}
    with ExitStack() as stack:
        stack.enter_context(environment(private))
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if (handler := signal.getsignal(number)) is not None:
                    stack.callback(signal.signal, number, handler)
        if multiprocessing.get_start_method(allow_none=True) is None:  # the user may yet choose one
            stack.callback(multiprocessing.set_start_method, None, force=True)
        if "prefect.main" not in sys.modules:
            with _logging_kept():
                import_module("prefect.main")
        stack.enter_context(environment(_no_proxy()))
        yield


@contextmanager
def environment(values: Mapping[str, str | None]) -> Iterator[None]:
    """Set these variables for a while, or unset those that are None."""

    def apply(each: Mapping[str, str | None]) -> None:
        for name, value in each.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value

    theirs = {name: os.environ.get(name) for name in values}
    apply(values)
    try:
        yield
    finally:
        apply(theirs)


@contextmanager
def environment_kept() -> Iterator[None]:
    theirs = dict(os.environ)
    try:
        yield
    finally:
        for name in os.environ.keys() - theirs.keys():
            del os.environ[name]
        os.environ.update(theirs)


def _no_proxy() -> dict[str, str]:
    from urllib.request import getproxies  # slow to import

    proxies = getproxies()
    if not proxies.keys() - {"no"} or (exempt := proxies.get("no", "")) == "*":
        return {}
    # With any of these in the environment, Python no longer asks the system for its proxies.
    kept = {f"{scheme}_proxy": address for scheme, address in proxies.items()}
    return kept | {"no_proxy": ",".join(filter(None, [exempt, *LOOPBACK, _past_socks()]))}


def _past_socks() -> str | None:
    """httpx makes no client at all beside a proxy that it cannot use, even for a host that is exempt.

    A "*" among the exempt hosts turns the proxies off for httpx, and for no other library.
    """
    import httpx
    from prefect.settings import get_current_settings

    try:
        httpx.Client().close()
    except (ImportError, ValueError):
        server = get_current_settings().api.url
        if server and urlsplit(server).hostname not in LOOPBACK:
            raise InputError(
                "Prefect cannot use the proxy in ALL_PROXY, HTTP_PROXY or HTTPS_PROXY to reach its server.\n"
                "Unset it. Or, for a SOCKS proxy, write it as socks5://HOST:PORT and pip install 'httpx[socks]'."
            ) from None
        return "*"
    return None


@contextmanager
def _logging_kept() -> Iterator[None]:
    """Importing Prefect calls `dictConfig`, which closes every handler that there is and takes the root logger."""
    loggers = [logging.root, *logging.root.manager.loggerDict.values()]
    states = {
        logger: (logger.level, logger.handlers[:], logger.propagate)
        for logger in loggers
        if isinstance(logger, logging.Logger) and not logger.name.startswith("prefect")
    }
    to_close, by_name = (vars(logging)[name] for name in ("_handlerList", "_handlers"))
    hidden, named = to_close[:], dict(by_name)
    to_close.clear()
    try:
        yield
    finally:
        to_close[:0] = hidden
        by_name.update(named)
        for console in set(logging.root.handlers) - set(states[logging.root][1]):
            logging.getLogger("prefect").addHandler(console)  # for the user's own flows
        for logger, (level, handlers, propagate) in states.items():
            logger.setLevel(level)
            logger.handlers, logger.propagate = handlers, propagate
