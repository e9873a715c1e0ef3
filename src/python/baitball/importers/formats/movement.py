"""The datasets of the package movement, as netCDF or as the table that `to_dataframe` gives.

`position` has named dimensions, whose order has changed between versions. The times count frames
unless the dataset was given a rate.
"""

from __future__ import annotations

import numpy as np

from ...errors import InputError
from ..arrays import Arrays, Hdf5, from_block, from_poses, text_of
from ..gathering import gather
from ..headings import Point
from ..layout import Layout, roles_named
from ..recording import Facts, Options, Recording, check_size
from ..table import Table
from .deeplabcut import LIKELIHOOD


def from_table(table: Table, options: Options) -> Recording | None:
    """A row for each coordinate. It does not say whether its times are frames."""
    column = table.find("position")
    if column is None or not table.has("time", "space"):
        return None
    roles = roles_named(table, time="time", id="individuals|individual", part="keypoints|keypoint",
                        species="space")
    point = Point(column, column, score=table.find("confidence"))
    recording = gather(table, Layout(Facts("movement"), [point], roles), options)
    rows = recording.rows.rename(columns={"species": "space"})
    keys = [it for it in ("time", "animal", "part") if it in rows]
    along = {it: rows[rows["space"] == it].drop_duplicates(keys) for it in "xyz"}
    rows = along["x"].drop(columns=["y", "space"])
    for axis in "yz"[:1 + (len(along["z"]) > 0)]:
        rows = rows.merge(along[axis][[*keys, "x"]].rename(columns={"x": axis}), "left", keys)
    recording.rows = rows.rename(columns={"time": "frame"} if np.all(rows["time"] % 1 == 0) else {})
    recording.facts.y_down = "z" not in rows
    recording.notes = ["Columns: each 'position' is along its 'space'."]
    return recording


def from_arrays(arrays: Arrays, options: Options) -> Recording | None:
    if not isinstance(arrays, Hdf5) or not {"position", "time", "space"} <= arrays.shapes.keys():
        return None
    axes = [it.removesuffix("s") for it in arrays.dimensions("position")]
    wanted = ["time", "individual", *["keypoint"] * ("keypoint" in axes), "space"]
    if sorted(axes) != sorted(wanted) or arrays.words("space") not in (list("xy"), list("xyz")):
        raise InputError(f"{arrays.path}: its position has the dimensions {axes}, and not {wanted} "
                         "with a space of x, y and perhaps z; save it again with to_netcdf")
    order = [axes.index(it) for it in wanted]
    names, parts = (arrays.words(it) or arrays.words(f"{it}s") for it in ("individual", "keypoint"))
    is_likelihood = text_of(arrays.attribute("source_software")) == "DeepLabCut"
    facts = Facts("movement", arrays.number("fps"), y_down=len(arrays.words("space")) == 2,
                  likelihood=LIKELIHOOD if is_likelihood else None)
    in_seconds = text_of(arrays.attribute("time_unit")) == "seconds" or facts.rate
    moments = {"time" if in_seconds else "frame": arrays.reals("time")}
    if "keypoint" in axes:
        return from_poses(arrays, facts, options, names, parts, ("position", order), "confidence",
                          **moments)
    check_size(arrays.path, len(names) * len(arrays.reals("time")))
    scores = arrays.reals("confidence") if "confidence" in arrays.shapes else None
    return from_block(arrays.path, arrays.reals("position").transpose(order), facts, names, (),
                      score=scores, **moments)
