"""`trajcat.lambert`, as people call it. The solver's own precision is tested in models/test_kernel.py."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from astropy import units as u

import trajcat
from tests.support import fly, run_python
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN

GM_EARTH = 398600.4418
R1, R2 = np.array([1.0, 0.1, 0.0]) * AU_KM, np.array([-0.9, 1.2, 0.05]) * AU_KM
FLIGHT_S = 200 * DAY_S
ECLIPTIC_POLE = (0, -0.3977771559, 0.9174820621)


def problems(count, seed=0):
    rng = np.random.default_rng(seed)
    return *rng.normal(size=(2, count, 3)) * AU_KM, rng.uniform(50, 900, count) * DAY_S


def test_curtis_example_5_2():
    v1, v2 = trajcat.lambert([5000, 10000, 2100], [-14600, 2500, 7000], 3600, gm=398600)
    assert v1 == pytest.approx([-5.9925, 1.9254, 3.2456], abs=1e-4)
    assert v2 == pytest.approx([-3.3125, -4.1966, -0.38529], abs=1e-4)


def test_whole_turns_have_two_solutions_or_none():
    ends = (22592.145603, -1599.915239, -19783.950506), (1922.067697, 4054.157051, -8925.727465)
    for branch, expected in ((1, (0.503358, 0.618694, -1.571769)), (2, (-2.457595, 1.169458, 0.431613))):
        v1, v2 = trajcat.lambert(*ends, [36000, 18000], GM_EARTH, 1, branch)
        assert v1[0] == pytest.approx(expected, abs=1e-6)
        assert np.isnan([v1[1], v2[1]]).all()


@pytest.mark.parametrize(("revolutions", "branch"), [(0, 0), (1, 1), (2, 2)])
def test_each_orbit_arrives_and_turns_about_its_own_pole(revolutions, branch):
    r1, r2, flight_s = problems(25)
    flight_s, poles = flight_s + revolutions * 1500 * DAY_S, np.random.default_rng(1).normal(size=r1.shape)
    for pole in (poles, -poles):
        v1, v2 = trajcat.lambert(r1, r2, flight_s, revolutions=revolutions, branch=branch, pole=pole)
        momentum = np.cross(r1, v1)
        flyable = np.flatnonzero((momentum**2).sum(axis=1) / GM_SUN > 0.2 * AU_KM)  # clear of the Sun
        assert len(flyable) > 10
        assert ((momentum * pole).sum(axis=1)[flyable] > 0).all()
        for n in flyable:
            position, velocity = fly(GM_SUN, r1[n], v1[n], flight_s[n])
            assert position == pytest.approx(r2[n], abs=1e-7 * AU_KM)
            assert velocity == pytest.approx(v2[n], abs=1e-5)


def test_with_states_it_gives_the_catalogs_energies():
    [row] = trajcat.transfer("mars", "2026-10-31", "2027-08-19").itertuples()
    earth = trajcat.states("earth", row.launch_date).iloc[0, 1:7].to_numpy(float)
    mars = trajcat.states("mars", row.arrival_date).iloc[0, 1:7].to_numpy(float)
    v1, v2 = trajcat.lambert(earth[:3], mars[:3], row.arrival_date - row.launch_date, pole=ECLIPTIC_POLE)
    assert ((v1 - earth[3:]) ** 2).sum() == pytest.approx(row.c3_km2_s2, rel=1e-13)
    assert np.linalg.norm(v2 - mars[3:]) == pytest.approx(row.arrival_vinf_km_s, rel=1e-13)


@pytest.mark.parametrize(("length", "time"), [(1e3, 1), (1 / AU_KM, 1 / DAY_S), (1e-20, 1e10), (1e20, 1e-10)])
def test_any_units_serve(length, time):
    v1, _ = trajcat.lambert(R1 * length, R2 * length, FLIGHT_S * time, GM_SUN * length**3 / time**2)
    assert v1 * time / length == pytest.approx(trajcat.lambert(R1, R2, FLIGHT_S)[0], rel=1e-13)


@pytest.mark.parametrize(
    ("shapes", "shape"),
    [
        ([(3,), (3,), ()], (3,)),
        ([(1, 3), (3,), ()], (1, 3)),
        ([(3,), (3,), (3,)], (3, 3)),
        ([(3,), (70, 3), (1,)], (70, 3)),
        ([(4, 1, 3), (5, 3), (4, 5)], (4, 5, 3)),
        ([(4, 1, 3), (5, 3), (4, 1)], (4, 5, 3)),
        ([(0, 3), (3,), ()], (0, 3)),
    ],
)
def test_arrays_broadcast_and_each_problem_is_solved_as_if_alone(shapes, shape):
    rng = np.random.default_rng(2)
    r1, r2, times = (
        rng.uniform(0.5, 2, each) * size for each, size in zip(shapes, (R1, R2, FLIGHT_S), strict=True)
    )
    v1, v2 = trajcat.lambert(r1, r2, times)
    assert v1.shape == v2.shape == shape
    for at in np.ndindex(shape[:-1]):
        alone = (
            np.broadcast_to(r1, shape)[at],
            np.broadcast_to(r2, shape)[at],
            np.broadcast_to(times, shape[:-1])[at],
        )
        np.testing.assert_array_equal(trajcat.lambert(*alone), (v1[at], v2[at]))


def _read_only(values):
    return np.broadcast_to(values, values.shape)


def _unaligned(values):
    records = np.zeros(values.shape, [("flag", "i1"), ("value", "f8")])
    records["value"] = values
    return records["value"]


@pytest.mark.parametrize(
    "kept_as",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.ma.array,
        _read_only,
        _unaligned,
        lambda values: values[::-1].copy()[::-1],
        lambda values: values.astype(">f8"),
        lambda values: values.astype(np.int64),
        lambda values: (pd.DataFrame if values.ndim == 2 else pd.Series)(values),
    ],
)
def test_arrays_may_be_of_any_kind(kept_as):
    given = [each.round() for each in problems(100)]
    np.testing.assert_array_equal(trajcat.lambert(*map(kept_as, given)), trajcat.lambert(*given))


@pytest.mark.parametrize(
    "flight",
    [
        timedelta(days=200),
        pd.Timedelta(days=200),
        np.timedelta64(200, "D"),
        [timedelta(days=200)],
        pd.Series(pd.to_timedelta([200], unit="D")),
        pd.to_timedelta([200], unit="D"),
    ],
)
def test_a_length_of_time_is_read_as_seconds(flight):
    np.testing.assert_array_equal(
        trajcat.lambert(R1, R2, flight)[0].ravel(), trajcat.lambert(R1, R2, FLIGHT_S)[0]
    )


def test_a_whole_float_is_a_count():
    turns = (trajcat.lambert(R1, R2, 10 * FLIGHT_S, revolutions=each, branch=2) for each in (1.0, 1))
    np.testing.assert_array_equal(*(both := list(turns)))
    assert np.isfinite(both).all()


@pytest.mark.parametrize(
    ("pole", "onward"), [((0, 0, 1), (0, 1, 0)), ((0, 0, -1), (0, -1, 0)), ((5, 1, 0), (0, 0, -1))]
)
def test_the_pole_gives_the_plane_of_hohmanns_transfer(pole, onward):
    v1, v2 = trajcat.lambert([1, 0, 0], [-1.524, 0, 0], 4.453884, 1, pole=pole)
    assert v1 == pytest.approx(1.098912 * np.array(onward), abs=1e-6)
    assert v2 == pytest.approx(-v1 / 1.524, abs=1e-6)
    many, _ = trajcat.lambert([1, 0, 0], [(0, 1, 1), (-1.524, 0, 0)], 4.453884, 1, pole=pole)
    np.testing.assert_array_equal(many[1], v1)


QUANTITIES = {"r1_km": R1 * u.km, "r2_km": R2 * u.km, "flight_s": FLIGHT_S * u.s}


def test_a_problem_with_no_solution_gets_nan_and_spares_the_rest():
    r2 = np.array([R2, R1, R1 / 2, 2 * R1, 0 * R1, R2 * np.nan, R2 * np.inf, R2, R2, R2, R2, R2, R2])
    times = np.ma.array([FLIGHT_S] * 7 + [0, -1, np.nan, np.inf, FLIGHT_S, FLIGHT_S], mask=[0] * 11 + [1, 0])
    poles = np.array([(0, 0, 1)] * 12 + [(0, np.nan, 1)])
    velocities = np.array(trajcat.lambert(R1, r2, times, pole=poles))
    np.testing.assert_array_equal(velocities[:, 0], trajcat.lambert(R1, R2, FLIGHT_S))
    assert np.isnan(velocities[:, 1:]).all()


def test_the_result_is_the_same_on_any_number_of_threads(monkeypatch):
    given = problems(100_001)
    with ThreadPoolExecutor(3) as callers:
        together = list(callers.map(lambda gm: trajcat.lambert(*given, gm), [GM_SUN, 2 * GM_SUN, GM_SUN]))
    monkeypatch.setenv("TRAJCAT_THREADS", "1")
    assert np.isfinite(together).all()
    np.testing.assert_array_equal(together[::2], [trajcat.lambert(*given)] * 2)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"r1_km": np.ones((3, 5))}, r"r1_km: Its shape is \(3, 5\). Transpose it"),
        ({"r2_km": [1, 2]}, r"r2_km: Its shape is \(2,\). Give x, y and z"),
        ({"r1_km": 5}, r"r1_km: Its shape is \(\)"),
        ({"r1_km": [[1, 2, 3], [1, 2]]}, "r1_km: Cannot read .* rows of one length"),
        ({"r2_km": "mars"}, "r2_km: Cannot read 'mars'"),
        ({"r2_km": R2 * 1j}, "r2_km: Cannot read"),
        (QUANTITIES | {"r2_km": R2 * u.kg}, "r2_km: kg is a unit of mass. Give a number in km"),
        (QUANTITIES | {"gm": 1 * u.km}, "gm: km is a unit of length"),
        ({"gm": 1 * u.km**3 / u.s**2}, "r1_km: It is a plain number, but gm has a unit"),
        (QUANTITIES | {"flight_s": FLIGHT_S}, "flight_s: It is a plain number, but r1_km has a unit"),
        (QUANTITIES | {"r1_km": (np.eye(3) * u.au).T}, "r1_km: .* transposed view.*representation itself"),
        ({"revolutions": True, "branch": 2}, "revolutions: Give"),
        ({"gm": True}, "gm: True is "),
        ({"flight_s": None}, "flight_s: Cannot read None"),
        ({"flight_s": np.datetime64("2026-10-31")}, "flight_s: Cannot read"),
        ({"r1_km": np.ones((4, 3)), "flight_s": np.ones(5)}, r"do not broadcast: r1_km \(4, 3\), .*\(5,\)"),
        ({"r1_km": np.ones((4, 3)), "flight_s": np.ones((4, 1))}, "The times are a column"),
        ({"gm": 0}, "gm: 0 is not a GM"),
        ({"gm": np.nan}, "gm: nan is not a GM"),
        ({"gm": [1, 2]}, "gm: .* Give one number"),
        ({"revolutions": -1}, "revolutions: Give one whole number"),
        ({"revolutions": 1.5}, "revolutions: Give one whole number"),
        ({"revolutions": 1}, "branch: .* Give 1 for the shorter period or 2 for the longer, not 0"),
        ({"branch": 1}, "branch: With no whole turn"),
        ({"pole": (0, 0, 0)}, "pole: A vector of zeros"),
    ],
)
def test_bad_arguments_are_refused_by_name(wrong, message):
    with pytest.raises(trajcat.InputError, match=message):
        trajcat.lambert(**{"r1_km": R1, "r2_km": R2, "flight_s": FLIGHT_S} | wrong)


def test_a_broadcast_too_large_for_memory_is_refused():
    with pytest.raises(trajcat.TrajcatError, match="broadcast to 100,000,000,000,000 problems"):
        trajcat.lambert(np.broadcast_to(R1, (10**7, 1, 3)), np.broadcast_to(R2, (10**7, 3)), FLIGHT_S)


def test_it_travels_to_other_processes_and_loads_no_tables():
    assert pickle.loads(pickle.dumps(trajcat.lambert)) is trajcat.lambert
    script = "import sys, trajcat; trajcat.lambert([1, 0, 0], [0, 1, 0], 1, 1); print(*sys.modules)"
    assert not {"pandas", "pyarrow", "pydantic", "sqlalchemy"} & set(run_python(script).stdout.split())
