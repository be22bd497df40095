"""A study is the liftoffs, approaches, sensitivities or flights of some chosen routes."""
