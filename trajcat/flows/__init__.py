"""Prefect flows and schedules over the pipeline's steps. Import those that need Prefect within `guest.as_guest`."""

import os

from trajcat.flows.guest import NO_TELEMETRY


def dask_setup(server: object) -> None:
    """Run by `dask --preload trajcat.flows`, before that process imports Prefect. A user's own settings win."""
    for name, value in NO_TELEMETRY.items():
        os.environ.setdefault(name, value)
