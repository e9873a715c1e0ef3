"""Movebank's CSV, in degrees of WGS 84. Its headings may have hyphens, points or underscores.

A row that is not `visible` has been marked as an outlier. One animal may have carried several tags.
"""

from __future__ import annotations

from ..headings import Point, parse
from ..layout import NO, YES, Layout
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    keys = [parse(it).key for it in table.headings]
    if not {"timestamp", "locationlong", "locationlat"} <= set(keys):
        return None

    def first(*names: str) -> list[int]:
        return [keys.index(it) for it in names if it in keys and table.cells(keys.index(it))][:1]

    roles = dict(time=[keys.index("timestamp")], species=first("individualtaxoncanonicalname"),
                 id=first("individuallocalidentifier", "individualid", "taglocalidentifier",
                          "tagid"))
    if not roles["id"] and not options.format:
        return None
    marks = dict.fromkeys(first("visible"), NO) or {
        column: YES for column, key in enumerate(keys) if key.endswith("markedoutlier")}
    point = Point(keys.index("locationlong"), keys.index("locationlat"))
    return Layout(Facts("Movebank", repeats_fixes=True), [point], roles, marks)
