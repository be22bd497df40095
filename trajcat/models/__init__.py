"""Physics on plain arrays. Nothing here knows a file, a database or a scheduler."""
