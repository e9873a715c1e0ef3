"""The tracks.csv of one of baitball's own runs, which is in metres and seconds."""

from __future__ import annotations

from pathlib import Path

from ..headings import Point
from ..layout import Layout
from ..recording import Facts, Options
from ..table import Table


def from_table(table: Table, options: Options) -> Layout | None:
    is_marked = options.format or table.headings[6:9] == ["vx", "vy", "vz"] or (
        Path(table.path).with_name("input.ini").is_file())
    if table.headings[:6] != ["time", "species", "id", "x", "y", "z"] or not is_marked:
        return None
    return Layout(Facts("a run"), [Point(3, 4, 5)], dict(time=[0], species=[1], id=[2]),
                  units=dict.fromkeys((3, 4, 5), "m"))
