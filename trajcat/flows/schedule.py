"""A plan as a Prefect deployment on its schedule."""

import asyncio
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import httpx
from prefect import flow, serve
from prefect.client.schemas.objects import State
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron
from prefect.states import Completed, Failed
from prefect.types.entrypoint import EntrypointType

from trajcat.db.connect import open_database
from trajcat.db.locations import Location, locate
from trajcat.errors import InputError, TrajcatError
from trajcat.flows import deployments
from trajcat.flows.entries import Manner
from trajcat.flows.guest import environment
from trajcat.flows.plan import FLOW_NAME, read_and_carry_out
from trajcat.flows.session import own_messages, require_server, server_url, unreachable
from trajcat.pipeline.plans.plan import Plan
from trajcat.spelling import as_flag, spelled

log = logging.getLogger(__name__)


def serve_plan(plan: Plan, db: Location, manner: Manner) -> None:
    """Run the plan whenever its schedule says, until this process is stopped."""
    if not server_url():
        raise InputError(
            "Only a Prefect server keeps a schedule, and PREFECT_API_URL names none.\n"
            "Start one with: prefect server start\n"
            "Then set PREFECT_API_URL=http://127.0.0.1:4200/api. Or run the plan once with trajcat run."
        )
    if (cron := plan.schedule) is None:
        raise InputError(
            f'{plan.path}: schedule: A value is needed to serve a plan. Add schedule = "0 3 * * 1" at its top.'
        )
    with suppress(RuntimeError):
        asyncio.get_running_loop()
        raise InputError(
            "serve runs until it is stopped, and cannot share a notebook's event loop.\n"
            "Give trajcat serve in a terminal, or call trajcat.run here."
        )
    with own_messages():
        require_server()
    with open_database(db, "create") as database:
        label, description = database.label, deployments.purpose(plan.path, database)

    def named(name: str) -> RunnerDeployment:
        deployment = scheduled_plan.to_deployment(
            name,
            schedule=Cron(cron, timezone="UTC"),
            parameters={"plan": str(plan.path.absolute())} | manner.parameters,
            description=description,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        return cast(RunnerDeployment, deployment)

    # A run finds the database in its environment: as a parameter, Prefect would store and show the password.
    of_runs = {"TRAJCAT_DB": locate(db), "PREFECT_FLOWS_HEARTBEAT_FREQUENCY": str(deployments.HEARTBEAT_S)}
    logging.getLogger("asyncio").addFilter(_is_no_cancellation)
    try:
        deployment = deployments.claim(plan.path, description, named)
        deployments.end_killed_runs(deployment.name)
        log.info("Serving %s on the schedule %s (UTC), into %s.", plan.path, cron, label)
        log.info("To run it now: prefect deployment run '%s/%s'", FLOW_NAME, deployment.name)
        with environment(of_runs):
            # Not paused at the end, so a run that falls due during a restart is made up for.
            serve(deployment, limit=1, pause_on_shutdown=False, print_starting_message=False)
    except (httpx.HTTPError, RuntimeError, ExceptionGroup) as error:
        # Not `except*`: before Python 3.11.4, it wraps what its handler raises in a group.
        for each in error.exceptions if isinstance(error, ExceptionGroup) else [error]:
            if isinstance(each, httpx.HTTPError):
                raise unreachable(each) from None
        require_server()  # Prefect gives up with a RuntimeError, after some minutes without an answer
        raise
    finally:
        logging.getLogger("asyncio").removeFilter(_is_no_cancellation)


def _is_no_cancellation(record: logging.LogRecord) -> bool:
    """Stopping cancels Prefect's link to a run that is still ending, and Python 3.11 logs that with a traceback."""
    return not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)


@flow(name=FLOW_NAME, persist_result=False)
def scheduled_plan(
    plan: str, replace: bool = False, prune: bool = False, dask: str | None = None
) -> State[Any]:
    """Make the database agree with a plan. The file is read anew each time, and `next` counts from today."""
    ours = logging.getLogger("trajcat")  # in a new process, where nothing has set it up
    ours.addHandler(logging.StreamHandler())
    ours.setLevel(logging.INFO)
    ours.propagate = False
    with own_messages(), spelled(as_flag):
        try:
            read_and_carry_out(Path(plan), None, Manner(replace, prune, dask, is_served=True))
        except TrajcatError as error:
            log.error("Error: %s", error)
            return Failed(message=str(error))
    return Completed()
