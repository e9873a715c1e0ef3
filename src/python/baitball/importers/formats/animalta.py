"""AnimalTA's coordinates, in pixels, with NA where lost. Animals are numbered anew in each arena.

A fixed number of animals has columns such as X_Arena0_Ind1, perhaps with _Head or _Tail. A
changing number has a row for each, with Arena and Ind. Times are rounded to 0.01 s.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ..gathering import gather
from ..headings import find_points
from ..layout import Layout, roles_named
from ..recording import Facts, Options, Recording
from ..table import Table


def from_table(table: Table, options: Options) -> Recording | None:
    roles = roles_named(table, frame="Frame", time="Time", arena="Arena", id="Ind")
    points = find_points(table.headings)
    facts = Facts("AnimalTA", y_down=True)
    if table.has("Frame", "Time", "Arena", "Ind", "X", "Y"):
        plain = [it for it in points if not it.label]
        return gather(table, Layout(facts, plain[:1], roles), options)
    named = [(it, found) for it in points if (found := re.fullmatch(
        r"X_Arena(\d+)_(.+?)(?:_(Head|Tail))?", table.headings[it.x], re.I))]
    if not named:
        return None
    has_parts = any(found[3] for _, found in named)
    points = [replace(it, animal=f"{found[1]}:{found[2].removeprefix('Ind')}",
                      part=(found[3] or options.point or "Head") if has_parts else None)
              for it, found in named]
    recording = gather(table, Layout(facts, points, roles), options)
    both = recording.rows["animal"]
    for name, side in (("arena", 0), ("animal", -1)):
        recording.rows[name] = both.map(lambda it: it.split(":", 1)[side]).astype("category")
    return recording
