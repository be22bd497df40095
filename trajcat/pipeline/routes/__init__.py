"""A route is a launch, any flybys and burns, and an arrival. Transfers, broken planes, flybys and tours all are."""
