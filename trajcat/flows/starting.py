"""What is asked of Prefect before any flow runs. It is slow to import, so that waits until it is needed."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from trajcat.db.backends.base import Database
from trajcat.errors import InputError
from trajcat.flows.guest import as_guest
from trajcat.pipeline.engine.jobs import Job


def build_in_flow(database: Database, job: Job, replace: bool) -> bool:
    with as_guest():
        from trajcat.flows.catalog import run_catalog

        return run_catalog(database, job, replace)


def check_cron(cron: str) -> None:
    """By Prefect's own reading of it, since parsers of cron disagree."""
    with as_guest():
        from prefect.schedules import Cron
        from prefect.server.schemas.schedules import CronSchedule

    try:
        Cron(cron)
        # Prefect takes 31 February too, and fails only as it looks for a date. A notebook's thread has a loop already.
        with ThreadPoolExecutor(1) as beside:
            beside.submit(asyncio.run, CronSchedule(cron=cron).get_dates(n=1)).result()
    except ValueError:
        raise InputError(
            f"{cron!r} is not a cron schedule that Prefect can keep. "
            'Give minute, hour, day, month and weekday, as in "0 3 * * 1"; or a word such as "@weekly".'
        ) from None
