"""Reading a plan, and checking all of it before any work."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from trajcat.db.recipes import Recipe
from trajcat.errors import InputError, at_place, blaming
from trajcat.inputs.keys import from_folder, known_key, plain_key, read_toml
from trajcat.inputs.kinds import File, YearRange
from trajcat.inputs.options import Options, option
from trajcat.pipeline.engine.bodies import find_bodies
from trajcat.pipeline.engine.jobs import prepare
from trajcat.pipeline.engine.request import Request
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
_WHEN = ("year", "years", "next", "launch")
_OF_THE_COMMAND = ("db", "replace", "dask")


@dataclass(frozen=True)
class Item:
    """One catalog of a plan, with every default settled."""

    request: Request
    recipe: Recipe


@dataclass(frozen=True)
class Plan:
    path: Path
    schedule: str | None
    reports: Path | None
    items: list[Item]


class _Settings(Options):
    schedule: str | None = option("When `serve` runs the plan, as cron has it.", default=None)
    reports: File[None] = option("A folder for a report of each catalog.", default=None)


class _Horizon(Options):
    """The keys by which one [[catalog]] stands for several opportunities."""

    years: YearRange[None] = option("Every opportunity in these years.", default=None)
    next: int | None = option("So many opportunities from today.", default=None, limits=(1, MAX_NEXT))


def read_plan(
    plan: Path | Mapping[str, Any], check_cron: Callable[[str], None], today: datetime | None = None
) -> Plan:
    """The first fault is an InputError that names the file, the entry and the key."""
    path, content = (plan, _toml(plan)) if isinstance(plan, Path) else (Path("plan"), plan)
    folder = path.absolute().parent
    with _within(str(path)):
        values = _known(content, [*_Settings.declared, *REQUESTS])
        settings = _Settings(**{key: value for key, value in values.items() if key not in REQUESTS})
        if settings.schedule is not None:
            with blaming(Mention("schedule")):
                check_cron(settings.schedule)
        reports = settings.reports and folder / settings.reports
        if reports and any(place.is_file() for place in (reports, *reports.parents)):
            raise _refusal("reports", f"{reports} cannot be a folder, since a file is in the way.")
        entries = list(_entries(values))
    parsed = []
    for place, kind, entry in entries:  # the quick checks of all before the slow checks of any
        with _within(f"{path}, {place}"):
            parsed.append((place, *_parse(REQUESTS[kind], entry, folder)))

    today = today or datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0, tzinfo=None)
    items: dict[str, tuple[str, Item]] = {}
    for place, request, horizon in parsed:
        with _within(f"{path}, {place}"):
            for each in _expand(request, horizon, today):
                job = prepare(each)
                other, item = items.setdefault(job.recipe.catalog, (place, Item(job.request, job.recipe)))
                if job.recipe.changes_from(item.recipe):
                    raise _refusal("name", f"{other} also makes {job.recipe.catalog}. Give one another name.")
    return Plan(path, settings.schedule, reports, [item for _, item in items.values()])


def _toml(path: Path) -> dict[str, Any]:
    of_a_repeat = "Give each key once, and begin each entry with [[catalog]]."
    return read_toml(path, "Begin each entry with two brackets, as in [[catalog]].", of_a_repeat)[0]


def _entries(values: Mapping[str, Any]) -> Iterator[tuple[str, str, dict[str, Any]]]:
    if not any(values.get(kind) for kind in REQUESTS):
        raise InputError('The plan asks for nothing. Add an entry: [[catalog]], target = "mars", next = 1.')
    for kind, entries in values.items():
        if kind in REQUESTS:
            if not (isinstance(entries, list | tuple) and all(isinstance(entry, dict) for entry in entries)):
                raise _refusal(kind, f"Begin each entry with two brackets, as in [[{kind}]].")
            for number, entry in enumerate(entries, 1):
                label = entry.get("name") or entry.get("target")
                yield f"[[{kind}]] {number}" + (f" ({str(label)[:40]!r})" if label else ""), kind, entry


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
