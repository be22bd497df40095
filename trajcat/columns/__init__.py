"""What a column is, the columns that several products share, and the registry of them all."""
