"""DeepLabCut's CSV, which Lightning Pose writes too.

Its header has a row each for the scorer, the individuals (if there are several), the body parts
and the coordinates. Each later row begins with its frame. A point is written even where the animal
is hidden, so only its likelihood says that it is lost.
"""

from __future__ import annotations

from dataclasses import replace

from ...errors import InputError
from ..arrays import Arrays, Hdf5, refuse_pickle
from ..headings import find_points
from ..layout import Layout
from ..recording import Facts, Options
from ..table import Table

LIKELIHOOD = 0.6  # its own default `pcutoff`


def from_table(table: Table, options: Options) -> Layout | None:
    if table.find("coords") != 0:
        return None
    titles = {row[0].lower(): row + [""] * len(table.headings) for row in table.above if row}
    if "bodyparts" not in titles:
        raise InputError(f"{table.path}: no row of 'bodyparts' stands above its 'coords'; export "
                         "it again")
    parts, animals = titles["bodyparts"], titles.get("individuals", [""] * len(table.headings))
    points = [replace(it, part=parts[it.x], animal=animals[it.x] or None)
              for it in find_points(table.headings)
              if animals[it.x] != "single"]  # which holds landmarks, such as the arena's corners
    if not points:
        raise InputError(f"{table.path}: it has no animal's x and y; export it again")
    table.headings = ["frame", *(" ".join(filter(None, it)) for it in zip(
        animals[1:], parts[1:], table.headings[1:]))]
    facts = Facts("DeepLabCut", y_down=points[0].z is None, likelihood=LIKELIHOOD)
    return Layout(facts, points, {"frame": [0]})


def from_arrays(arrays: Arrays, options: Options) -> None:
    """pandas pickles the names of the columns in its HDF5."""
    if isinstance(arrays, Hdf5) and any(
            arrays.attribute("pandas_type", name) is not None or name == "df_with_missing"
            for name, member in arrays.members.items() if member is not None):
        raise refuse_pickle(arrays.path)
