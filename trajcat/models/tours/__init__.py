"""Tours: routes by several gravity assists, with burns in deep space. docs/methods/tours.md has the method.

A `mission.Mission` names the bodies. There are four ways in, and the first three give `events.Tours`:

- `search.search` solves a chunk of a `plan.SearchPlan`, within its `limits.Limits`: in `grid`, and then `polish`.
- `polish.polisher.launch_period` solves a chosen tour again for other launch dates.
- `at_dates.tour.tour_at_dates` solves one route at given dates.
- `broken_plane.transfers.broken_plane` gives each cell of a map of transfers its best burn in deep space.

All of them build on `routes`, and raise one of the `reasons` where there is no answer.
"""
