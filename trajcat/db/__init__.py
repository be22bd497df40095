"""Storage: the column registry, the schema and its migrations, bulk loading, and queries."""
