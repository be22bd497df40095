"""Routes by way of one planet."""
