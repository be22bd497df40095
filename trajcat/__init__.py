"""Launch windows and ballistic trajectory catalogs from JPL ephemerides, in SQL.

Each command has a function here with the same arguments. The usual steps:

    trajcat.opportunities("mars", "2026..2035")   # which years are good
    trajcat.generate("mars", 2026)                # stores the catalog earth-mars-2026
    trajcat.plot("earth-mars-2026")               # its porkchop plot
    rows = trajcat.periods("earth-mars-2026", length=21, top=1)
    trajcat.path(catalog="earth-mars-2026", output="path.png")
    trajcat.to_qtable(rows)                       # any result, with astropy's units

To give a rocket, an orbit and a budget only once, put them in a file: mission="orbiter.toml".
For a comet or an asteroid, add its file of orbits, as in elements="horizons_results.txt".
"""

import lazy_loader

# The functions are listed in `__init__.pyi`. They load on first use, so that importing trajcat is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
