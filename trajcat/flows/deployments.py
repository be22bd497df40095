"""A served plan's place on the Prefect server: a deployment of its own, and no run left Running by a kill."""

import hashlib
import logging
import re
import socket
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import DeploymentResponse
from prefect.deployments.runner import RunnerDeployment
from prefect.events.filters import EventFilter
from prefect.events.schemas.automations import AutomationCore
from prefect.exceptions import ObjectNotFound
from prefect.states import Crashed

from trajcat.db.backends.base import Database
from trajcat.flows.plan import FLOW_NAME

HEARTBEAT_S = 30  # the least that Prefect allows
SILENCE = timedelta(seconds=4 * HEARTBEAT_S)
_SETTLE_S = 2.0
_KILLED = "Its process was killed. The next run goes on from where it stopped."
log = logging.getLogger(__name__)


def purpose(plan: Path, database: Database) -> str:
    """A deployment's description, by which its `serve` knows it again."""
    is_local = not database.shared_url or re.search(r"(//|@)(localhost|127\.0\.0\.1|::1|/)", database.label)
    machine = f", on {socket.gethostname()}" if is_local else ""
    return f"Keeps {database.address} up to date with {plan.absolute()}{machine}."


def claim(plan: Path, description: str, named: Callable[[str], RunnerDeployment]) -> RunnerDeployment:
    """Deploy under the plan's name, unless that serves another plan or database: any `serve` may take its runs."""
    plain = re.sub(r"[/%&><]", "-", plan.stem)  # which Prefect refuses in a name
    distinct = f"{plain}-{hashlib.sha256(description.encode()).hexdigest()[:6]}"

    def may_take(found: DeploymentResponse | None) -> bool:
        return found is None or found.description == description

    if not _find(distinct) and may_take(_find(plain)):
        (deployment := named(plain)).apply()
        time.sleep(_SETTLE_S)  # of two that start at once, the later to apply keeps the name
        if may_take(_find(plain)):
            return deployment
    if other := _find(plain):
        log.warning(
            "The deployment '%s' is another's, so this is '%s'. %s", plain, distinct, other.description
        )
    (deployment := named(distinct)).apply()
    return deployment


def end_killed_runs(name: str) -> None:
    """Mark as crashed the runs that have fallen silent, and have the server do so from now on.

    A run that is still heard from may be that of another `serve`, or may have outlived its own.
    """
    deployment = _find(name)
    assert deployment is not None
    unfinished = {
        "deployment_id": {"any_": [deployment.id]},
        "state": {"type": {"any_": ["PENDING", "RUNNING"]}},
    }
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(unfinished)):
            if _is_silent(client, run):
                client.set_flow_run_state(run.id, Crashed(message=_KILLED), force=True)
                log.warning("The run %s was left unfinished, and is now marked as crashed.", run.name)
        watch = _watch(f"{FLOW_NAME}/{name}: end killed runs ({deployment.id})", deployment.id)
        if not client.read_automations_by_name(watch.name):  # a new one would forget the runs being watched
            client.create_automation(watch)


def _is_silent(client: SyncPrefectClient, run: FlowRun) -> bool:
    since = datetime.now(UTC) - SILENCE
    if run.state and run.state.timestamp > since:  # the server may not have recorded that event yet
        return False
    lately = {"resource": {"id": [f"prefect.flow-run.{run.id}"]}, "occurred": {"since": since}}
    return not client.read_events(EventFilter.model_validate(lately), limit=1).events


def _watch(name: str, deployment_id: UUID) -> AutomationCore:
    trigger = {
        "type": "event",
        "posture": "Proactive",
        "match_related": {"prefect.resource.id": f"prefect.deployment.{deployment_id}"},
        "for_each": ["prefect.resource.id"],
        "after": ["prefect.flow-run.Pending", "prefect.flow-run.Running", "prefect.flow-run.heartbeat"],
        "expect": ["prefect.flow-run.*"],
        "threshold": 1,
        "within": SILENCE,
    }
    action = {"type": "change-flow-run-state", "state": "CRASHED", "message": _KILLED}
    return AutomationCore.model_validate({"name": name, "trigger": trigger, "actions": [action]})


def _find(name: str) -> DeploymentResponse | None:
    with get_client(sync_client=True) as client:
        try:
            return client.read_deployment_by_name(f"{FLOW_NAME}/{name}")
        except ObjectNotFound:
            return None
