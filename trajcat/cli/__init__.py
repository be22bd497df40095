"""The command line: a thin layer on the functions of `trajcat`."""

import atexit
import gc
import logging
import os
import sys

from trajcat.errors import InputError, TrajcatError


def main() -> None:
    # Nothing here multiplies large matrices, and idle BLAS threads only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a million lasting objects. Searching them for garbage, on the way and at exit, takes a second.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    log = logging.getLogger("trajcat")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    from trajcat.cli.app import build_app

    try:
        for argument in sys.argv[1:]:
            if any(
                "\ud800" <= letter <= "\udfff" for letter in argument
            ):  # how Python keeps undecodable bytes
                raise InputError(
                    f"{argument!r} is not valid text. Set the terminal to UTF-8, or rename the file."
                )
        build_app()(prog_name="trajcat")
    except (TrajcatError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        print("Error: out of memory. Ask for fewer rows, or export them to a file.", file=sys.stderr)
        sys.exit(1)
