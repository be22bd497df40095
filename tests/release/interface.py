"""What a program can depend on, read from whichever trajcat is imported."""

import inspect
from enum import Enum

from typer.main import get_command

import trajcat
from trajcat.cli.app import build_app


def functions():
    """Each argument in order, with its kind and default."""
    exported = {name: getattr(trajcat, name) for name in trajcat.__all__}
    return {
        name: {
            each.name: [each.kind.name, "required" if each.default is each.empty else repr(each.default)]
            for each in inspect.signature(value).parameters.values()
        }
        for name, value in exported.items()
        if inspect.isfunction(value)
    }


def errors():
    """What catches each."""
    exported = {name: getattr(trajcat, name) for name in trajcat.__all__}
    return {
        name: [base.__name__ for base in value.__mro__]
        for name, value in exported.items()
        if inspect.isclass(value)
    }


def commands():
    """The words of each command: its arguments by place, and its flags by every spelling."""
    app = get_command(build_app())
    found = {}
    for name, command in {"trajcat": app, **app.commands}.items():
        found[name] = words = {}
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            default = each.default.value if isinstance(each.default, Enum) else each.default
            facts = ["required" if each.required else repr(default)]
            if each in arguments:
                words[f"argument {arguments.index(each) + 1}"] = facts
                continue
            facts.append("switch" if each.is_flag else "repeatable" if each.multiple else "value")
            words |= dict.fromkeys([*each.opts, *each.secondary_opts], facts)
    return found


def plan_keys(scratch):
    """The keys of the whole plan and of each kind of entry, as the refusal of a wrong one lists them."""

    def offered(text):
        (path := scratch / "keys.toml").write_text(f"{text}\nno_such_key = 1")
        try:
            trajcat.run(path)
        except trajcat.InputError as error:
            return str(error).rpartition("Choose from: ")[2].rstrip(".").split(", ")
        raise AssertionError("A plan with a wrong key was run.")

    whole = offered("")
    kinds = [key for key in whole if key not in ("schedule", "reports")]
    return {"plan": whole} | {kind: offered(f"[[{kind}]]") for kind in kinds}
