"""A slow chunk tells how far it is, and ends soon after it is told to."""

from concurrent.futures import CancelledError

import pytest

from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.engine.watch import watched_by
from trajcat.pipeline.round_trips.request import RoundTripRequest
from trajcat.pipeline.tours.request import TourRequest

TRIPS = {"launch": "2030-01-01..2030-12-01", "outbound": "100..400", "stay": "20..600", "inbound": "100..400"}
SLOW = {
    "tours": lambda: TourRequest(target="jupiter", launch="2030", max_flybys=2, step=10),
    "round trips": lambda: RoundTripRequest(target="mars", **TRIPS),
}


@pytest.mark.parametrize("kind", SLOW)
def test_a_chunk_is_heard_often_and_stops_when_told(kind):
    job, shares = prepare(SLOW[kind]()), []
    with watched_by(shares.append):
        job.solve(0)
    assert len({share for share in shares if 0 < share < 1}) > 5
    assert max(shares) > 0.8

    heard = []

    def stop_halfway(share):
        heard.append(share)
        if len(heard) > len(shares) // 2:
            raise CancelledError

    with watched_by(stop_halfway), pytest.raises(CancelledError):
        prepare(SLOW[kind]()).solve(0)
    assert len(heard) < 0.9 * len(shares)
