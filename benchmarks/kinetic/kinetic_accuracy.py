"""The kinetic model's time to a solution, and that solution's error, by the tolerance."""

from __future__ import annotations

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from benchmarks.launch import PROGRAM, ROOT, launch, print_header, print_row, read_summary

CASES: dict[str, tuple[str, dict[str, object]]] = {
    "splitting": ("kinetic/4.4.1_splitting", {"run.duration": 1.5}),
    "head_on": ("kinetic/4.3.1_head_on_split", {"run.duration": 1.2}),
    "polarised": ("kinetic/4.1.1_oval_swarm",
                  {"run.duration": 6, "kinetic.cells": 32, "kinetic.headings": 24,
                   "density.prey.start": "gaussian", "density.prey.start_heading": 0.7,
                   "density.prey.start_radius": 0.5}),
    "mill": ("mill", {"run.duration": 10}),
}
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5)


class Solution(NamedTuple):
    prey: Any  # at the end
    seconds: float  # from launch to exit
    performance: Any

    def error(self, exact: Any) -> float:
        return float(np.linalg.norm(self.prey - exact) / np.linalg.norm(exact))


def solve(program: Path, case: str, tolerance: float) -> Solution:
    name, settings = CASES[case]
    settings = {**settings, "kinetic.tolerance": tolerance, "run.dt": 1, "output.metrics_every": 0,
                "output.snapshot_every": 0, "output.checkpoint_at_end": "off"}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        launch([program, "run", ROOT / "inputs" / f"{name}.ini", "-o", folder,
                *(f"--set={key}={value}" for key, value in settings.items())], 1, 1)
        seconds = time.perf_counter() - began
        with h5py.File(Path(folder) / "snapshots" / "000001.h5") as snapshot:
            return Solution(snapshot["density/prey/u"][:], seconds,
                            read_summary(Path(folder))["performance"])


def seconds_for(error: float, solutions: list[Solution], exact: Any) -> float:
    """Interpolated between the tolerances; beyond them it is the nearest one's time."""
    curve = np.log(sorted((each.error(exact), each.seconds) for each in solutions))
    return float(np.exp(np.interp(np.log(error), *curve.T)))


def print_case(case: str, other: Path | None) -> None:
    """The two programs take turns, so that a drift in the machine's speed touches both."""
    exact = solve(PROGRAM, case, 1e-7).prey
    ours, theirs = [], []
    for tolerance in TOLERANCES:
        ours.append(solve(PROGRAM, case, tolerance))
        theirs += [solve(other, case, tolerance)] if other else []
    for index, (tolerance, solution) in enumerate(zip(TOLERANCES, ours)):
        error, cost = solution.error(exact), solution.performance
        beside = [f"{theirs[index].error(exact):.1e}",
                  f"{seconds_for(error, theirs, exact) / solution.seconds:.1f}"] if theirs else []
        print_row([case, f"{tolerance:.0e}", f"{error:.1e}", cost["rhs_evaluations"],
                   f"{cost['transforms_per_rhs']:.0f}", f"{cost['padding']:.2f}",
                   f"{solution.seconds:.2f}", *beside])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", type=Path, help="another build's program")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    options = parser.parse_args()
    beside = ["The other's error", "Times faster at equal error"] if options.other else []
    print_header("Case", "Tolerance", "Error", "Right-hand sides", "Transforms in each", "Padding",
                 "Seconds", *beside)
    for case in options.cases:
        print_case(case, options.other)


if __name__ == "__main__":
    main()
