"""Orbits by name, from a server on loopback that gives JPL's recorded replies and each fault."""

import json
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import trajcat
from tests.bodies.elements.writers import sample
from tests.jpl_server import APOPHIS, EROS, listed, look_up
from tests.support import run_trajcat
from trajcat.errors import InputError, TrajcatError

DATES = "2029-09-01", "2030-06-01"
GRID = {"launch": "2027-01-01..2027-03-01", "flight": "100..300", "step": 10, "flight_step": 20}
FIELDS = ["full_name", "epoch", "e", "a", "i", "om", "w", "ma"]
WHOLE = json.dumps(look_up(APOPHIS)).encode()


def recorded(name):
    return sample(f"asteroids/replies/sbdb_{name}.json").read_bytes()


def c3(target="jpl:Apophis", **options):
    return trajcat.transfer(target, *DATES, **options).c3_km2_s2.item()


def age_cache(days):
    for file in Path("orbits").glob("*.json"):
        os.utime(file, (time.time() - days * 86400,) * 2)


def cached():
    return {file.name: file.read_bytes() for file in Path("orbits").glob("*.json")}


@pytest.mark.parametrize("name", ["99942", "433", "101955", "25143", "2024YR4", "67P_2010"])
def test_a_recorded_reply_gives_what_its_file_does(jpl, name):
    jpl.always(200, recorded(name))
    code = json.loads(recorded(name))["object"]["des"]
    assert c3(f"jpl:{code}") == c3(code, elements=sample(f"asteroids/replies/sbdb_{name}.json"))
    [(path, query, headers)] = jpl.requests
    assert (path, query) == ("/sbdb.api", {"sstr": code, "full-prec": "true", "phys-par": "1"})
    assert headers["User-Agent"] == f"trajcat/{trajcat.__version__}"


def test_a_catalog_needs_no_file_and_later_commands_no_service(jpl, cli):
    assert cli("generate", "jpl:Apophis", 2027, "--step", 5, "--flight-step", 5).code == 0
    assert trajcat.query("select ephemeris from catalogs").ephemeris.item() == "de440.bsp, jpl:Apophis"
    assert trajcat.query("select a2_au_d2 from elements").a2_au_d2.item() == float(APOPHIS["A2"])
    age_cache(9)
    assert len(trajcat.path(catalog="earth-apophis-2027"))
    assert len(jpl.requests) == 1


def test_nothing_is_downloaded_unless_asked_for_and_the_error_says_how(jpl):
    with pytest.raises(InputError, match="give jpl:Apophis"):
        c3("Apophis")
    assert not jpl.requests


def test_a_reply_serves_for_a_day_in_any_letter_case(jpl):
    first = c3()
    age_cache(0.99)
    assert c3(" JPL: apophis") == first
    assert len(jpl.requests) == 1
    age_cache(1.01)
    jpl.bodies = [APOPHIS | {"ma": "312.8"}]
    assert c3() != first


def test_a_newer_orbit_refreshes_a_catalog(jpl):
    before = trajcat.generate("jpl:Apophis", **GRID)
    age_cache(2)
    jpl.bodies = [APOPHIS | {"ma": "312.8"}]
    assert trajcat.generate("jpl:Apophis", **GRID).c3_km2_s2.min() != before.c3_km2_s2.min()
    assert len(trajcat.catalogs()) == 1


def test_processes_that_want_one_orbit_make_one_request(jpl):
    usual = jpl.answer
    jpl.answer = lambda query: time.sleep(1) or usual(query)
    with ThreadPoolExecutor() as pool:
        done = list(pool.map(lambda _: run_trajcat("transfer", "jpl:Eros", *DATES, "--two-body"), range(3)))
    assert [each.returncode for each in done] == [0, 0, 0]
    assert len(jpl.requests) == 1


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("neas", {"sb-kind": "a", "sb-group": "neo"}),
        ("PHAs", {"sb-kind": "a", "sb-group": "pha"}),
        ("comets", {"sb-kind": "c"}),
    ],
)
def test_a_list_comes_whole_and_in_full_precision(jpl, name, asked):
    rows = trajcat.survey(f"jpl:{name}", **GRID)
    assert set(rows.target) == {APOPHIS["full_name"], EROS["full_name"]}
    [(path, query, _)] = jpl.requests
    assert {"A1", "A2", "A3", "DT", "condition_code"} <= set(query.pop("fields").split(","))
    assert (path, query) == ("/sbdb_query.api", asked | {"full-prec": "1"})
    assert c3("Apophis", elements=f"jpl:{name}") == c3()


def test_a_list_is_no_body(jpl):
    with pytest.raises(InputError, match="is a list of bodies"):
        c3("jpl:neas")


def test_an_ambiguous_name_lists_its_choices(jpl):
    jpl.always(300, recorded("300_doc_example"))
    with pytest.raises(InputError, match=r"(?s)matches 3 bodies.*jpl:141P-A .*Machholz 2-A.*jpl:141P-D"):
        c3("jpl:Machholz")
    assert len(jpl.requests) == 1
    assert not cached()


def test_one_of_those_choices_can_be_had(jpl):
    jpl.answer = lambda query: (200, WHOLE) if "des" in query else (300, recorded("300_doc_example"))
    assert c3("jpl:141p") == pytest.approx(14.15, abs=0.005)
    assert jpl.requests[-1][1]["des"] == "141P"


def test_not_found_comes_with_http_200(jpl, cli):
    jpl.always(200, recorded("not_found"))
    done = cli("transfer", "jpl:Apofis", *DATES)
    assert (done.code, len(jpl.requests), cached()) == (2, 1, {})
    assert "JPL knows no comet or asteroid 'Apofis'" in done.err


FAULTS = {
    "cut off": (lambda: (200, WHOLE[:200], len(WHOLE) - 200), "cut off", 3),
    "cut short": (lambda: (200, WHOLE[:200]), "cut off, or is not JSON", 3),
    "a web page": (lambda: (200, b"<html>Sign in</html>"), "is not JSON", 3),
    "throttled": (lambda: (503, b""), r"busy.*HTTP 503", 3),
    "forbidden": (lambda: (403, b""), r"turning requests away.*HTTP 403", 3),
    "broken": (lambda: (500, b""), "HTTP 500", 3),
    "moved": (lambda: (302, b""), "HTTP 302", 1),
    "refused": (lambda: (400, recorded("400")), "refused the request: one or more query", 1),
    "another version": (lambda: (200, look_up(APOPHIS, "2.0")), r"version 2\.0 of its format", 1),
    "no signature": (lambda: (200, look_up(APOPHIS) | {"signature": None}), "lacks its signature", 3),
    "no object": (lambda: (200, [1, 2]), "lacks its signature", 3),
    "no number": (lambda: (200, look_up(APOPHIS | {"e": "?"})), "does not read", 1),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_told_after_bounded_tries(jpl, fault):
    reply, words, tries = FAULTS[fault]
    jpl.always(*reply())
    with pytest.raises(TrajcatError, match=f"jpl:Apophis: JPL's service .*{words}"):
        c3()
    assert (len(jpl.requests), cached()) == (tries, {})


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_never_replaces_a_good_reply(jpl, fault):
    first, kept = c3(), cached()
    age_cache(3.5)
    jpl.always(*FAULTS[fault][0]())
    rows = trajcat.transfer("jpl:Apophis", *DATES)
    assert (rows.c3_km2_s2.item(), cached()) == (first, kept)
    assert "which is 3.5 days old" in rows.attrs["remarks"][0]


def test_a_passing_fault_is_tried_again(jpl):
    answers = iter([(503, b""), (200, WHOLE[:9], 50), (200, WHOLE)])
    jpl.answer = lambda _: next(answers)
    assert c3() == pytest.approx(14.15, abs=0.005)


def test_without_the_service_a_cached_orbit_serves(jpl, closed_url, monkeypatch):
    first = c3()
    age_cache(40)
    monkeypatch.setenv("TRAJCAT_JPL_URL", closed_url)
    rows = trajcat.transfer("jpl:Apophis", *DATES)
    assert rows.c3_km2_s2.item() == first
    assert "cannot be reached" in rows.attrs["remarks"][0]
    assert "40.0 days old" in rows.attrs["remarks"][0]
    with pytest.raises(TrajcatError, match=r"cannot be reached at 127\.0\.0\.1"):
        c3("jpl:Eros")


@pytest.mark.parametrize(
    "reply",
    [lambda: recorded("query_page"), lambda: listed(FIELDS), lambda: listed(FIELDS, EROS | {"e": None})],
)
def test_a_short_or_empty_list_never_empties_a_catalog(jpl, reply):
    trajcat.survey("jpl:neas", **GRID, name="all")
    before = trajcat.query("select * from survey")
    jpl.always(200, reply())
    for file in Path("orbits").glob("*.json"):
        file.unlink()
    with pytest.raises(TrajcatError, match=r"rows of a list that it says has|does not read"):
        trajcat.survey("jpl:neas", **GRID, name="all", replace=True)
    assert trajcat.query("select * from survey").equals(before)


def test_a_damaged_cache_is_fetched_again(jpl):
    first = c3()
    for file in Path("orbits").glob("*.json"):
        file.write_bytes(file.read_bytes()[:100])
    assert (c3(), len(jpl.requests)) == (first, 2)


def test_settings_that_cannot_serve_are_named(jpl, monkeypatch):
    monkeypatch.setenv("TRAJCAT_JPL_URL", "not a url")
    with pytest.raises(InputError, match="TRAJCAT_JPL_URL is no web address"):
        c3()
    Path("file").touch()
    monkeypatch.setenv("TRAJCAT_ORBIT_CACHE", "file")
    with pytest.raises(TrajcatError, match="Set TRAJCAT_ORBIT_CACHE"):
        c3()


def test_a_mirrors_password_is_sent_but_not_logged(jpl, monkeypatch, caplog):
    monkeypatch.setenv("TRAJCAT_JPL_URL", f"http://me:hush@127.0.0.1:{jpl.server_port}/")
    with caplog.at_level("INFO"):
        c3()
    assert jpl.requests[0][2]["Authorization"] == "Basic bWU6aHVzaA=="
    assert "sbdb.api" in caplog.text
    assert "hush" not in caplog.text


def test_a_plan_fetches_once_and_sends_workers_the_orbits(jpl, prefect):
    """Its replies are gone before the workers start, so one that fetched for itself would be seen."""
    usual = jpl.answer

    def answer(query):
        for file in Path("orbits").glob("*.json"):
            file.unlink()
        return usual(query)

    jpl.answer = answer
    entries = {"catalog": [{"target": "jpl:Eros", **GRID}], "survey": [{"elements": "jpl:neas", **GRID}]}
    entries["survey"].append({"elements": "jpl:comets", **GRID})
    assert set(trajcat.run(entries, dask="local").status) == {"stored"}
    assert [path for path, *_ in jpl.requests] == ["/sbdb.api", "/sbdb_query.api", "/sbdb_query.api"]
