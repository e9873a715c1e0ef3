"""Projects a 2,048 x 2,048 density onto many cores. Not a measurement."""

import re
from collections.abc import Callable, Mapping
from math import ceil
from pathlib import Path

from launch import PROGRAM, launch, print_header, print_row, simulate
from scaling_cases import CASES, NO_OUTPUT
from threads import DENSITIES, measure

CELLS = 2048
TILE_ROWS = 8
LATENCY, BANDWIDTH, BARRIER = 2e-6, 5e9, 1e-5

Seconds = Callable[[int, int], float]  # by ranks and threads


def density_step() -> Seconds:
    """Half of the work is on columns, and half on tiles. Overlap is given no credit."""
    scenario = CASES["kinetic"].scenario
    timed = simulate(scenario, {**DENSITIES, **NO_OUTPUT}).performance
    threading = measure(scenario, DENSITIES)
    work = timed["loop_seconds"] / timed["steps"] * (CELLS / 256) ** 2
    columns, rows = CELLS // 2, 3 * CELLS // 2
    transforms = timed["transforms_per_rhs"] * timed["rhs_evaluations"] / timed["steps"]
    all_bytes = transforms * columns * rows * 16  # two lines of single complex values

    def seconds(ranks: int, threads: int) -> float:
        tiles = ceil(ceil(rows / ranks) / TILE_ROWS)
        busiest = (ceil(ceil(columns / ranks) / threads) / columns
                   + ceil(tiles / threads) * TILE_ROWS / rows) / 2
        network = all_bytes / ranks * (1 - 1 / ranks) / BANDWIDTH + 10 * (ranks - 1) * LATENCY
        share = threading.serial_share / ranks + (1 - threading.serial_share) * busiest
        return float(work * share + network + threading.barriers * BARRIER)
    return seconds


def print_projection(name: str, scenario: Path, settings: Mapping[str, object],
                     seconds: Seconds) -> None:
    options = [f"--set={key}={value}" for key, value in settings.items()]
    print_header(f"PROJECTION for {name}: cores", "Ranks x threads", "s per step", "Efficiency")
    for cores in (64, 256, 1024, 4096, 16384):
        plan = launch([PROGRAM, "check", scenario, *options, "--ranks", str(cores)], 1, 1)
        ranks, threads = map(int, re.findall(r"(\d+) rank\(s\) of (\d+) thread", plan)[0])
        print_row([cores, f"{ranks} x {threads}", f"{seconds(ranks, threads):.2g}",
                   f"{seconds(1, 1) / cores / seconds(ranks, threads):.0%}"])


def main() -> None:
    print_projection(f"{CELLS} x {CELLS} x 32", CASES["kinetic"].scenario,
                     {"kinetic.cells": CELLS}, density_step())


if __name__ == "__main__":
    main()
