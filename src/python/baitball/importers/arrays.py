"""Named arrays, of NumPy's files or of HDF5. A shape is checked before its values are read."""

from __future__ import annotations

import math
import re
import zipfile
from typing import IO, Any, Sequence

import numpy as np
import pandas as pd

from ..errors import InputError
from .parts import parts_to_read
from .recording import MAX_POSITIONS, Array, Facts, Options, Recording, check_size, tiled
from .table import Table

_MAX_VALUES, _MAX_ANIMALS = 4 * MAX_POSITIONS, MAX_POSITIONS // 10
_NPY: Any = np.lib.format


def refuse_pickle(path: str) -> InputError:
    return InputError(f"{path} holds pickled objects, which could run code and so are never read; "
                      "import idtracker.ai's trajectories.h5 or trajectories.csv, DeepLabCut's "
                      "CSV, or a plain array")


class Arrays:
    """`shapes` has each array's, by name."""

    def __init__(self, path: str, shapes: dict[str, tuple[int, ...]]) -> None:
        self.path, self.shapes = path, shapes

    def _load(self, name: str, where: Any) -> Array:
        raise NotImplementedError

    def attribute(self, name: str, of: str = "/") -> Any:
        return None

    def dimensions(self, name: str) -> list[str]:
        """The names that the file gives an array's axes, if it gives any."""
        return []

    def get(self, name: str, where: Any = ...) -> Array:
        """A caller that takes a part with `where` checks the size of that."""
        if where is ... and math.prod(self.shapes[name]) > _MAX_VALUES:
            check_size(self.path, MAX_POSITIONS + 1)
        return self._load(name, where)

    def reals(self, name: str, where: Any = ...) -> Array:
        values = self.get(name, where)
        if values.dtype.kind not in "iufb":
            raise InputError(f"{self.path}: the array {name!r} is not of numbers; save it so")
        values = np.array(values, dtype=float)
        values[np.isinf(values)] = np.nan
        return values

    def words(self, name: str) -> list[str]:
        values = self.get(name).ravel().tolist() if name in self.shapes else []
        return [text_of(it) for it in values]

    def number(self, *names: str) -> float | None:
        """The first that is one number above zero, as an array or as an attribute."""
        for name in names:
            is_array = math.prod(self.shapes.get(name, (0,))) == 1
            value = np.ravel(self.get(name) if is_array else self.attribute(name))
            if value.size == 1 and value.dtype.kind in "iuf" and 0 < value[0] < np.inf:
                return float(value[0])
        return None


def text_of(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _header(path: str, file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    read = _NPY.read_array_header_1_0 if _NPY.read_magic(file) == (1, 0) else (
        _NPY.read_array_header_2_0)
    shape, _, dtype = read(file)
    if dtype.hasobject:
        raise refuse_pickle(path)
    if dtype.itemsize * math.prod(shape) > 8 * _MAX_VALUES:
        check_size(path, MAX_POSITIONS + 1)
    return tuple(shape), dtype


class Npy(Arrays):
    """A lone array is called `positions`, and the fields of a structured one are arrays."""

    def __init__(self, path: str) -> None:
        with open(path, "rb") as file:
            shape, dtype = _header(path, file)
        super().__init__(path, dict.fromkeys(dtype.names or ["positions"], shape))

    def _load(self, name: str, where: Any) -> Array:
        array = np.load(self.path, mmap_mode="r", allow_pickle=False)
        return np.asarray((array[name] if array.dtype.names else array)[where])


class Npz(Arrays):
    def __init__(self, path: str, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        super().__init__(path, {})
        pickled = None
        for member in archive.namelist():
            if member.endswith(".npy"):
                with archive.open(member) as file:
                    try:
                        self.shapes[member[:-4]] = _header(path, file)[0]
                    except InputError as fault:  # it may be of no use here
                        pickled = fault
        if not any(len(shape) > 0 for shape in self.shapes.values()):
            raise pickled or InputError(f"{path} is an archive with no NumPy array in it; unpack "
                                        "it, and name the tracker's files")

    def _load(self, name: str, where: Any) -> Array:
        with self._archive.open(f"{name}.npy") as file:
            return np.asarray(_NPY.read_array(file, allow_pickle=False)[where])


class Hdf5(Arrays):
    """The datasets of the root."""

    def __init__(self, path: str, file: Any) -> None:
        self._file = file
        self.members = {name: file.get(name) for name in file}
        super().__init__(path, {name: it.shape for name, it in self.members.items()
                                if getattr(it, "shape", None) is not None})

    def _load(self, name: str, where: Any) -> Array:
        return np.asarray(self._file[name][where])

    def attribute(self, name: str, of: str = "/") -> Any:
        return self._file[of].attrs.get(name)

    def dimensions(self, name: str) -> list[str]:
        """In an attribute, as netCDF names them, or as HDF5's labels."""
        for attribute in ("dims", "axes", "dimensions"):
            if (found := self.attribute(attribute, name)) is not None:
                return re.findall(r"\w+", " ".join(map(text_of, np.ravel(found).tolist())))
        names = [it[0].name.lstrip("/") if len(it) else it.label for it in self._file[name].dims]
        return names if all(names) else []


class ArrayTable(Table):
    """Arrays of one length, as the columns of a table."""

    def __init__(self, arrays: Arrays, length: int) -> None:
        super().__init__(arrays.path, [name for name, shape in arrays.shapes.items()
                                       if shape in ((length,), (length, 1))])
        self._arrays, self._length = arrays, length
        check_size(self.path, length)
        first = [arrays.get(name, slice(100)).ravel().tolist() for name in self.headings]
        self.sample = [[text_of(it) for it in row] for row in zip(*first)]

    def read(self, numbers: Sequence[int], words: Sequence[int], points: int) -> pd.DataFrame:
        check_size(self.path, self._length * points)
        columns = {}
        for column in {*numbers, *words}:
            name = self.headings[column]
            values = self._arrays.get(name).ravel()
            columns[column] = (values.astype(values.dtype.newbyteorder("="))
                               if values.dtype.kind in "iuf" else values.astype(str)
                               if values.dtype.kind == "M" else self._arrays.words(name))
        return pd.DataFrame(columns, pd.RangeIndex(1, self._length + 1))


def from_block(path: str, places: Array, facts: Facts, names: Sequence[str] = (),
               parts: Sequence[str] = (), **others: Array | None) -> Recording:
    """`places` is (frames, animals, 2 or 3), or (frames, animals, parts, 2 or 3). Of the others,
    `score` has a value for each place, and `frame` and `time` one for each frame."""
    frames, animals, each = *places.shape[:2], max(len(parts), 1)
    if animals > _MAX_ANIMALS:
        raise InputError(f"{path}: it has more than the limit of {_MAX_ANIMALS} animals; check "
                         "that its first axis is the frames")
    rows = pd.DataFrame({"xyz"[i]: places[..., i].ravel() for i in range(places.shape[-1])})
    has_names = len(set(names)) == animals
    labels = names if has_names else [str(i) for i in range(animals)]
    rows["animal"] = tiled([name for name in labels for _ in range(each)], frames)
    if parts:
        rows["part"] = tiled(parts, frames * animals)
    if others.get("frame") is None and others.get("time") is None:
        others["frame"] = np.arange(frames, dtype=float)
    for name, values in others.items():
        if values is not None:
            rows[name] = values.ravel() if name == "score" else values.repeat(animals * each)
    return Recording(path, rows, facts, has_names)


def from_poses(arrays: Arrays, facts: Facts, options: Options, names: Sequence[str],
               parts: Sequence[str], places: tuple[str, list[int]], scores: str,
               **moments: Array | None) -> Recording:
    """`places` names an array, and where it has its frames, animals, parts and coordinates.

    The array `scores`, if there is one, has the first three in the same order.
    """
    name, order = places
    shape = arrays.shapes[name]
    if len(shape) != 4 or shape[order[2]] != len(parts) or shape[order[3]] not in (2, 3) or (
            0 in shape or len(names) not in (0, shape[order[1]])):
        raise InputError(f"{arrays.path}: {name!r} has the shape {shape}, which does not suit its "
                         f"{len(names)} animal(s) and {len(parts)} body part(s) in the order of "
                         "axes that the format has; export it again")
    wanted = parts_to_read(arrays.path, parts, options)
    first = list(parts).index(wanted[0])
    taken = slice(first, first + 1) if len(wanted) == 1 else slice(None)
    check_size(arrays.path, shape[order[0]] * shape[order[1]] * len(parts[taken]))
    where = tuple(taken if axis == order[2] else slice(None) for axis in range(4))
    score = None
    if arrays.shapes.get(scores) == shape[:order[3]] + shape[order[3] + 1:]:
        score = arrays.reals(scores, where[:order[3]] + where[order[3] + 1:])
        score = np.expand_dims(score, order[3]).transpose(order)
    return from_block(arrays.path, arrays.reals(name, where).transpose(order), facts, names,
                      parts[taken], score=score, **moments)
