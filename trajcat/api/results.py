"""The types of results, for signatures. They are imported only if something looks them up."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["DataFrame", "Figure"]

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
else:

    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(name)
        return getattr(import_module("pandas" if name == "DataFrame" else "matplotlib.figure"), name)
