"""SPICE's text kernels (NAIF's Kernel Required Reading). SPICE itself could read them only into the user's pool."""

import re
from pathlib import Path

from trajcat.errors import InputError
from trajcat.inputs.text import decode, read_bytes

Variables = dict[str, list[str]]

_MAX_BYTES = 50_000_000
_STRING = r"'(?:[^'\n]|'')*'"
_DATA = re.compile(r"^[ \t]*\\begindata[ \t]*$(.*?)(?=^[ \t]*\\begintext|\Z)", re.MULTILINE | re.DOTALL)
_ASSIGNMENT = re.compile(rf"(?<!\S)([^\s=+]+)\s*(\+?=)\s*(\((?:{_STRING}|[^)'])*\)|{_STRING}|\S+)")
_BINARY_MARKS = (b"DAF/", b"DAS/", b"NAIF/DA")


def read_variables(path: Path) -> Variables:
    """What a text kernel assigns. A binary kernel assigns nothing."""
    if (head := read_bytes(path, 8, is_cut=True)).startswith(_BINARY_MARKS) or not head:
        return {}
    try:
        text = decode(read_bytes(path, _MAX_BYTES), path)[0]
    except InputError:
        return {}
    variables: Variables = {}
    for name, sign, values in _ASSIGNMENT.findall("\n".join(_DATA.findall(text))):
        items = re.findall(rf"{_STRING}|[^\s,()]+", values)
        items = [item[1:-1].replace("''", "'") if item[0] == "'" else item for item in items]
        variables[name] = variables.get(name, []) * (sign == "+=") + items
    return variables


def listed_kernels(variables: Variables, path: Path) -> list[Path]:
    """A meta-kernel's files. A relative path starts at the working folder, as in SPICE, or else beside the list."""
    symbols, folders = variables.get("PATH_SYMBOLS", []), _joined(variables.get("PATH_VALUES", []))
    if len(symbols) != len(folders):
        raise InputError(
            f"{path.name} has {len(symbols)} PATH_SYMBOLS and {len(folders)} PATH_VALUES. Give a value for each."
        )
    files = []
    for name in _joined(variables["KERNELS_TO_LOAD"]):
        for symbol, folder in sorted(zip(symbols, folders, strict=True), key=lambda pair: -len(pair[0])):
            name = name.replace(f"${symbol}", folder)
        file = Path(name.replace("\\", "/"))
        files.append(file if file.exists() else path.parent / file)
    return files


def body_names(variables: Variables) -> dict[str, int]:
    pairs = zip(variables.get("NAIF_BODY_NAME", []), variables.get("NAIF_BODY_CODE", []), strict=False)
    return {name: int(code) for name, code in pairs if re.fullmatch(r"[-+]?[0-9]{1,10}", code)}


def _joined(strings: list[str]) -> list[str]:
    """A string that ends in + goes on in the next."""
    return "\n".join(each.rstrip() for each in strings).replace("+\n", "").splitlines()
