"""The migrations, the registry and the data dictionary say the same."""

import hashlib
import re
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.script import ScriptDirectory

from trajcat.columns.registry import TABLES
from trajcat.db import migrations, schema
from trajcat.db.connect import open_database

pytestmark = pytest.mark.from_scratch


def test_the_migrations_build_the_registrys_schema(db):
    expected = {table.name: table for table in (*schema.metadata.tables.values(), *schema.views.values())}
    worked_out = {name: [column.name for column in table.derived] for name, table in TABLES.items()}
    worked_out["runs"] = ["status", "problem"]
    with open_database(db, "create") as database, database.transaction() as connection:
        assert database.table_names(connection) == {*expected, schema.VERSION_TABLE}
        dialect = connection.dialect
        for name, table in expected.items():
            found = {column["name"]: column["type"] for column in sa.inspect(connection).get_columns(name)}
            if dialect.name == "postgresql" and name.removeprefix("stored_") in schema.stored.keys() - {name}:
                for carried in {"catalog", "origin", "target"} - set(table.c.keys()):
                    del found[carried]  # PostgreSQL's partitions carry these too
            assert list(found) == [column.name for column in table.c]
            for column in table.c:
                if dialect.name == "sqlite" and column.name in worked_out.get(name, ()):
                    continue  # SQLite declares no type for what a view works out
                expected_type = sa.String if isinstance(column.type, sa.Text) else type(column.type)
                assert isinstance(found[column.name], expected_type), (
                    name,
                    column.name,
                    found[column.name],
                )


# If one of these changes, databases of one revision would differ by who made them. Add a migration instead.
RELEASED = {
    "0001": {"duckdb": "4ace5232f94a", "sqlite": "17e77a823641", "postgresql": "a781c033947b"},
    "0002": {"duckdb": "0248b5816921", "sqlite": "b65858823f60", "postgresql": "b90e178451a2"},
}


def test_a_released_migration_makes_what_it_always_made(db):
    """The digest covers each table, and each view with the formulas and constants of its derived columns."""
    made, digests = [], {}

    def note(connection, cursor, statement, *_):
        if reached := re.match(rf"(?:INSERT INTO|UPDATE) {schema.VERSION_TABLE}.*?'(\w+)'", statement):
            # Another SQLAlchemy may space its SQL otherwise, and another processor round a constant's last digits.
            words = re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.11g}", "".join(made)).split()
            digests[reached[1]] = hashlib.sha256("".join(words).encode()).hexdigest()[:12]
            made.clear()
        elif re.match(r"\s*(CREATE|ALTER|DROP) ", statement) and schema.VERSION_TABLE not in statement:
            made.append(statement)

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    try:
        with open_database(db, "create") as database:
            kind = database.engine.dialect.name
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", note)
    assert {revision: digests[revision] for revision in RELEASED} == {
        revision: by_kind[kind] for revision, by_kind in RELEASED.items()
    }


def test_the_listed_revisions_are_alembics():
    scripts = ScriptDirectory(str(Path(migrations.__file__).parent))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == migrations.REVISIONS
