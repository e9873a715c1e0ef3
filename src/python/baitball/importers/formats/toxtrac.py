"""ToxTrac's Tracking_RealSpace.txt, and its Tracking.txt, which has pixels and no header.

Tracks are numbered anew in each arena. A label of 0 or 3 marks a place that was not seen but
predicted, mirrored or interpolated.
"""

from __future__ import annotations

import re
from pathlib import Path

from ..headings import find_points, parse
from ..layout import Layout
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    is_named = options.format or re.fullmatch(r"Tracking(_\d+)?", Path(table.path).stem)
    if not table.has_header and is_named and len(table.headings) in (6, 11):
        table.headings = ["Frame", "Arena", "Track", "X", "Y", *table.headings[5:-1], "Label"]
    keys = [parse(it).key for it in table.headings]
    points = find_points(table.headings)
    if keys[1:3] != ["arena", "track"] or keys[0] not in ("time", "frame") or not (
            "label" in keys and points):
        return None
    return Layout(Facts("ToxTrac", y_down=True), points[:1],
                  {keys[0]: [0], "arena": [1], "id": [2]}, {keys.index("label"): {"0", "3"}})
