"""What trajcat needs of a database beyond SQLAlchemy."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

from trajcat.errors import DatabaseError

Query = sa.SelectBase | str  # text is a user's own SQL, and may only read


class Database(ABC):
    """An open database. Threads may share it; each transaction has a connection of its own."""

    driver_errors: tuple[type[Exception], ...] = ()

    def __init__(self, label: str, engine: sa.Engine) -> None:
        self.label = label  # for messages: it holds no password
        self.engine = engine

    @abstractmethod
    def load(self, connection: sa.Connection, table: sa.Table, catalog_id: int, rows: pa.Table) -> None:
        """Append rows by the database's bulk path, within the connection's transaction."""

    @abstractmethod
    def stream(self, query: Query) -> AbstractContextManager[pa.RecordBatchReader]:
        """A query's rows in batches, in bounded memory."""

    @abstractmethod
    def table_names(self, connection: sa.Connection) -> set[str]:
        """The tables and views that are there."""

    def explain(self, error: BaseException) -> DatabaseError:
        """A driver's error in words for the user."""
        return DatabaseError(f"{self.label}: {str(error).strip()}")

    def remove_rows(self, connection: sa.Connection, table: sa.Table, catalog_id: int) -> None:
        connection.execute(table.delete().where(table.c.catalog_id == catalog_id))

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.DBAPIError as error:
            raise self.explain(error.orig or error) from error
        except self.driver_errors as error:
            raise self.explain(error) from error

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.explained(), self.engine.begin() as connection:
            yield connection

    def read(self, query: Query) -> pd.DataFrame:
        with self.stream(query) as batches:
            frame: pd.DataFrame = batches.read_all().to_pandas()
        return frame

    def scalar(self, query: sa.Select[*tuple[Any, ...]]) -> Any:
        with self.transaction() as connection:
            return connection.scalar(query)
