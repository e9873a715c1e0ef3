"""Counts what ranks send and do for densities, and projects a 2,048 x 2,048 grid onto many cores.

The projection is not a measurement. Its state needs the grid: it is the formed groups of
kinetic_speed.py, repeated over a larger box. A finer grid in the same box would have most of its
terms dropped. Overlap of sending and working is given no credit.
"""

import tempfile
import time
from dataclasses import dataclass
from math import ceil, log2
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from benchmarks.kinetic.kinetic_speed import GROUPS, SCENARIO
from benchmarks.launch import PROGRAM, launch, print_header, print_row, read_summary, simulate
from benchmarks.scaling.counts import share_cores
from benchmarks.scaling.scaling_cases import NO_OUTPUT
from benchmarks.scaling.threads import measure

CELLS, TIMED_CELLS, COUNTED_CELLS, BASE_CELLS = 2048, 512, 128, 64
TOP, TILE_ROWS = 16, 8  # the highest harmonic, and the rows that a core takes at once
CORES = (128, 256, 512, 1024, 2048)
# Assumed, along with memory that keeps up with the cores. Each core has a rank, as `check`
# suggests, and they are numbered node by node.
LATENCY, NODE_CORES = 2e-6, 128
LINKS = (12.5e9, 25e9)  # bytes a second, for a whole node


def as_options(settings: dict[str, object]) -> list[str]:
    return [f"--set={key}={value}" for key, value in settings.items()]


def write_starts(folder: Path) -> None:
    settings: dict[str, object] = {**GROUPS, "kinetic.cells": BASE_CELLS, "run.duration": 0.15,
                                   "run.dt": 0.01}
    launch([PROGRAM, "run", SCENARIO, "-o", folder / "run", *as_options(settings)], 1, 1)
    with h5py.File(max((folder / "run" / "snapshots").glob("*.h5"))) as formed:
        for cells in (BASE_CELLS, COUNTED_CELLS, TIMED_CELLS):
            with h5py.File(folder / f"{cells}.h5", "w") as start:
                for name, density in formed["density"].items():
                    start[f"density/{name}/u"] = np.tile(density["u"][:],
                                                         (cells // BASE_CELLS,) * 2 + (1,))


def repeated(folder: Path, cells: int, steps: int = 2) -> dict[str, object]:
    start = {"start": "file", "start_file": folder / f"{cells}.h5", "mass": "auto"}
    return {**NO_OUTPUT, "kinetic.cells": cells, "ocean.size": f"{cells / 16} {cells / 16}",
            "kinetic.adaptive": "off", "run.dt": 0.002, "run.duration": 0.002 * steps,
            **{f"density.{name}.{key}": value for name in ("prey", "predator")
               for key, value in start.items()}}


def per_rhs(performance: Any, count: str, who: str = "mean") -> float:
    return float(performance["traffic"][count][who] / performance["rhs_evaluations"])


def sharers_for(cells: int, ranks: int) -> int:
    """As in src/kinetic/turning/sharing.c; print_counts checks that the two agree."""
    def busiest(sharers: int) -> float:
        tiles = sum(ceil(cells * eighths / 8 / TILE_ROWS * sharers / ranks)
                    for eighths in range(7, 12))
        return tiles * (ceil(TOP / sharers) / TOP + 0.05 * (sharers > 1))
    return min((count for count in range(1, TOP + 1) if ranks % count == 0), key=busiest)


@dataclass
class Traffic:
    """Of one rank in a right-hand side."""

    messages: float
    bytes_per_cell: float
    imbalance: float = 1


@dataclass
class Counts:
    transposed: Traffic  # with one other slab, if that took all of it
    shared: dict[int, Traffic]  # within a single slab, by its ranks
    collectives: float

    def messages(self, slabs: int, sharers: int) -> float:
        return self.transposed.messages * (slabs - 1) + self.shared[sharers].messages

    def bytes_sent(self, cells: int, slabs: int, sharers: int) -> float:
        return cells**2 / slabs * (self.transposed.bytes_per_cell * (1 - 1 / slabs) / sharers
                                   + self.shared[sharers].bytes_per_cell)


def count(folder: Path) -> Counts:
    """Many threads leave a small grid no room for a second slab."""
    def run(ranks: int, threads: int, sharers: int) -> Any:
        output = folder / f"{ranks}x{threads}"
        launch(["env", f"OMP_NUM_THREADS={threads}", "OMP_WAIT_POLICY=passive", PROGRAM, "run",
                SCENARIO, "-o", output, *as_options(repeated(folder, BASE_CELLS))], ranks, 1)
        performance = read_summary(output)["performance"]
        assert performance["ranks_per_slab"] == sharers
        return performance

    shared = {1: Traffic(0, 0)}
    for sharers in (2, 4, 8, 16):
        one = run(sharers, 12, sharers)
        shared[sharers] = Traffic(per_rhs(one, "messages"),
                                  per_rhs(one, "message_bytes") / BASE_CELLS**2, one["imbalance"])
    two = run(2, 1, 1)
    return Counts(Traffic(per_rhs(two, "messages"),
                          4 * per_rhs(two, "message_bytes") / BASE_CELLS**2),
                  shared, per_rhs(two, "collectives"))


def print_counts(folder: Path, counts: Counts) -> None:
    print_header(f"{COUNTED_CELLS} x {COUNTED_CELLS} x 32, for each right-hand side: ranks",
                 "In a slab", "Messages, mean / most", "kB, mean / most", "Work over the mean",
                 "The projection's messages", "Its kB")
    settings = repeated(folder, COUNTED_CELLS)
    alone = simulate(SCENARIO, settings).summary["results"]
    for ranks in (4, 16, 64):
        outcome = simulate(SCENARIO, settings, ranks)
        performance, sharers = outcome.performance, outcome.performance["ranks_per_slab"]
        assert sharers == sharers_for(COUNTED_CELLS, ranks)
        assert all(outcome.summary["results"][name] == value for name, value in alone.items()
                   if name.endswith((".peak", ".lowest")))
        print_row([ranks, sharers,
                   *(" / ".join(f"{per_rhs(performance, name, who) / unit:.0f}"
                                for who in ("mean", "most"))
                     for name, unit in (("messages", 1), ("message_bytes", 1e3))),
                   f"{performance['imbalance']:.2f}",
                   f"{counts.messages(ranks // sharers, sharers):.0f}",
                   f"{counts.bytes_sent(COUNTED_CELLS, ranks // sharers, sharers) / 1e3:.0f}"])


@dataclass
class Times:
    """Seconds on one core, for a right-hand side of the projected grid."""

    transport: float
    turning: float
    serial: float  # choosing the terms, which every rank does and which is the same on any grid
    padding: float
    copy: float  # of a byte


def time_copy() -> float:
    source, target = np.ones((2, 2**23))
    began = time.perf_counter()
    for _ in range(8):
        np.copyto(target, source)
    return (time.perf_counter() - began) / 8 / int(source.nbytes)


def find_times(folder: Path) -> Times:
    large = simulate(SCENARIO, repeated(folder, TIMED_CELLS)).performance
    transport, turning = (large["phase_seconds"][phase] / large["rhs_evaluations"]
                          * (CELLS / TIMED_CELLS)**2 for phase in ("transport", "turning"))
    settings = repeated(folder, BASE_CELLS, 20)
    small, threading = simulate(SCENARIO, settings).performance, measure(SCENARIO, settings)
    # The share was of two threads' time, so this overstates it.
    serial = threading.serial_share * small["loop_seconds"] / small["rhs_evaluations"]
    return Times(transport, turning, serial, large["padding"], time_copy())


def busiest_part(items: float, ranks: int) -> float:
    return ceil(items / ranks) / items


def seconds_within_nodes(counts: Counts, times: Times, ranks: int) -> float:
    """Half of the turning is on columns, and half on tiles. A rank copies what it sends and what it
    receives."""
    sharers = sharers_for(CELLS, ranks)
    slabs = ranks // sharers
    in_slab = (busiest_part(CELLS / 2, slabs)
               + busiest_part(CELLS * times.padding / TILE_ROWS, slabs)) / 2
    return (times.transport * busiest_part(CELLS / 2, ranks) + times.serial
            + times.turning * in_slab * counts.shared[sharers].imbalance / sharers
            + 2 * counts.bytes_sent(CELLS, slabs, sharers) * times.copy
            + (counts.messages(slabs, sharers) + counts.collectives * log2(ranks)) * LATENCY)


def print_projection(counts: Counts, times: Times) -> None:
    print_header(f"PROJECTION for {CELLS} x {CELLS} x 32: cores", "Ranks in a slab",
                 "MB from a node", *(f"Efficiency at {link / 1e9:g} GB/s" for link in LINKS),
                 "With no limit")
    for cores in CORES:
        plan = launch([PROGRAM, "check", SCENARIO, f"--set=kinetic.cells={CELLS}",
                       f"--ranks={cores}"], 1, 1)
        assert f"{cores} rank(s) of 1 thread" in plan
        nodes = ceil(cores / NODE_CORES)
        from_node = counts.transposed.bytes_per_cell * CELLS**2 * (1 - 1 / nodes) / nodes
        within = seconds_within_nodes(counts, times, cores)
        ideal = (times.transport + times.turning) / cores
        print_row([cores, sharers_for(CELLS, cores), f"{from_node / 1e6:.0f}",
                   *(f"{ideal / (within + from_node / link):.0%}" for link in (*LINKS, np.inf))])
    print(f"\nOne core would take {times.transport + times.turning:.1f} s for a right-hand side, "
          f"whose transposes move {counts.transposed.bytes_per_cell * CELLS**2 / 1e9:.1f} GB. "
          f"Choosing its terms takes {1e3 * times.serial:.2f} ms, and a core copies "
          f"{1e-9 / times.copy:.0f} GB/s.")


def main() -> None:
    share_cores()
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name).resolve()
        write_starts(folder)
        times = find_times(folder)
        counts = count(folder)
        print_counts(folder, counts)
    print_projection(counts, times)


if __name__ == "__main__":
    main()
