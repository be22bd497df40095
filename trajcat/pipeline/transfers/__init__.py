"""Catalogs of transfers, their launch opportunities, and their design tables."""
