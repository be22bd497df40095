"""The Minor Planet Center's packed numbers and designations."""

import re

_BASE_62 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_SURVEYS = {"PLS": "P-L", "T1S": "T-1", "T2S": "T-2", "T3S": "T-3"}


def unpack(packed: str) -> str:
    """An asteroid's packed number or designation as people write it; anything else as it is."""
    if re.fullmatch(r"[0-9A-Za-z][0-9]{4}", packed):
        return f"({_base_62(packed[0]) * 10_000 + int(packed[1:])})"
    if re.fullmatch(r"~[0-9A-Za-z]{4}", packed):
        return f"({620_000 + _base_62(packed[1:])})"
    if packed[:3] in _SURVEYS:
        return f"{packed[3:]} {_SURVEYS[packed[:3]]}"
    if re.fullmatch(r"[I-K][0-9]{2}[A-Y][0-9A-Za-z][0-9][A-Z]", packed):
        cycle = _base_62(packed[4]) * 10 + int(packed[5])
        return f"{_base_62(packed[0])}{packed[1:3]} {packed[3]}{packed[6]}{cycle or ''}"
    if re.fullmatch(r"_[0-9A-Za-z][A-Y][0-9A-Za-z]{4}", packed):  # past 619 cycles of the 25 letters
        cycle, letter = divmod(_base_62(packed[3:]), 25)
        return f"{2000 + _base_62(packed[1])} {packed[2]}{'ABCDEFGHJKLMNOPQRSTUVWXYZ'[letter]}{620 + cycle}"
    return packed


def _base_62(digits: str) -> int:
    return int(sum(_BASE_62.index(digit) * 62**power for power, digit in enumerate(reversed(digits))))
