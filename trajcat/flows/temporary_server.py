"""A Prefect server that lives as long as the process that started it.

Prefect's own temporary server outlives a killed run, is stopped by Ctrl-C before it can record that,
and fails when two runs set up its database at once.
"""

import os
import sqlite3
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from trajcat.errors import TrajcatError

_STOP_S = 10
# Recording each event of a task alone takes a good part of a core from the work.
_DEFAULTS = {"PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100"}


@contextmanager
def temporary_server(settings: dict[str, str]) -> Iterator[str]:
    """Start one on loopback, and give the URL of its API. Its records stay in PREFECT_HOME."""
    with (
        TemporaryFile("w+", errors="replace") as messages,
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            env=_DEFAULTS | os.environ | settings | {"PYTHONPATH": os.pathsep.join(sys.path)},
            text=True,
            start_new_session=True,
        ) as server,
    ):
        assert server.stdout is not None
        url = next((line.strip() for line in server.stdout if line.startswith("http://")), None)
        if url is None:
            messages.seek(0)
            lines = messages.read().strip().splitlines() or ["no cause given"]
            cause = next((line for line in reversed(lines) if "Error" in line), lines[-1])
            raise TrajcatError(
                f"Prefect's temporary server did not start: {cause.strip()}\n"
                "Set PREFECT_HOME to a new folder with room in it, or PREFECT_API_URL to a running server."
            )
        yield url


def _serve() -> None:
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True, final=True), port=0, log_level="error"))

    def watch_parent() -> None:
        while os.read(sys.stdin.fileno(), 1):  # ends however the parent does
            pass
        server.should_exit = True
        time.sleep(_STOP_S)
        os._exit(1)

    def announce(turn: sqlite3.Connection) -> None:
        with closing(turn):
            while not server.started:
                time.sleep(0.02)
        print(f"http://127.0.0.1:{server.servers[0].sockets[0].getsockname()[1]}/api", flush=True)

    threading.Thread(target=watch_parent, daemon=True).start()
    home = Path(get_current_settings().home)
    home.mkdir(parents=True, exist_ok=True)
    # An empty SQLite file is a lock that every system has, and that dies with its holder.
    turn = sqlite3.connect(home / "trajcat-start.lock", timeout=600, check_same_thread=False)
    turn.execute("BEGIN EXCLUSIVE")
    threading.Thread(target=announce, args=[turn], daemon=True).start()
    server.run()
    os._exit(0)  # the records are written, and unloading Prefect would take seconds more


if __name__ == "__main__":
    _serve()
