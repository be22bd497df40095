"""Pictures and handbooks of tours, and of the routes of `flybys`."""
