"""Results in astropy's terms."""

from trajcat import options as o
from trajcat.api import results
from trajcat.api.table import Group, command


@command(Group.PYTHON, o.RESULT, name="to_qtable")
def to_qtable(frame: "results.DataFrame") -> "results.QTable":
    """Give any result as an astropy QTable. Its columns have their units, and its dates are Times.

    A column is known by its name, so one that a query has renamed has no unit.
    """
    from trajcat.exports.astropy_tables import as_qtable

    return as_qtable(frame)
