import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import trajcat
from tests.support import reference
from trajcat.models.planets import PLANETS
from trajcat.pipeline.flybys import job as flybys

ROUTES = reference("flybys").to_dict("records")
MARINER = {"via": "venus", "launch": "1973-10-20..1973-11-15", "first_leg": "80..110", "second_leg": "42..70"}


@pytest.mark.parametrize("expected", ROUTES)
def test_flown_routes(expected, db):
    legs = {"first_leg": expected["first_leg_days"], "second_leg": expected["second_leg_days"]}
    [ours] = trajcat.flybys(
        expected["target"], via=expected["via"], launch=expected["launch_date"], db=db, **legs
    ).to_dict("records")
    for name, value in expected.items():
        if isinstance(value, float):
            assert ours[name] == pytest.approx(value, rel=1e-3), name


@pytest.mark.parametrize(
    ("flown", "first_leg", "second_leg"),
    [(ROUTES[0], "60..150", "30..120"), (ROUTES[1], "400..700", "500..900")],
)
def test_a_search_over_the_year_finds_the_flown_route(flown, first_leg, second_leg):
    launch = pd.Timestamp(flown["launch_date"])
    year = f"{launch.year}-01-01..{launch.year}-12-31"
    best = trajcat.flybys(
        flown["target"], via=flown["via"], launch=year, first_leg=first_leg, second_leg=second_leg, top=1
    )
    assert abs(best.launch_date.item() - launch).days < 15
    days = flown["first_leg_days"] + flown["second_leg_days"]
    found = trajcat.query(
        f"select * from flybys where launch_date = '{launch}' and flight_time_days = {days}"
    )
    # The real flybys fell between two midnights, and the search may take the cheaper of them.
    assert found.first_leg_days.item() - flown["first_leg_days"] in (0, 1)
    assert found.flyby_dv_km_s.item() <= flown["flyby_dv_km_s"] * (1 + 1e-3)


def excess(speed, declination_deg, right_ascension_deg):
    dec, ra = np.radians([declination_deg, right_ascension_deg])
    return speed * np.array([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])


def test_the_pruned_search_equals_brute_force(monkeypatch):
    monkeypatch.setattr(flybys, "_CHUNK_ROWS", 60)  # several chunks
    ours = trajcat.flybys("mercury", step=3, top=10**6, **MARINER)
    steps = {"step": 3, "flight_step": 3}
    firsts = trajcat.transfers("venus", launch=MARINER["launch"], flight=MARINER["first_leg"], **steps)
    flyby_dates = firsts.arrival_date.min(), firsts.arrival_date.max()
    seconds = trajcat.transfers(
        "mercury", origin="venus", launch=flyby_dates, flight=MARINER["second_leg"], **steps
    )
    venus, earth, best = PLANETS["venus"], PLANETS["earth"], {}
    parking_km = earth.radius_km + 185

    def miss(radius_km, speeds, turn):
        return np.arcsin(venus.gm / (venus.gm + radius_km * speeds**2)).sum() - turn

    for a in firsts.itertuples():
        for b in seconds[seconds.launch_date == a.arrival_date].itertuples():
            before = excess(a.arrival_vinf_km_s, a.arrival_declination_deg, a.arrival_right_ascension_deg)
            after = excess(b.c3_km2_s2**0.5, b.dla_deg, b.rla_deg)
            speeds = np.linalg.norm([before, after], axis=1)
            radius_km = brentq(miss, 1e-9, 1e12, (speeds, np.arccos(before @ after / speeds.prod())))
            if radius_km >= 1.05 * venus.radius_km:
                total = np.ptp(np.sqrt(speeds**2 + 2 * venus.gm / radius_km))
                total += np.sqrt(a.c3_km2_s2 + 2 * earth.gm / parking_km) - np.sqrt(earth.gm / parking_km)
                best[a.launch_date, b.arrival_date] = min(
                    total, best.get((a.launch_date, b.arrival_date), np.inf)
                )
    assert len(best) > 50
    assert ours.set_index(["launch_date", "arrival_date"]).total_dv_km_s.to_dict() == pytest.approx(
        best, rel=1e-9
    )


def test_no_route_gives_no_rows_and_a_reason(caplog):
    assert trajcat.flybys("mercury", max_c3=1, **MARINER).empty
    assert "max_c3=" in caplog.text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"min_periapsis": 0.9}, "under the surface"),
        ({"via": "vensu"}, "Did you mean venus"),
        ({"step": 0.001}, "past the limit"),
        ({"launch": "2649-09-01"}, "Shorten second_leg="),
        ({"rank": "cost"}, "total_dv_km_s"),
    ],
)
def test_refusals_store_nothing(change, message, tmp_path):
    with pytest.raises(trajcat.InputError, match=message):
        trajcat.flybys("mercury", **MARINER | change)
    assert not list(tmp_path.iterdir())
