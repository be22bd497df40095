"""How hot loops are compiled, and where the compiled code is kept.

Loops are serial and release the GIL; callers spread them over a thread pool. Numba's own
`parallel=True` can abort the process inside Prefect and Dask.
"""

import hashlib
import logging
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

# Fused multiply-add is the only liberty: the other fast-math flags reorder sums or drop NaN checks.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def inlined(function: F) -> F:
    """A helper that melts into the calling loop: a real call would stop it from vectorising."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def compiled(function: F) -> F:
    """A loop that Python may call. It is cached on disk if there is a writable folder."""
    # Left unsaid, `forceinline` is inherited from an inlined caller, and nested searches take minutes to compile.
    dispatcher = numba.njit(forceinline=False, **_OPTIONS)(function)
    configured = numba.config.CACHE_DIR
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("trajcat"))
    numba.config.CACHE_DIR = str(root / _source_digest(function.__module__))
    try:
        dispatcher.enable_caching()
    except RuntimeError:  # nowhere to write, so each process compiles for itself
        pass
    finally:
        numba.config.CACHE_DIR = configured
    return cast(F, dispatcher)


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_context: Any, array: Any, _index: Any) -> Any:
    """Hint that an array's item, by flat index, will soon be written. An index past the end does no harm."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address, word = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t), cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, word(0), word(2), word(1)])

    return numba.void(array, numba.int64), emit


@cache
def _source_digest(module: str) -> str:
    """A digest of a module and all it imports from trajcat; Numba alone watches only the one file."""
    source = Path(str(sys.modules[module].__file__)).read_bytes()
    imports = re.findall(rb"^from (trajcat\S+) import", source, re.MULTILINE)
    digests = "".join(_source_digest(name.decode()) for name in imports)
    return hashlib.sha256(source + digests.encode()).hexdigest()[:16]


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause of a first run, once."""

    said = False

    def on_start(self, compilation: Any) -> None:
        if not self.said and compilation.data["dispatcher"].py_func.__module__.startswith("trajcat."):
            self.said = True
            logging.getLogger(__name__).info("Compiling the kernel for this processor. Later runs skip this.")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
