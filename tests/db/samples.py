"""Small made-up catalogs, for tests of storage that need no physics."""

import json

import numpy as np
import pyarrow as pa

from trajcat.columns.registry import TABLES
from trajcat.db import store
from trajcat.db.arrow import arrow_schema
from trajcat.db.recipes import Recipe


def recipe(name="a", chunk_count=2, sha256="0" * 64, method=1, defaults={}, **words):  # noqa: B006
    fixed = ("transfers", "earth", "mars", "j2000", "2026-01-01..2026-01-02", "100..200")
    made = (json.dumps(words), method, json.dumps({sha256[:16]: "de440.bsp"}))
    return Recipe(name, *fixed, json.dumps(defaults | words), "de440.bsp", sha256, "1.0", chunk_count, *made)


def rows(table="transfers", count=100, seed=0, nulls=0.0):
    """Random values in every column. The doubles are any finite pattern of bits, unless a view computes with them."""
    random = np.random.default_rng(seed)

    def values(name, kind):
        if TABLES[table].derived and name.endswith(("_au", "_deg", "_km_s")):
            return random.uniform(1, 2, count)
        if kind == pa.float64():
            doubles = random.integers(0, 2**64, count, np.uint64).view(np.float64)
            return np.where(np.isfinite(doubles), doubles, 5e-324)
        if kind == pa.string():
            return random.choice(["", "it's", 'a "b";\t\\N\n', "Ψ °", "2026-10-31", "%s 100%"], count)
        if kind == pa.bool_():
            return random.random(count) < 0.5
        if pa.types.is_timestamp(kind):
            units_us = random.choice([1, 10**6, 86_400 * 10**6], count)
            return (random.integers(-(10**16), 2 * 10**16, count) // units_us * units_us).astype("M8[us]")
        return random.integers(-(2 ** (kind.bit_width - 1)), 2 ** (kind.bit_width - 1), count)

    schema = arrow_schema(TABLES[table])
    columns = [
        pa.array(values(each.name, each.type), each.type, mask=random.random(count) < nulls)
        for each in schema
    ]
    return pa.table(columns, schema=schema)


def chunk(seed=0, count=100):
    return store.Chunk({"transfers": rows(count=count, seed=seed)}, count + 1, 1)


def fill(database, recipe, replace=False, count=100):
    """Begin a draft and store all its chunks."""
    draft = store.begin(database, recipe, replace)
    for index in draft.missing:
        store.store_chunk(database, draft.id, index, chunk(index, count))
    return draft


def finish(database, draft_id, last_tables):
    store.store_chunk(database, draft_id, store.LAST_CHUNK, store.Chunk(last_tables, 0))
    return store.publish(database, draft_id)


def publish(database, recipe, replace=False, count=100):
    draft = fill(database, recipe, replace, count)
    return finish(database, draft.id, {"launch_periods": rows("launch_periods", 3)})
