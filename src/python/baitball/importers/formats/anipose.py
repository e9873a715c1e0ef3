"""Anipose's triangulated CSV, of one animal: PART_x, _y, _z, _error, _ncams and _score.

The unit is that of the calibration board, which the file does not name. A lost point is empty.
"""

from __future__ import annotations

from ..headings import Point
from ..layout import Layout, roles_named
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    if not options.format and not any(it.lower().endswith("_ncams") for it in table.headings) and (
            not table.has("fnum", "M_00")):
        return None
    points = []
    for part in (it[:-2] for it in table.headings if it.lower().endswith("_x")):
        x, y, z, score = (table.find(f"{part}_{it}") for it in ("x", "y", "z", "score"))
        if x is not None and y is not None:
            points.append(Point(x, y, z, score, part=part))
    return Layout(Facts("Anipose"), points, roles_named(table, frame="fnum")) if points else None
