"""What a run of a plan reports of each catalog."""

from trajcat.columns.catalogs import CATALOGS
from trajcat.columns.runs import MISSION
from trajcat.columns.types import Column

STATUS = Column(
    "status", "text", "Status", "What a plan's run did with the catalog, or what a dry run found."
)
DURATION = Column("duration_s", "float", "Took", "How long the run spent on the catalog.", "s")
PROBLEM = Column("problem", "text", "Problem", "Why the catalog is refreshed, outdated, changed or failed.")
ESTIMATED_ROWS = Column(
    "estimated_rows", "integer", "Rows to add", "About how many main rows a run would add."
)
ESTIMATED_BYTES = Column(
    "estimated_bytes", "integer", "Size to add", "About how much room a run would take.", "bytes"
)

_CATALOG, _KIND, _CELL_COUNT, _ROW_COUNT = CATALOGS.pick("catalog", "kind", "cell_count", "row_count")
RESULT_COLUMNS = (_CATALOG, _KIND, STATUS, _ROW_COUNT, DURATION, PROBLEM, MISSION)
DRY_RUN_COLUMNS = (_CATALOG, _KIND, STATUS, _CELL_COUNT, ESTIMATED_ROWS, ESTIMATED_BYTES, PROBLEM, MISSION)
