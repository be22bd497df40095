"""Reading a plan, and checking all of it before any work."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from trajcat.bodies.jpl.cache import fresher_replies
from trajcat.db.recipes import text_digest
from trajcat.errors import InputError, TrajcatError, at_place, blaming, problem_of
from trajcat.inputs.keys import from_folder, known_key, plain_key, read_toml
from trajcat.inputs.kinds import CatalogName, File, Name, YearRange
from trajcat.inputs.options import Options, option
from trajcat.pipeline.choosing.request import Choice
from trajcat.pipeline.engine.bodies import find_bodies
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.engine.request import Request
from trajcat.pipeline.plans.plan import Item, Plan
from trajcat.pipeline.studies.missions import Mission
from trajcat.pipeline.transfers.opportunities import (
    during_opportunity,
    find_opportunities,
    next_opportunities,
)
from trajcat.pipeline.transfers.request import CatalogRequest
from trajcat.products import PRODUCTS
from trajcat.spelling import Mention, as_key, current_speller, o, spelled

MAX_NEXT = 100
REQUESTS: dict[str, type[Request]] = {each.entry: resolve_name(each.request) for each in PRODUCTS.values()}
MISSION = "mission"
_ENTRIES = (*REQUESTS, MISSION)
_WHEN = ("year", "years", "next", "launch")
_OF_THE_COMMAND = ("db", "replace", "prune", "dask")


# The catalogs or missions that a plan has stored for an entry: by the plan's name, the entry's digest and its name.
Made = Callable[[str, str, str | None], list[str]]


class _Settings(Options):
    name: Name[None] = option(
        "What the database knows the plan by.", default=None, otherwise="its file's path"
    )
    schedule: str | None = option("When `serve` runs the plan, as cron has it.", default=None)
    reports: File[None] = option("A folder for a report of each catalog.", default=None)


class _MissionNames(Options):
    name: Name = option("The mission's own name.")
    catalog: CatalogName = option("The catalog that it chooses from.")


class _Horizon(Options):
    """The keys by which one [[catalog]] stands for several opportunities."""

    years: YearRange[None] = option("Every opportunity in these years.", default=None)
    next: int | None = option("So many opportunities from today.", default=None, limits=(1, MAX_NEXT))


class _Entry(NamedTuple):
    kind: str
    place: str  # for messages
    keys: dict[str, Any]

    @property
    def digest(self) -> str:
        words = json.dumps(
            [self.kind, {plain_key(key): value for key, value in self.keys.items()}],
            default=str,
            sort_keys=True,
        )
        return text_digest(words)

    @property
    def name(self) -> str | None:
        return next((str(value) for key, value in self.keys.items() if plain_key(key) == "name"), None)


def read_plan(
    plan: Path | Mapping[str, Any],
    check_cron: Callable[[str], None],
    today: datetime | None = None,
    made: Made = lambda *_: [],
) -> Plan:
    """The first fault is an InputError that names the file, the entry and the key.

    But an entry that has been stored before fails alone, so that one broken file does not stop a whole schedule.
    """
    path, content = (plan, _toml(plan)) if isinstance(plan, Path) else (Path("plan"), plan)
    folder, faults = path.absolute().parent, dict[str, str]()
    with _within(str(path)):
        values = _known(content, [*_Settings.declared, *_ENTRIES])
        settings = _settings(
            {key: value for key, value in values.items() if key not in _ENTRIES}, folder, check_cron
        )
        entries = list(_entries(values))
    name = settings.name or (str(plan.resolve()) if isinstance(plan, Path) else None)

    @contextmanager
    def checking(entry: _Entry) -> Iterator[None]:
        try:
            with _within(f"{path}, {entry.place}"):
                yield
        except TrajcatError as error:
            if not (
                name
                and (stored := made(name, entry.digest if entry.kind != MISSION else MISSION, entry.name))
            ):
                raise
            if entry.kind != MISSION:  # which fails again in its turn
                faults.update(dict.fromkeys(stored, problem_of(error)))

    parsed, missions = [], dict[str, Mission]()
    for entry in entries:  # the quick checks of all before the slow checks of any
        if entry.kind == MISSION:
            with _within(f"{path}, {entry.place}"):
                mission = _mission(entry.keys, folder)
                if missions.setdefault(mission.name, mission) is not mission:
                    raise _refusal("name", "Another mission has this name. Give one another.")
            with checking(entry):
                mission.check()
        else:
            with checking(entry):
                parsed.append((entry, *_parse(REQUESTS[entry.kind], entry.keys, folder)))

    today = today or datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0, tzinfo=None)
    items: dict[str, tuple[str, Item]] = {}
    for entry, request, horizon in parsed:
        found = list[Item]()
        with checking(entry), fresher_replies():
            jobs = map(prepare, _expand(request, horizon, today))
            found = [
                Item(job.request, replace(job.recipe, plan=name, entry=name and entry.digest)) for job in jobs
            ]
        for new in found:
            other, item = items.setdefault(new.recipe.catalog, (entry.place, new))
            if new.recipe.changes_from(item.recipe):
                with _within(f"{path}, {entry.place}"):
                    raise _refusal("name", f"{other} also makes {new.recipe.catalog}. Give one another name.")
    faults = {catalog: problem for catalog, problem in faults.items() if catalog not in items}
    kept = [item for _, item in items.values()]
    kernels = {item.recipe.catalog: item.request.kernel for item in kept}
    studied = [each.with_kernels(kernels.get(each.catalog, ())) for each in missions.values()]
    return Plan(path, name, settings.schedule, settings.reports, kept, studied, faults)


def _settings(values: Mapping[str, Any], folder: Path, check_cron: Callable[[str], None]) -> _Settings:
    settings = _Settings(**values)
    if settings.schedule is not None:
        with blaming(Mention("schedule")):
            check_cron(settings.schedule)
    reports = settings.reports and folder / settings.reports
    if reports and any(place.is_file() for place in (reports, *reports.parents)):
        raise _refusal("reports", f"{reports} cannot be a folder, since a file is in the way.")
    return settings.but(reports=reports)


def _mission(entry: Mapping[str, Any], folder: Path) -> Mission:
    keys = {plain_key(key): value for key, value in entry.items()}
    if len(keys) < len(entry):
        raise InputError("A key is given twice. Give it once.")
    names = _MissionNames(**{key: keys.pop(key) for key in _MissionNames.declared if key in keys})
    placed = from_folder(keys, Choice.declared, folder)
    return Mission(names.name, names.catalog, json.dumps(placed, default=str, sort_keys=True))


def _toml(path: Path) -> dict[str, Any]:
    of_a_repeat = "Give each key once, and begin each entry with [[catalog]]."
    return read_toml(path, "Begin each entry with two brackets, as in [[catalog]].", of_a_repeat)[0]


def _entries(values: Mapping[str, Any]) -> Iterator[_Entry]:
    if not any(values.get(kind) for kind in _ENTRIES):
        raise InputError('The plan asks for nothing. Add an entry: [[catalog]], target = "mars", next = 1.')
    for kind, entries in values.items():
        if kind in _ENTRIES:
            if not (isinstance(entries, list | tuple) and all(isinstance(entry, dict) for entry in entries)):
                raise _refusal(kind, f"Begin each entry with two brackets, as in [[{kind}]].")
            for number, entry in enumerate(entries, 1):
                label = entry.get("name") or entry.get("target")
                yield _Entry(
                    kind, f"[[{kind}]] {number}" + (f" ({str(label)[:40]!r})" if label else ""), entry
                )


def _parse(kind: type[Request], entry: Mapping[str, Any], folder: Path) -> tuple[Request, _Horizon]:
    own = list(_Horizon.declared) if kind is CatalogRequest else []
    values = _known(entry, [*kind.declared, "from", *own])
    for key, value in values.items():
        is_switch = key in kind.declared and kind.declared[key].is_switch
        is_table = isinstance(value, dict) and key != o.min_altitude.name
        if is_table or (isinstance(value, bool) and not is_switch):
            raise _refusal(key, "Give text or a number, as on the command line.")
    if "from" in values:
        if "origin" in values:
            raise _refusal("from", "It means the same as origin. Give one of them.")
        values["origin"] = values.pop("from")
    if own and len(given := [key for key in _WHEN if key in values]) != 1:
        raise InputError(f"Give one of the keys {', '.join(_WHEN)}; it has {' and '.join(given) or 'none'}.")
    horizon = _Horizon(**{key: values.pop(key) for key in own if key in values})
    if horizon.years or horizon.next:
        values["year"] = 2000  # any: each opportunity puts its own dates in place of it
    return kind(**from_folder(values, kind.declared, folder)), horizon


def _expand(request: Request, horizon: _Horizon, today: datetime) -> list[Request]:
    if not (isinstance(request, CatalogRequest) and (horizon.years or horizon.next)):
        return [request]
    bodies = find_bodies(request, request.target)
    pair = f"{bodies.origin.short_name}-{bodies.target.short_name}"
    if horizon.years:
        found = find_opportunities(bodies, horizon.years)
    else:
        found = next_opportunities(bodies, today, horizon.next or 1)
    if not found:
        raise _refusal("years", f"No opportunity of {pair} falls in {horizon.years}. Give more years.")
    names = [(request.name or pair) + each.name.removeprefix(pair) for each in found]
    return [
        during_opportunity(request.but(name=None), name, each)
        for name, each in zip(names, found, strict=True)
    ]


def _known(values: Mapping[str, Any], keys: list[str]) -> dict[str, Any]:
    """The values under their proper keys: max-c3 is max_c3."""
    known: dict[str, Any] = {}
    for written, value in values.items():
        key = plain_key(written)
        if key in _OF_THE_COMMAND:
            raise InputError(f"{key}: A plan has no such key. Give {Mention(key)} to the command.")
        if key not in keys and key in _Settings.declared:
            raise _refusal(key, "This is for the whole plan. Move it above the first entry.")
        if known_key(written, keys) in known:
            raise _refusal(key, "It is given twice. Give it once.")
        known[key] = value
    return known


def _refusal(key: str, text: str) -> InputError:
    return InputError(text, option=Mention(key))


@contextmanager
def in_plan_words() -> Iterator[None]:
    """Spell options as a plan's keys, but for those that are given to the command."""
    outer = current_speller()

    with spelled(lambda name, value: (outer if name in _OF_THE_COMMAND else as_key)(name, value)):
        yield


@contextmanager
def _within(place: str) -> Iterator[None]:
    """Say in which file and entry a fault is."""
    try:
        yield
    except InputError as error:
        with in_plan_words():
            raise at_place(place, error) from None
