"""Telling another library's objects without importing it: whoever has made one has imported it already."""

import sys


def is_a(value: object, class_name: str) -> bool:
    module, _, name = class_name.rpartition(".")
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
