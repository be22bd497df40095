"""Behind a real PgBouncer in transaction mode, where each transaction may get another session."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psycopg
import pytest

import trajcat
from tests.databases import PASSWORD, free_port
from tests.flows.support import wait_for
from tests.release import program
from tests.support import needs

SETTINGS = "select name, setting from pg_settings where name <> 'application_name' order by 1"
PARTITIONS = "select count(*) from pg_class where relname ~ '^stored_transfers_[0-9]+$'"


@pytest.fixture(params=[1, 4], ids=lambda size: f"pool of {size}")
def pooled(request, postgres):
    """A URL through the pooler, and one straight to the same database."""
    needs(program_path := shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin"), "pgbouncer")
    direct, port = postgres.new_database(), free_port()
    (postgres.folder / "users").write_text(f'"postgres" "{PASSWORD}"')
    (postgres.folder / "pgbouncer.ini").write_text(f"""
[databases]
* = host=127.0.0.1 port={postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
default_pool_size = {request.param}
server_round_robin = 1
query_wait_timeout = 30
""")
    url = direct.replace(f":{postgres.port}/", f":{port}/")

    def is_up():
        with suppress(psycopg.OperationalError), psycopg.connect(url):
            return True

    with subprocess.Popen(
        [program_path, "--quiet", "pgbouncer.ini"], cwd=postgres.folder, user=postgres.user
    ) as pooler:
        try:
            wait_for(is_up, 30)
            yield url, direct, request.param
        finally:
            pooler.terminate()


def sessions(url, count):
    """The settings of each of the pool's sessions. Holding them all at once fills the pool."""
    connections = [psycopg.connect(url) for _ in range(count)]
    found = [each.execute(SETTINGS).fetchall() for each in connections]
    for each in connections:
        each.rollback(), each.close()
    return found


def test_everything_works_and_nothing_stays_in_a_session(pooled):
    url, direct, size = pooled
    before = sessions(url, size)
    program.store(url, "0.1.0")
    assert len(program.ask(url)["search"]) == 10

    def replace(name):
        for _ in range(3):
            trajcat.generate("mars", **program.MARS, name=name, replace=True, db=url)

    with ThreadPoolExecutor() as pool:
        list(pool.map(replace, ["mars", "other"]))
    trajcat.delete("other", db=url)
    with psycopg.connect(direct, autocommit=True) as admin:
        assert admin.execute(PARTITIONS).fetchone() == (3,)
        assert admin.execute("select count(*) from pg_locks where locktype = 'advisory'").fetchone() == (0,)
    trajcat.compact(db=url)
    assert sessions(url, size) == before
