"""What differs between the databases: opening, bulk loading, streaming and locking."""
