"""Arrays that a user has saved: one of (frames, animals, 2 or 3), or the columns of a table."""

from __future__ import annotations

import re

import numpy as np

from ...errors import InputError
from ..arrays import Arrays, ArrayTable, from_block, text_of
from ..gathering import gather
from ..headings import ANIMAL, METRES, PIXELS, SECONDS, find_points, parse
from ..recording import Array, Facts, Options, Recording, check_size, listed, option
from . import plain_table

_POSITIONS = ("trajectories", "tracks", "positions", "position", "pos", "xyz", "xy")


def _named(arrays: Arrays, role: str, names: list[str], options: Options) -> str | None:
    """The one array for a role."""
    given = options.columns.get(role)
    if given and given not in arrays.shapes:
        raise InputError(f"{arrays.path}: it has no array {given!r}, but {listed(arrays.shapes)}")
    if given is None and len(names) > 1:
        raise InputError(f"{arrays.path}: the arrays {listed(names)} could each be the {role}; "
                         f"choose with {' or '.join(option(role, it) for it in names[:6])}")
    return given or None if given is not None else next(iter(names), None)


def _order(path: str, axes: list[str], rank: int) -> list[int]:
    """Where an array has its frames, any animals and its coordinates, by the names of its axes."""
    kinds = ["frames?|time|t", *[ANIMAL] * (rank == 3), "xyz?|space|coord(inate)?s?|dims?|axis"]
    order = [i for kind in kinds for i, it in enumerate(axes) if re.fullmatch(kind, it, re.I)]
    if sorted(order) != list(range(rank)):
        raise InputError(f"{path}: the axes {listed(axes)} are not known; call them frame, animal "
                         "and xy, in any order")
    return order


def _check_order(path: str, places: Array) -> None:
    """An animal is nearer to where it was than to the next animal."""
    corner = places[:300, :300]
    steps = [np.linalg.norm(np.diff(corner, axis=axis), axis=2) for axis in (0, 1)]
    steps = [it[~np.isnan(it)] for it in steps]
    if len(places) < places.shape[1] and all(map(len, steps)) and (
            3 * np.median(steps[1]) < np.median(steps[0])):
        raise InputError(f"{path}: its axes {places.shape} seem to be animals and then frames; "
                         "save it in the order (frames, animals, 2 or 3)")


def _from_places(arrays: Arrays, names: list[str], facts: Facts, options: Options) -> Recording:
    """One array has every coordinate, or each has one."""
    shape = arrays.shapes[names[0]] + (len(names),) * (len(names) > 1)
    axes = arrays.dimensions(names[0])
    order = _order(arrays.path, axes + ["xy"] * (len(names) > 1), len(shape)) if axes else None
    shape = tuple(shape[it] for it in order) if order else shape
    if len(shape) not in (2, 3) or shape[-1] not in (2, 3) or 0 in shape or len(
            {arrays.shapes[it] for it in names}) > 1:
        raise InputError(f"{arrays.path}: an array has the shape {arrays.shapes[names[-1]]}; it "
                         "needs (frames, animals, 2 or 3), or (frames, 2 or 3) for one animal")
    check_size(arrays.path, shape[0] * (shape[1] if len(shape) == 3 else 1))
    values = [arrays.reals(it) for it in names]
    places = np.stack(values, -1) if len(names) > 1 else values[0]
    places = (places.transpose(order) if order else places).reshape(shape[0], -1, shape[-1])
    if not order:
        _check_order(arrays.path, places)
    unit = text_of(arrays.attribute("units", names[0]) or parse(names[0]).unit).lower()
    facts.scale, facts.y_down = METRES.get(unit), unit in PIXELS
    lists = {role: _named(arrays, role, [it for it, own in arrays.shapes.items()
                                         if own and parse(it).has_role(role)], options)
             for role in ("frame", "time", "id")}
    for role, name in lists.items():
        if name and arrays.shapes[name] != (places.shape[role == "id"],):
            raise InputError(f"{arrays.path}: {name!r} has the shape {arrays.shapes[name]}; it "
                             f"needs one value for each {'animal' if role == 'id' else 'frame'}")
    ids = [it.removesuffix(".0") for it in arrays.words(lists.pop("id") or "")]
    moments = {role: arrays.reals(name) for role, name in lists.items() if name}
    if lists["time"]:
        moments["time"] *= SECONDS.get(parse(lists["time"]).unit, 1)
    recording = from_block(arrays.path, places, facts, ids, (), **moments)
    recording.notes.append(f"Arrays: {listed(filter(None, [*names, *lists.values()]))}.")
    return recording


def from_arrays(arrays: Arrays, options: Options) -> Recording:
    facts = Facts("arrays", arrays.number("frames_per_second", "frame_rate", "fps"),
                  body_length=arrays.number("body_length"))
    names = list(arrays.shapes)
    points = find_points(names)
    x = options.columns.get("x") or (names[points[0].x] if points else None)
    blocks = [it for it in names if parse(it).key in _POSITIONS] or [
        it for it in names if not x and len(arrays.shapes[it]) > 1]
    block = None if "x" in options.columns else _named(arrays, "position", blocks, options)
    if block:
        return _from_places(arrays, [block], facts, options)
    shape = arrays.shapes.get(x or "", ())
    if len(shape) == 1 or shape[1:] == (1,):
        table = ArrayTable(arrays, shape[0])
        layout = plain_table.from_table(table, options)
        layout.facts = facts
        return gather(table, layout, options)
    if len(points) == 1 and shape:
        axes = [names[it] for it in (points[0].x, points[0].y, points[0].z) if it is not None]
        return _from_places(arrays, axes, facts, options)
    raise InputError(f"{arrays.path}: none of its arrays {listed(names)} is known as positions; "
                     "name one with --column position=NAME, or two with --column x=NAME --column "
                     "y=NAME")
