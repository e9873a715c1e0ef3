"""trackR's CSV. Its y runs up the image, as everywhere in the Rvision library.

`track` is the animal, and `id` only numbers a frame's blobs. Its fixer adds `track_fixed`, and
`ignore` for rows that were removed. With a scale, it adds columns such as x_cm beside the pixels.
"""

from __future__ import annotations

from ..headings import METRES, find_points, parse
from ..layout import YES, Layout, roles_named
from ..recording import Facts, Options
from ..table import Table

_MARKS = (("track_fixed", "ignore"), ("id", "size"), ("width", "height", "angle", "n"))


def from_table(table: Table, options: Options) -> Layout | None:
    if not table.has("frame", "track", "x", "y") or not (
            options.format or any(table.has(*it) for it in _MARKS)):
        return None
    points = [it for it in find_points(table.headings) if not it.label]
    point = max(points, key=lambda it: parse(table.headings[it.x]).unit in METRES)
    ignore = table.find("ignore")
    roles = roles_named(table, id="track_fixed|track", frame="frame", time="time")
    return Layout(Facts("trackR"), [point], roles, {} if ignore is None else {ignore: YES})
