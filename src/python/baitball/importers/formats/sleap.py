"""SLEAP's analysis files, in HDF5 and in CSV. A lost point is NaN, or empty."""

from __future__ import annotations

from dataclasses import replace

from ...errors import InputError
from ..arrays import Arrays, from_poses, text_of
from ..headings import Point, find_points
from ..layout import Layout, roles_named
from ..recording import Facts, Options, Recording
from ..table import Table

_AXES = ["frame", "track", "node", "xy"]


def from_table(table: Table, options: Options) -> Layout | None:
    """A row for each instance, or for each point. `track` is empty if no tracking was run."""
    if not table.has("track", "frame_idx"):
        return None
    points = find_points(table.headings) if table.has("node") else []
    for x, heading in enumerate(table.headings):
        y = table.find(f"{heading[:-2]}.y") if heading.lower().endswith(".x") else None
        if y is not None:
            points.append(replace(Point(x, y, part=heading[:-2]),
                                  score=table.find(f"{heading[:-2]}.score")))
    roles = roles_named(table, id="track", frame="frame_idx", part="node", arena="video_path")
    return Layout(Facts("SLEAP", y_down=True), points, roles) if points else None


def from_arrays(arrays: Arrays, options: Options) -> Recording | None:
    if "videos_json" in arrays.shapes:
        raise InputError(f"{arrays.path} is a SLEAP project; export its analysis HDF5, and import "
                         "that")
    if not {"tracks", "node_names"} <= arrays.shapes.keys():
        return None
    transposed = arrays.attribute("transpose")
    axes = (["track", "xy", "node", "frame"] if transposed is None or transposed else
            ["frame", "node", "xy", "track"])
    if text_of(arrays.attribute("preset")) == "standard":
        axes = _AXES
    axes = [it.removesuffix("s") for it in arrays.dimensions("tracks")] or axes
    if sorted(axes) != sorted(_AXES):
        raise InputError(f"{arrays.path}: the 'dims' of its tracks are not the axes {_AXES} in any "
                         "order; export it again")
    return from_poses(arrays, Facts("SLEAP", y_down=True), options, arrays.words("track_names"),
                      arrays.words("node_names"), ("tracks", [axes.index(it) for it in _AXES]),
                      "point_scores")
