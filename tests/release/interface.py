"""The names that a program can depend on, read from whichever trajcat is imported."""

import inspect

from typer.main import get_command

import trajcat
from trajcat.cli.app import build_app


def names(scratch, tables):
    """By what they belong to. `tables` are the results and the views, whose names are their columns."""
    return {
        "trajcat": sorted(trajcat.__all__),
        **{f"{name}()": words for name, words in _arguments()},
        **{f"trajcat {name}": words for name, words in _flags()},
        **{f"[[{name}]]": words for name, words in _plan_keys(scratch)},
        **{name: list(rows.columns) for name, rows in tables.items()},
    }


def _arguments():
    for name in trajcat.__all__:
        if inspect.isfunction(function := getattr(trajcat, name)):
            yield name, list(inspect.signature(function).parameters)


def _flags():
    for name, command in get_command(build_app()).commands.items():
        words = (word for each in command.params for word in (*each.opts, *each.secondary_opts))
        yield name, [word for word in words if word.startswith("--")]


def _plan_keys(scratch):
    """As the refusal of a wrong key lists them."""

    def offered(text):
        (path := scratch / "keys.toml").write_text(f"{text}\nno_such_key = 1")
        try:
            trajcat.run(path)
        except trajcat.InputError as error:
            return str(error).rpartition("Choose from: ")[2].rstrip(".").split(", ")
        raise AssertionError("A plan with a wrong key was run.")

    yield "plan", (whole := offered(""))
    yield from ((kind, offered(f"[[{kind}]]")) for kind in whole if kind not in ("schedule", "reports"))
