"""idTracker's trajectories.txt: X, Y and ProbId for each animal, in pixels, with NaN where lost.

ProbId is the chance that the identity is right. It is negative where the place is an estimate.
"""

from __future__ import annotations

from dataclasses import replace

from ..headings import find_points
from ..layout import Layout, roles_named
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    if not table.has("X1", "Y1", "ProbId1"):
        return None
    points = [replace(it, animal=number, score=table.find(f"ProbId{number}"))
              for it in find_points(table.headings) if (number := "".join(it.label)).isdecimal()]
    return Layout(Facts("idTracker", y_down=True), points,
                  roles_named(table, frame="frame", time="time"))
