"""How an entry of a plan stands to what is stored."""

from typing import Literal, NamedTuple

from trajcat.db import store
from trajcat.db.backends.base import Database
from trajcat.db.recipes import Recipe
from trajcat.pipeline.building import why_again
from trajcat.pipeline.engine.jobs import prepare_again
from trajcat.pipeline.plans.reading import Item


class Standing(NamedTuple):
    recipe: Recipe  # under the name that it has in this database
    status: Literal["missing", "unchanged", "outdated", "changed"]
    problem: str | None = None
    is_reworded: bool = False
    refusal: store.NameTaken | None = None


def standing(database: Database, item: Item, replace: bool) -> Standing:
    recipe = store.under_its_name(database, item.recipe)
    if (old := store.namesake(database, recipe)) is None:
        return Standing(recipe, "missing")
    try:
        if store.is_current(recipe, old, replace):
            return Standing(recipe, "unchanged")
    except store.NameTaken as refusal:
        return Standing(recipe, "changed", " ".join(str(refusal).split()), True, refusal)
    why = why_again(database, prepare_again(item.request), old)
    return Standing(recipe, "outdated", why, recipe.is_reworded(old))
