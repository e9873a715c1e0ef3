"""Named NumPy arrays, as a snapshot's groups have them. docs/input_output.md lists the names."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .picture import Picture

if TYPE_CHECKING:
    import pandas

NumPyArray = NDArray[Any]


class Arrays:
    """Arrays with the same number of rows, as `group.position` or `group["position"]`.

    They are copies, so changing one changes no simulation and no file.
    """

    def __init__(self, read: Callable[[str], NumPyArray], units: Mapping[str, str]) -> None:
        self._read = read
        self._cache: dict[str, NumPyArray] = {}
        self.units = dict(units)

    def _fetch(self, name: str) -> NumPyArray:
        return self._read(name)

    def __getitem__(self, name: str) -> NumPyArray:
        if name not in self.units:
            raise KeyError(f"there is no array {name}; choose from {', '.join(self)}")
        if name not in self._cache:
            self._cache[name] = self._fetch(name)
        return self._cache[name]

    def __getattr__(self, name: str) -> NumPyArray:
        if name.startswith("_") or name == "units":
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as missing:
            raise AttributeError(*missing.args) from None

    def __iter__(self) -> Iterator[str]:
        """The names."""
        return iter(self.units)

    def __len__(self) -> int:
        """The rows."""
        return len(self[next(iter(self))])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}, {len(self)} rows: {', '.join(self)}>"

    def to_pandas(self) -> pandas.DataFrame:
        """A column for each array, or three for a vector, as `position_x`."""
        import pandas

        columns = {}
        for name in self:
            values = self[name]
            if values.ndim == 1:
                columns[name] = values
            elif values.shape[1:] == (3,) and len(values) == len(self):
                columns.update({f"{name}_{axis}": values[:, i] for i, axis in enumerate("xyz")})
        if not columns:
            raise InputError("a grid makes no table; use its arrays")
        return pandas.DataFrame(columns)


class _InOrderOfId(Arrays):
    id: NDArray[np.int64]

    @cached_property
    def _order(self) -> NumPyArray | None:
        ids = self._read("id")
        return None if np.all(ids[1:] >= ids[:-1]) else np.argsort(ids, kind="stable")

    def _fetch(self, name: str) -> NumPyArray:
        return self._read(name) if self._order is None else self._read(name)[self._order]


class Agents(_InOrderOfId):
    """The living animals of a species, in order of id: `id` (n), `position` and `velocity` (n, 3),
    `alarm` (n), and any fields of its rules. A rule with a radius also gets their `neighbours`."""

    position: NDArray[np.float64]
    velocity: NDArray[np.float32]
    alarm: NDArray[np.float32]
    neighbours: Neighbours

    def rows(self, ids: ArrayLike) -> NDArray[np.intp]:
        """Where these ids are in the arrays."""
        ids = np.asarray(ids)
        rows: NDArray[np.intp] = np.searchsorted(self.id, ids)
        if np.any(rows >= len(self)) or np.any(self.id[rows] != ids):
            raise InputError("some of the ids are not among these animals")
        return rows


class Neighbours(_InOrderOfId):
    """A row for each animal and each that it sees: its `id`, the `other` one's id, the `offset` to
    that one, through a periodic face if that is nearer, and that one's `velocity`."""

    other: NDArray[np.int64]
    offset: NDArray[np.float64]
    velocity: NDArray[np.float32]

    def __init__(self, read: Callable[[str], NumPyArray], units: Mapping[str, str],
                 animals: Agents) -> None:
        super().__init__(read, units)
        self._ids = animals.id.copy()

    @cached_property
    def count(self) -> NDArray[np.intp]:
        """For each animal."""
        return np.diff(np.searchsorted(self.id, self._ids), append=len(self))

    @cached_property
    def row(self) -> NDArray[np.intp]:
        """For each pair, where the first of the two is among the animals."""
        return np.repeat(np.arange(len(self._ids)), self.count)

    @cached_property
    def distance(self) -> NDArray[np.float64]:
        distances: NDArray[np.float64] = np.linalg.norm(self.offset, axis=1)
        return distances

    def sum(self, values: ArrayLike) -> NDArray[np.float64]:
        """For each animal, the sum over its neighbours of a number or vector for each pair."""
        terms = np.asarray(values, np.float64)
        if terms.shape[:1] != (len(self),):
            raise InputError(f"the values have the shape {terms.shape}; give {len(self)} rows, one "
                             "for each pair")
        sums = np.zeros((len(self._ids), *terms.shape[1:]))
        sees = self.count > 0
        sums[sees] = np.add.reduceat(terms, (np.cumsum(self.count) - self.count)[sees])
        return sums

    def mean(self, values: ArrayLike) -> NDArray[np.float64]:
        """Likewise; zero for an animal that sees none."""
        means: NDArray[np.float64] = (self.sum(values).T / np.maximum(self.count, 1)).T
        return means


class State(ABC):
    """What a simulation and a snapshot both offer."""

    @property
    @abstractmethod
    def groups(self) -> list[str]:
        """Such as "species/herring" and "whales"."""

    @abstractmethod
    def group(self, name: str) -> Arrays:
        """Any of them, with its rows as they are stored."""

    @abstractmethod
    def picture(self, format: str = "png") -> Picture:
        """As `baitball render` draws it: "png", "pdf" or "svg"."""

    def _repr_png_(self) -> bytes | None:
        try:
            return self.picture().data
        except InputError:  # it is closed, or the build has no Cairo
            return None

    @property
    def species(self) -> list[str]:
        return [name.partition("/")[2] for name in self.groups if name.startswith("species/")]

    @property
    def whales(self) -> Arrays:
        return self.group("whales")

    @property
    def bubbles(self) -> Arrays:
        return self.group("bubbles")

    @property
    def body(self) -> Arrays:
        return self.group("body")

    def density(self, name: str) -> Arrays:
        """`rho` (y, x), `flux` (y, x, 3) and `u` (y, x, heading)."""
        return self.group(f"density/{name}")
