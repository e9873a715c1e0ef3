"""idtracker.ai's trajectories, in HDF5 or in CSV. They are in pixels, with NaN where lost."""

from __future__ import annotations

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Callable

from ...errors import InputError
from ..arrays import Arrays, from_block
from ..headings import Point, find_points
from ..layout import Layout, roles_named
from ..recording import Facts, Options, Recording, check_size
from ..table import Table

TABLE, FACTS = "trajectories.csv", "attributes.json"  # it writes these side by side


def _facts(number: Callable[[str], float | None]) -> Facts:
    pixels = number("length_unit")
    hint = (f"Its calibration has {pixels:.6g} pixels to a unit that it does not name; if that is "
            f"the centimetre, write --scale {0.01 / pixels:.6g}" if pixels else "")
    return Facts("idtracker.ai", number("frames_per_second"), scale_hint=hint, y_down=True,
                 body_length=number("body_length"))


def _facts_in(path: Path) -> Facts:
    try:
        found = dict(json.loads(path.read_bytes())) if path.is_file() else {}
    except (ValueError, TypeError, OSError) as cause:
        raise InputError(f"{path}: {cause}; mend the file, or remove it") from None
    numbers = {name: float(it) for name, it in found.items()
               if isinstance(it, (int, float)) and 0 < it < math.inf}
    return _facts(numbers.get)


def from_table(table: Table, options: Options) -> Layout | None:
    path = Path(table.path)
    is_named = path.name.startswith(("trajectories", "with_gaps", "without_gaps"))
    has_facts = is_named and path.with_name(FACTS).is_file()
    x, y = table.find("trajectories1"), table.find("trajectories2")
    points = find_points(table.headings)
    if x is not None and y is not None:
        points = [Point(x, y)]
    elif table.has("frame", "individual", "x", "y") and (
            options.format or has_facts or path.stem == "trajectories_tidy"):
        points = points[:1]
    elif points and all("".join(it.label).isdecimal() for it in points) and (
            options.format or has_facts or is_named and table.has("seconds")):
        points = [replace(it, animal=it.label[0]) for it in points]
    else:
        return None
    return Layout(_facts_in(path.with_name(FACTS)), points,
                  roles_named(table, frame="frame", time="seconds|time", id="individual"))


def from_arrays(arrays: Arrays, options: Options) -> Recording | None:
    shape = arrays.shapes.get("trajectories", ())
    is_marked = options.format or "id_probabilities" in arrays.shapes or any(
        arrays.attribute(it) is not None for it in ("frames_per_second", "body_length"))
    if len(shape) != 3 or shape[2] != 2 or not is_marked or arrays.dimensions("trajectories"):
        return None
    check_size(arrays.path, shape[0] * shape[1])
    has_scores = arrays.shapes.get("id_probabilities", ()) in (shape[:2], (*shape[:2], 1))
    return from_block(arrays.path, arrays.reals("trajectories"), _facts(arrays.number),
                      score=arrays.reals("id_probabilities") if has_scores else None)
