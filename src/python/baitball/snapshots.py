"""The snapshots of a run's folder. A dataset is read only when it is asked for."""

from __future__ import annotations

import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from ._program import output_of
from .arrays import Agents, Arrays, NumPyArray, State
from .errors import InputError
from .picture import Picture

FORMAT_VERSION = 2
_SIGNS_OF_A_LAUNCHER = ("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS")


def check_version(path: Path, version: object) -> None:
    if not isinstance(version, int) or version > FORMAT_VERSION:
        raise InputError(f"{path} has the format version {version}, and this baitball reads up to "
                         f"{FORMAT_VERSION}; use a later one")


def _h5py() -> Any:
    """Under a launcher, Debian's h5py would choose its parallel build, which starts MPI."""
    must_hide = "h5py" not in sys.modules and "mpi4py.MPI" not in sys.modules
    hidden = {name: os.environ.pop(name) for name in _SIGNS_OF_A_LAUNCHER
              if must_hide and name in os.environ}
    try:
        import h5py
    except ImportError as cause:
        raise ImportError("snapshots are read with h5py; run `apt install python3-h5py-serial "
                          "python3-h5py` or `pip install h5py`") from cause
    finally:
        os.environ.update(hidden)
    return h5py


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


class Snapshot(State):
    """It keeps no file open."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()

    def __repr__(self) -> str:
        return f"<Snapshot {self.path}>"

    @contextmanager
    def _open(self) -> Iterator[Any]:
        """Without a lock, which many cluster file systems would refuse."""
        h5py = _h5py()
        try:
            with h5py.File(self.path, "r", locking=False) as file:
                check_version(self.path, int(file.attrs["format_version"]))
                yield file
        except (OSError, KeyError, RuntimeError) as cause:
            raise InputError(f"{self.path} is missing, damaged or no snapshot ({cause})") from None

    @property
    def time(self) -> float:
        with self._open() as file:
            return float(file.attrs["time"])

    @property
    def steps(self) -> int:
        with self._open() as file:
            return int(file.attrs["step"])

    @property
    def groups(self) -> list[str]:
        with self._open() as file:
            named = ("species", "density")
            return [*(f"{top}/{name}" for top in named for name in file.get(top, ())),
                    *(top for top in file if top not in named)]

    def group(self, name: str) -> Arrays:
        known = self.groups
        if name not in known:
            raise InputError(f"{self.path}: there is no {name}; choose from {', '.join(known)}")
        with self._open() as file:
            units = {array: os.fsdecode(dataset.attrs.get("units", ""))
                     for array, dataset in file[name].items()}
            stamp = _stamp(self.path)

        def read(array: str) -> NumPyArray:
            with self._open() as file:
                if _stamp(self.path) != stamp:  # its rows would not match those read before
                    raise InputError(f"{self.path} has been replaced; ask it for {name} again")
                values: NumPyArray = file[name][array][()]
                return values

        return Arrays(read, units)

    def agents(self, species: str) -> Agents:
        group = self.group(f"species/{species}")
        return Agents(group.__getitem__, group.units)

    def picture(self, format: str = "png") -> Picture:
        """It is drawn from a folder that has it alone, so the run's own may be read-only."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            (folder / "snapshots").mkdir()
            (folder / "snapshots/000000.h5").symlink_to(self.path)
            (folder / "input.ini").symlink_to(self.path.parents[1] / "input.ini")
            output_of("render", folder, "--make=frames", f"--format={format}")
            drawn = folder / "pictures" / f"000000.{format}"
            if not drawn.exists():
                raise InputError(f"{self.path} is missing or damaged")
            return Picture(drawn.read_bytes(), format)
