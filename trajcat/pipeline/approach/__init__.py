"""How chosen routes arrive: the geometry, the aim, and what moves it."""
