"""How many turning animals it takes for the kinetic equation to hold."""

import argparse
import os
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from benchmarks.launch import PROGRAM, ROOT, launch, print_header, print_row

SIDE = 4
MODES = np.array([(x, y, m) for x in range(3) for y in range(-2, 3) for m in range(-2, 3)
                  if (x, y, m) > (0, 0, 0)]) * [2 * np.pi / SIDE, 2 * np.pi / SIDE, 1]


def snapshots_of(name: str, folder: Path, settings: Sequence[str]) -> list[Path]:
    launch([PROGRAM, "run", ROOT / "inputs" / "scales" / name, "-o", folder,
            "--set=output.metrics_every=0", *(f"--set={setting}" for setting in settings)], 1, 1)
    return sorted(folder.glob("snapshots/*.h5"))


def modes_of_density(path: Path) -> Any:
    with h5py.File(path) as snapshot:
        u = snapshot["density/prey/u"][:]
    y, x, heading = (np.exp(1j * np.outer(MODES[:, axis], period * (np.arange(n) / n - 0.5)))
                     for axis, period, n in zip((1, 0, 2), (SIDE, SIDE, 2 * np.pi), u.shape))
    return np.einsum("yxh,ky,kx,kh->k", u, y, x, heading, optimize=True) / u.sum()


def modes_of_animals(path: Path) -> Any:
    with h5py.File(path) as snapshot:
        states, velocity = (snapshot["species/prey"][name][:] for name in ("position", "velocity"))
    states[:, 2] = np.arctan2(velocity[:, 1], velocity[:, 0])
    return np.array([np.exp(1j * states @ mode).mean() for mode in MODES])


def misses(counts: Sequence[int], seeds: int, dt: float, folder: Path) -> list[float]:
    """The root mean square miss of the lowest modes at the end, for each count of animals."""
    start = snapshots_of("density.ini", folder / "start",
                         ["run.duration=0", "kinetic.cells=128", "kinetic.headings=96"])[0]
    exact = modes_of_density(snapshots_of("density.ini", folder / "exact", [])[-1])

    def squared_miss(count: int, seed: int) -> float:
        end = snapshots_of("animals.ini", folder / f"{count}_{seed}", [
            f"species.prey.count={count}", f"run.seed={seed}", f"run.dt={dt}",
            "species.prey.start=file", f"species.prey.start_file={start}"])[-1]
        return float(np.mean(np.abs(modes_of_animals(end) - exact) ** 2))

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return [float(np.mean(list(pool.map(squared_miss, [count] * seeds, range(seeds)))) ** 0.5)
                for count in counts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=int, nargs="+", default=[100, 1000, 10_000, 100_000])
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--dt", type=float, default=0.004)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        found = misses(options.counts, options.seeds, options.dt, Path(folder))
    print_header("Animals", "Miss", "Times the root of the count")
    for count, miss in zip(options.counts, found):
        print_row([f"{count:,}", f"{miss:.4f}", f"{miss * count ** 0.5:.2f}"])
    print(f"\nExponent: {np.polyfit(np.log(options.counts), np.log(found), 1)[0]:.3f}")


if __name__ == "__main__":
    main()
