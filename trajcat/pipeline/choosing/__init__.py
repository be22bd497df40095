"""Choosing from a stored catalog (JPL TR 32-77, section III-E): requirements, ranking and launch periods."""
