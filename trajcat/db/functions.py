"""An SQL function that each database spells in its own way."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement

from trajcat.models.constants import DAY_S, J2000_JD, YEAR_DAYS

_UNIX_EPOCH_JD = 2440587.5


class Centuries(FunctionElement[float]):
    """Julian centuries from J2000 to a date."""

    type, inherit_cache = sa.Double(), True


@compiles(Centuries)
def _centuries(element: Centuries, compiler: SQLCompiler, **options: Any) -> str:
    date = compiler.process(element.clauses, **options)
    if compiler.dialect.name == "sqlite":
        return f"((julianday({date}) - {J2000_JD}) / {100 * YEAR_DAYS})"
    return f"((date_part('epoch', {date}) / {DAY_S} - {J2000_JD - _UNIX_EPOCH_JD}) / {100 * YEAR_DAYS})"
