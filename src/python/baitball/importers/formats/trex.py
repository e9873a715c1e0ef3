"""TRex's files, one for each animal, as arrays or as CSV.

Plain X and Y are of the head, which flips from end to end where the posture is unsure, so the
weighted centroid is followed. A lost point is infinite, or is interpolated and marked `missing`.
Positions are called centimetres whether or not anybody has calibrated the film.
"""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..arrays import Arrays, ArrayTable
from ..gathering import gather
from ..headings import find_points
from ..layout import YES, Layout, roles_named
from ..recording import Facts, Options, Recording
from ..table import Table

# With no calibration, a pixel is 1 cm. In older versions the image is 30 cm wide.
_UNSET, _UNSET_WIDTH = 1, 30
# A CSV does not say which it has. Few arenas are wider than this many cm, and few images narrower.
_WIDEST = 150


def _read(table: Table, options: Options, facts: Facts, name: str | None) -> Recording | None:
    points = [replace(it, part="".join(it.label) or "head") for it in find_points(table.headings)]
    if not points:
        return None
    if not options.point:
        points = [min(points, key=lambda it: [it.part != own for own in (
            "wcentroid", "centroid", "pcentroid", "head")])]
    numbered = re.search(r"(?:id|fish)(\d+)$", Path(table.path).stem)
    missing = table.find("missing")
    layout = Layout(facts, points, roles_named(table, frame="frame", time="time"),
                    {} if missing is None else {missing: YES},
                    {it: "cm" for point in points for it in (point.x, point.y) if not any(
                        unit in table.headings[it] for unit in ("(px", "(mm"))},
                    name or (str(int(numbered[1])) if numbered else None))
    return gather(table, layout, options)


def _doubt_scale(recording: Recording, doubt: str) -> None:
    recording.facts.scale = None
    recording.facts.scale_hint = (f"TRex calls its unit the centimetre, but {doubt}; if it is "
                                  "right, write --scale 1cm")


def _check_width(recording: Recording) -> None:
    furthest = np.nanmax(recording.rows[["x", "y"]].abs().to_numpy(), initial=0)
    if furthest > _WIDEST:
        _doubt_scale(recording, f"a place at {furthest:.0f} looks like pixels")


def from_table(table: Table, options: Options) -> Recording | None:
    if not options.format and not any(re.search(r"\w#[wp]?centroid", it) for it in table.headings):
        return None
    recording = _read(table, options, Facts("TRex", y_down=True), None)
    if recording:
        _check_width(recording)
    return recording


def from_arrays(arrays: Arrays, options: Options) -> Recording | None:
    shape = arrays.shapes.get("X#wcentroid") or arrays.shapes.get("X") or arrays.shapes.get("frame")
    if not shape or not options.format and not any(
            it == "cm_per_pixel" or "#" in it for it in arrays.shapes):
        return None
    facts = Facts("TRex", arrays.number("frame_rate"), y_down=True)
    names = arrays.words("id")
    recording = _read(ArrayTable(arrays, shape[0]), options, facts,
                      names[0].removesuffix(".0") if names else None)
    per_pixel = arrays.number("cm_per_pixel")
    width = arrays.reals("video_size").ravel()[:1].sum() if "video_size" in arrays.shapes else 0
    if recording and not per_pixel:
        _check_width(recording)
    elif recording and per_pixel and (
            per_pixel == _UNSET or abs(per_pixel * width - _UNSET_WIDTH) < 1e-3):
        _doubt_scale(recording, f"its cm_per_pixel of {per_pixel:.6g} is that of a film that has "
                                "not been calibrated")
    return recording
