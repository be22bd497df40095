"""PostgreSQL, the shared database."""
