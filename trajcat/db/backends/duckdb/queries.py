"""What a user's own query may do in DuckDB: read the database, and nothing else.

A reader's own instance can reach no file. But that setting holds for a whole instance, and a writer's or the user's
lacks it. So each query's syntax tree is checked, whoever holds the file.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

import duckdb

from trajcat.db.backends.base import ONLY_READS
from trajcat.errors import InputError

_EXPLAIN = re.compile(r".*?\bexplain\b\s*(analy[sz]e\b|\((?:analy[sz]e|format)[^)]*\))?", re.I | re.DOTALL)
_HARMLESS_TABLE_FUNCTIONS = re.compile(
    r"range|generate_series|unnest|repeat|repeat_row|json_each|json_tree|summary|pg_timezone_names|icu_calendar_names"
    r"|pragma_\w+|duckdb_(?!secrets|extensions|external|logs|temporary)\w+"
)
_BINDS_ITS_TEXT = "json_serialize_plan"
_OWN_MACROS = (
    "SELECT function_name FROM duckdb_functions() WHERE function_type = 'table_macro' AND NOT internal"
)
_TABLES = "SELECT table_catalog, table_schema, table_name FROM information_schema.tables"


def require_reading(connection: duckdb.DuckDBPyConnection, query: str) -> None:
    """EXPLAIN ANALYZE runs what it explains, and a transaction that only reads still lets SET and COPY through."""
    statements = connection.extract_statements(query)
    kinds = [statement.type for statement in statements]
    if kinds == [duckdb.StatementType.EXPLAIN]:
        return require_reading(connection, _EXPLAIN.sub("", query, count=1))
    if kinds != [duckdb.StatementType.SELECT]:
        raise InputError(ONLY_READS)
    text = statements[0].query.replace("'", "''")  # as a parameter, it would have DuckDB import pandas
    [(tree,)] = connection.execute(f"SELECT json_serialize_sql('{text}')").fetchall()
    if (parsed := json.loads(tree))["error"]:
        raise InputError(ONLY_READS)
    for node in _nodes(parsed):
        if outside := _outside_source(connection, node):
            raise InputError(
                f"A query may read only the database, and {outside} is no table of it. "
                "To join a file, use a DuckDB connection of your own."
            )
    return None


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    waiting = [tree]
    while waiting:
        if isinstance(node := waiting.pop(), dict):
            yield node
            waiting.extend(node.values())
        elif isinstance(node, list):
            waiting.extend(node)


def _outside_source(connection: duckdb.DuckDBPyConnection, node: dict[str, Any]) -> str | None:
    """The name of a function or a table that may stand for a file."""
    if str(node.get("function_name")).lower() == _BINDS_ITS_TEXT:
        return _BINDS_ITS_TEXT
    if node.get("type") == "TABLE_FUNCTION":
        name = str(node["function"].get("function_name")).lower()
        if _HARMLESS_TABLE_FUNCTIONS.fullmatch(name):
            return None
        return None if (name,) in connection.execute(_OWN_MACROS).fetchall() else name
    if node.get("type") == "BASE_TABLE":
        name = ".".join(filter(None, (node[part] for part in ("catalog_name", "schema_name", "table_name"))))
        # DuckDB takes a name with a dot that it does not know, such as notes.csv, for a file.
        if "." in name and not _is_table(connection, name.lower()):
            return name
    return None


def _is_table(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    if re.fullmatch(
        r"(\w+\.)?(information_schema\.(tables|columns|views|schemata|\w+_\w+)|pg_catalog\.pg_\w+)", name
    ):
        return True
    for database, schema, table in connection.execute(_TABLES).fetchall():
        spellings = table, f"{schema}.{table}", f"{database}.{table}", f"{database}.{schema}.{table}"
        if name in map(str.lower, spellings):
            return True
    return False
