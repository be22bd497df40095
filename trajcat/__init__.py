"""Launch windows and ballistic trajectory catalogs from JPL ephemerides, in SQL.

Each command has a function here with the same arguments. They are listed in `__init__.pyi` and
load on first use, so that importing trajcat is quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
