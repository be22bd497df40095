"""The `db` fixture: an empty database of each kind in turn, with a real PostgreSQL on loopback."""

import itertools
import os
import resource
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from tests.support import needs

PASSWORD = "s3cret-of-the-tests"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def postgres_programs():
    """The folder of the server's programs, which Debian and Ubuntu keep off the PATH."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    needs(initdb, "PostgreSQL's server")
    return Path(initdb).resolve().parent


class Postgres:
    """A server of its own in a temporary folder, which asks for a password."""

    def __init__(self, *settings):
        self.programs = postgres_programs()
        self.settings, self.port, self._numbers = settings, free_port(), itertools.count()
        self.folder = Path(tempfile.mkdtemp(prefix="trajcat-postgres-"))
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)

    def __enter__(self):
        (self.folder / "password").write_text(PASSWORD)
        (self.folder / "password").chmod(0o644)
        options = (
            "--auth=scram-sha-256",
            "--pwfile=password",
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync",
            "--wal-segsize=2",
        )
        self.run("initdb", "--pgdata=data", "--username=postgres", *options)
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def run(self, program, *arguments, check=True, **options):
        command = [self.programs / program, *arguments]
        done = subprocess.run(
            command, cwd=self.folder, user=self.user, capture_output=True, text=True, **options
        )
        assert not (check and done.returncode), done.stdout + done.stderr

    def start(self, file_bytes=resource.RLIM_INFINITY):
        """A limit on the size of its files stands in for a full disk."""
        settings = (
            "listen_addresses=127.0.0.1",
            f"port={self.port}",
            "unix_socket_directories=",
            *self.settings,
        )
        options = " ".join(f"-c {setting}" for setting in settings)
        self.run(
            "pg_ctl",
            "start",
            "--wait",
            "--pgdata=data",
            "--log=log",
            f"--options={options}",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes)),
        )

    def stop(self):
        """Without a checkpoint, as in a power cut."""
        self.run("pg_ctl", "stop", "--wait", "--pgdata=data", "--mode=immediate", check=False)

    def url(self, name="postgres", user="postgres", password=PASSWORD):
        return f"postgresql://{user}:{password}@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self):
        name = f"test{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@pytest.fixture(scope="session")
def postgres():
    with Postgres("fsync=off") as server:
        yield server


@pytest.fixture(params=["duckdb", "sqlite", "postgresql"])
def db(request, tmp_path):
    if request.param == "postgresql":
        return request.getfixturevalue("postgres").new_database()
    return str(tmp_path / f"test.{request.param}")
