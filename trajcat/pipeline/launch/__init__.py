"""From chosen routes to their liftoffs and daily windows."""
