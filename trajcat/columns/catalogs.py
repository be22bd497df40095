"""What made a catalog."""

from trajcat.columns.types import Column, Table

IDENTITY = (
    Column("catalog", "text", "Catalog", "The catalog's name."),
    Column("origin", "text", "From", "The body that the probe leaves."),
    Column("target", "text", "To", "The body that the probe goes to."),
)

CATALOGS = Table(
    "catalogs",
    "One row per catalog, with what made it.",
    (
        *IDENTITY,
        Column("kind", "text", "Kind", "The table that holds the catalog's main rows."),
        Column("frame", "text", "Frame", "The axes of its angles: j2000 or of-date."),
        Column("launch_range", "text", "Launch dates", "The first and last launch date, TDB."),
        Column("flight_range", "text", "Flight times", "The shortest and longest flight, in days."),
        Column("cell_count", "integer", "Cells", "How many transfers were tried."),
        Column("row_count", "integer", "Rows", "How many rows it has in the table that kind names."),
        Column(
            "unsolved_count",
            "integer",
            "Unsolved",
            "How many of the tried transfers have no solution, and so no row.",
        ),
        Column("request", "text", "Request", "The value of every option, defaults too, as JSON."),
        Column("ephemeris", "text", "Ephemeris", "The names of the files that gave the bodies' states."),
        Column("ephemeris_sha256", "text", "Checksums", "The SHA-256 of those files, in the same order."),
        Column("trajcat_version", "text", "Version", "The version of trajcat that made it."),
        Column("created_utc", "date", "Made", "When it was completed.", "UTC"),
        Column("words", "text", "Words", "The options and the files that the user chose, as JSON."),
        Column("method_version", "small", "Method", "The version of the method that found its rows."),
        Column("orbits", "text", "Orbits", "A digest of each orbit and each kernel that it used, as JSON."),
        Column(
            "cautions",
            "text",
            "Cautions",
            "What limits the trust in its small bodies' orbits, one to a line.",
        ),
        Column(
            "plan", "text", "Plan", "The plan that keeps it: its file, or its name. NULL if made by hand."
        ),
        Column(
            "checked_utc",
            "date",
            "Checked",
            "When its plan last checked it, or else when it was made.",
            "UTC",
        ),
        Column(
            "first_launch_date", "date", "First launch", "The first launch date that was searched.", "TDB"
        ),
        Column("last_launch_date", "date", "Last launch", "The last launch date that was searched.", "TDB"),
        Column(
            "status",
            "text",
            "Status",
            "current; stale, if it should have been built again and has not been; or unlisted, if its plan has "
            "dropped it.",
        ),
    ),
)

COMPLETE = Column("complete", "boolean", "Complete", "Whether the catalog is finished, and so in the views.")
CHUNK_COUNT = Column("chunk_count", "integer", "Chunks", "In how many parts the catalog is stored.")
STORED_CHUNK_COUNT = Column(
    "stored_chunk_count", "integer", "Chunks stored", "How many of its parts are there."
)
SIZE = Column("size_bytes", "integer", "Size", "The room that a catalog or a database takes.", "bytes")
FREED = Column("freed_bytes", "integer", "Freed", "The room that compacting gave back.", "bytes")
DATABASE = Column("database", "text", "Database", "Its file, or its URL without the password.")
BACKUP = Column("backup", "text", "Backup", "The copy that was made before an upgrade.")
FROM_SCHEMA = Column("from_schema", "text", "From schema", "The database's schema before an upgrade.")
TO_SCHEMA = Column("to_schema", "text", "To schema", "The database's schema after an upgrade.")
