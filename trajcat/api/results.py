"""The types of results, for signatures. They are imported only if something looks them up."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

__all__ = ["Array", "ArrowTable", "DataFrame", "Figure", "QTable"]

if TYPE_CHECKING:
    from astropy.table import QTable
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pyarrow import Table as ArrowTable

    from trajcat.models.arrays import Floats as Array
else:
    _HOMES = {
        "Array": "numpy:ndarray",
        "ArrowTable": "pyarrow:Table",
        "DataFrame": "pandas:DataFrame",
        "Figure": "matplotlib.figure:Figure",
        "QTable": "astropy.table:QTable",
    }

    def __getattr__(name: str) -> type:
        if name not in _HOMES:
            raise AttributeError(name)
        return resolve_name(_HOMES[name])
