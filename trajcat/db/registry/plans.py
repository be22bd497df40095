"""What a run of a plan reports of each catalog."""

from trajcat.db.registry.catalogs import CATALOGS
from trajcat.db.registry.types import Column

STATUS = Column("status", "text", "Status", "What a plan's run did: stored, unchanged, changed or failed.")
DURATION = Column("duration_s", "float", "Took", "How long the run spent on the catalog.", "s")
PROBLEM = Column("problem", "text", "Problem", "Why the catalog is changed or failed.")

_CATALOG, _KIND, _ROW_COUNT = (c for c in CATALOGS.columns if c.name in ("catalog", "kind", "row_count"))
RESULT_COLUMNS = (_CATALOG, _KIND, STATUS, _ROW_COUNT, DURATION, PROBLEM)
