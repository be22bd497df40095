"""What each run of a plan did."""

from trajcat.columns.catalogs import CATALOGS
from trajcat.columns.types import Column, Table

MISSION = Column("mission", "text", "Mission", "The name of a plan's mission; NULL if it is of none.")

RUNS = Table(
    "runs",
    "One row per run of a plan and entry. A fault of the whole plan, or of its reports, has a row with no catalog.",
    (
        Column("run", "integer", "Run", "The run's number. A later run has a higher one."),
        CATALOGS.reworded("plan", "The plan: its file, or its name."),
        *CATALOGS.pick("catalog"),
        Column("started_utc", "date", "Started", "When the run began on the entry, or began to wait.", "UTC"),
        Column(
            "finished_utc", "date", "Finished", "When it was done; NULL while under way, or if killed.", "UTC"
        ),
        Column(
            "status",
            "text",
            "Status",
            "waiting, running, stored, refreshed, unchanged, unlisted or pruned; or changed, failed or killed.",
        ),
        Column("problem", "text", "Problem", "Why it was refreshed, or what went wrong."),
        CATALOGS.reworded("kind", "The catalog's kind; or mission, reports or plan."),
        MISSION,
        CATALOGS.reworded("row_count", "How many main rows the catalog then had."),
    ),
)
