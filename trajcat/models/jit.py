"""How hot loops are compiled, and where the compiled code is kept.

Loops are serial and release the GIL; callers spread them over a thread pool. Numba's own
`parallel=True` can abort the process inside Prefect and Dask.
"""

import ast
import hashlib
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from importlib.util import resolve_name
from inspect import isfunction
from pathlib import Path
from pickle import UnpicklingError
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.types.function_type import CompileResultWAP
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Fused multiply-add is the only liberty: the other fast-math flags reorder sums or drop NaN checks.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
# Steps that our loops gain nothing from, and that take a third of the time to compile them.
_SPARED: dict[str, Any] = {"no_rewrites": True, "no_cfunc_wrapper": True, "_nrt": False}
_SCALARS = {float: numba.float64, int: numba.int64}
one_at_a_time = global_compiler_lock  # Numba's own, since two locks could wait for each other
_KEPT: list[Any] = []  # code that only an address points to
_CACHE_FAULTS = OSError, EOFError, UnpicklingError
# Only these statements are parsed. Whole files would add a tenth of a second to each start.
_IMPORT = re.compile(rb"\b(?:from[ \t]+[\w.]+[ \t]+)?import\b[ \t]*(?:\([^)]*\)|(?:\\\r?\n|[^\n;])+)")


def inlined(function: F) -> F:
    """A helper that melts into the calling loop: a real call would stop it from vectorising."""
    with _configured():
        return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS, **_SPARED)(function))


@cache
def share(module: ModuleType) -> None:
    """Let compiled code call a module's plain functions. So a formula stands once, and Python needs no Numba for it."""
    for function in filter(isfunction, vars(module).values()):
        if function.__module__ == module.__name__:
            register_jitable(forceinline=True, **_OPTIONS)(function)


def compiled(function: F) -> F:
    """A loop that Python may call. It is cached on disk if there is a writable folder."""
    return cast(F, _cached(function, **_SPARED))


def allocating(function: F) -> F:
    """As `compiled`, for a loop that makes arrays. The others are spared the counting of references that this needs."""
    return cast(F, _cached(function, **_SPARED | {"_nrt": True}))


def address_of(function: Callable[[Any], None], record: np.dtype[np.void]) -> int:
    """Compile a function of one record, for `call_at`. Numba would compile a plain callee again in each caller."""
    dispatcher = _cached(function, no_rewrites=True, no_cpython_wrapper=True, _nrt=False)
    _KEPT.append(for_types(dispatcher, numba.from_dtype(record)))
    [code] = dispatcher.overloads.values()
    return int(CompileResultWAP(code).__wrapper_address__())


def for_types(function: F, *types: Any) -> F:
    """Compile a loop once, for these types of arguments and all that convert to them."""
    dispatcher = cast(Any, function)
    if dispatcher._can_compile:
        with global_compiler_lock:
            if not dispatcher.overloads:
                dispatcher.compile(tuple(map(_SCALARS.get, types, types)))
                dispatcher.disable_compile()
    return function


@cache
def array_type(ndim: int, dtype: Any = float, order: str = "A", is_written: bool = False) -> Any:
    """For `for_types`. The order is "C", or "A" for any strides."""
    return numba.types.Array(
        numba.from_dtype(np.dtype(dtype)), ndim, order, not is_written, aligned=order == "C"
    )


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("trajcat"))
    with _configured(
        CACHE_DIR=str(root / source_digest(Path(function.__code__.co_filename), function.__module__))
    ):
        # Left unsaid, `forceinline` is inherited from an inlined caller, and nested searches take minutes to compile.
        dispatcher = numba.njit(forceinline=False, **_OPTIONS, **options)(function)
        with suppress(RuntimeError):  # nowhere to write, so each process compiles for itself
            dispatcher._cache = _Cache(function)
    dispatcher.compile = partial(_compile, dispatcher.compile)
    dispatcher._compilation_chain_init_hook = lambda: None  # a search of every package for Numba's extensions
    return dispatcher


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    """Numba's settings are the user's, so ours hold only while Numba works on our code, and under its lock.

    NUMBA_DISABLE_JIT is for stepping through one's own code. Uncompiled, a catalog would take hours.
    """
    with global_compiler_lock:
        theirs = {name: getattr(numba.config, name) for name in ("DISABLE_JIT", *settings)}
        vars(numba.config).update(settings, DISABLE_JIT=0)
        try:
            yield
        finally:
            vars(numba.config).update(theirs)


def _compile(load_or_compile: Callable[[Any], Any], signature: Any) -> Any:
    with _configured(), event.install_listener("numba:compile", _CompileNotice()):
        return load_or_compile(signature)


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache that is full, damaged or another user's costs only time."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(*_CACHE_FAULTS):
            # Numba's own method first readies its whole compiler, which takes a third of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(*_CACHE_FAULTS):
            super().save_overload(signature, code)


@cache
def source_digest(file: Path, module: str) -> str:
    """A digest of a module and of all in its package that it imports, at any remove. Numba watches only one file."""
    top = file.parents[module.count(".") + (file.stem == "__init__")]
    sources, waiting = {}, [file]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path], names = _read(path, ".".join(path.parent.relative_to(top).parts))
            places = (
                top.joinpath(*name.split(".")) for name in names if name.split(".")[0] == module.split(".")[0]
            )
            waiting += filter(
                Path.is_file, (f for at in places for f in (at.with_suffix(".py"), at / "__init__.py"))
            )
    return hashlib.sha256(b"".join(sources[path] for path in sorted(sources))).hexdigest()[:16]


@cache
def _read(file: Path, package: str) -> tuple[bytes, list[str]]:
    """A file's source, and each name that an import in it may give to a module."""
    source, names = file.read_bytes(), list[str]()
    for statement in _IMPORT.findall(source):
        with suppress(SyntaxError):  # words of a comment
            node = ast.parse(statement).body[0]
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                parent = resolve_name("." * node.level + (node.module or ""), package)
                names += [parent, *(f"{parent}.{alias.name}" for alias in node.names)]
    return source, names


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run, once."""

    said = False

    def on_start(self, compilation: Any) -> None:
        if not _CompileNotice.said:
            _CompileNotice.said = True
            logging.getLogger(__name__).info("Compiling the kernel for this processor. Later runs skip this.")

    def on_end(self, compilation: Any) -> None:
        pass
