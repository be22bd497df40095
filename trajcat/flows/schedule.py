"""A plan as a Prefect deployment on its schedule."""

import logging
import os
import re
from pathlib import Path
from typing import Any

import httpx
from prefect import flow
from prefect.client.schemas.objects import State
from prefect.schedules import Cron
from prefect.states import Completed, Failed
from prefect.types.entrypoint import EntrypointType

from trajcat.db.connect import Location, locate, open_database
from trajcat.db.faults import PassingFault
from trajcat.errors import InputError, TrajcatError
from trajcat.flows.plan import FLOW_NAME, carry_out
from trajcat.flows.plan_file import Plan, read_plan
from trajcat.flows.session import own_messages, require_server, server_url, unreachable
from trajcat.flows.tasks import step

log = logging.getLogger(__name__)


def serve_plan(plan: Plan, db: Location, replace: bool, dask: str | None) -> None:
    """Run the plan whenever its schedule says, until this process is stopped."""
    if not server_url():
        raise InputError(
            "Only a Prefect server keeps a schedule, and PREFECT_API_URL names none.\n"
            "Start one with: prefect server start\n"
            "Then set PREFECT_API_URL=http://127.0.0.1:4200/api. Or run the plan once with trajcat run."
        )
    if plan.schedule is None:
        raise InputError(
            f'{plan.path}: schedule: A value is needed to serve a plan. Add schedule = "0 3 * * 1" at its top.'
        )
    try:
        schedule = Cron(plan.schedule, timezone="UTC")
    except ValueError as error:
        raise InputError(f"{plan.path}: schedule: Prefect refuses it. {error}") from None
    with own_messages():
        require_server()
    with open_database(db, "create") as database:
        label = database.label
    # A run finds the database in its environment: as a parameter, Prefect would store and show the password.
    os.environ["TRAJCAT_DB"] = locate(db)
    name = re.sub(r"[/%&><]", "-", plan.path.stem)  # which Prefect refuses in a name
    log.info("Serving %s on the schedule %s (UTC), into %s.", plan.path, plan.schedule, label)
    log.info("To run it now: prefect deployment run '%s/%s'", FLOW_NAME, name)
    try:
        scheduled_plan.serve(
            name,
            schedule=schedule,
            parameters={"plan": str(plan.path.absolute()), "replace": replace, "dask": dask},
            description=f"Keeps {label} up to date with {plan.path.name}.",
            limit=1,
            pause_on_shutdown=False,  # a run that falls due during a restart is made up for
            print_starting_message=False,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
    except* httpx.HTTPError as errors:
        raise unreachable(errors.exceptions[0]) from None


@flow(name=FLOW_NAME, persist_result=False)
def scheduled_plan(plan: str, replace: bool = False, dask: str | None = None) -> State[Any]:
    """Store what a plan lacks. The file is read anew each time, and `next` counts from today."""
    ours = logging.getLogger("trajcat")  # in a new process, where nothing has set it up
    ours.addHandler(logging.StreamHandler())
    ours.setLevel(logging.INFO)
    ours.propagate = False
    with own_messages():
        try:
            checked = check_plan(Path(plan))
            with open_database(None, "create", waiting_out=PassingFault) as database:
                carry_out(checked, database, replace, dask)
        except TrajcatError as error:
            log.error("Error: %s", error)
            return Failed(message=str(error))
    return Completed()


@step("check the plan", "check {path.name}")
def check_plan(path: Path) -> Plan:
    return read_plan(path)
