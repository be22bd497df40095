"""Tours: routes by several gravity assists, with burns in deep space. docs/tours-method.md has the method.

A `mission.Mission` names the bodies. There are four ways in, and the first three give `events.Tours`:

- `at_dates.tour_at_dates` solves one route at given dates.
- `search.search` solves a chunk of a `plan.Plan`, within its `limits.Limits`.
- `polish.launch_period` solves a chosen tour again for other launch dates.
- `broken_plane.broken_plane` gives each cell of a map of transfers its best burn in deep space.
"""
