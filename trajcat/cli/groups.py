"""The groups of --help, in their order."""

from collections.abc import Callable
from enum import Enum
from typing import TypeVar

F = TypeVar("F", bound=Callable[..., None])


class Group(Enum):
    CATALOGS = "Catalogs"
    WINDOWS = "Launch windows"
    PLANS = "Plans and reports"
    LAUNCH = "Launch and approach"
    ARRIVAL = "Arriving and coming home"
    BEYOND = "Gravity assists and small bodies"


COMMANDS: dict[Group, list[Callable[..., None]]] = {group: [] for group in Group}


def command(group: Group) -> Callable[[F], F]:
    def register(function: F) -> F:
        COMMANDS[group].append(function)
        return function

    return register
