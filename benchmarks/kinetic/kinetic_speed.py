"""The cost of a right-hand side of section 4.4.1, beside the thesis's method and on large grids."""

import argparse
from statistics import median

from benchmarks.launch import ROOT, Outcome, launch, print_header, print_row, simulate

SCENARIO = ROOT / "inputs" / "kinetic" / "4.4.1_splitting.ini"
REPEATS = 5
LAYOUTS = {"1 core": (1, 1), "2 ranks": (2, 1), "2 threads": (1, 2)}
GROUPS: dict[str, object] = {
    "density.prey.start": "gaussian", "density.prey.start_heading": 2,
    "density.predator.start": "gaussian", "density.predator.start_centre": "0.5 -0.5"}
FIXED_GROUPS: dict[str, object] = {**GROUPS, "kinetic.adaptive": "off", "run.dt": 0.002}
STATES: dict[str, dict[str, object]] = {
    "random start": {}, "formed groups": GROUPS,
    "the same, FFTW along each line": {**GROUPS, "kinetic.transforms": "fftw"},
    "the same, double precision": {**GROUPS, "kinetic.precision": "double"}}


def run(cells: int, duration: float, ranks: int = 1, threads: int = 1,
        more: dict[str, object] | None = None) -> Outcome:
    """The box grows with the grid, so that the same groups need all of it."""
    settings = {"kinetic.cells": cells, "ocean.size": f"{cells / 16} {cells / 16}",
                "kinetic.headings": 32, "kinetic.tolerance": 1e-4,
                "run.duration": duration, "run.dt": 0.01, "output.snapshot_every": 0,
                "output.metrics_every": 0}
    return simulate(SCENARIO, {**settings, **(more or {})}, ranks, threads)


def seconds_per_rhs(outcome: Outcome) -> float:
    """With its share of the transport and the error control."""
    return float(outcome.performance["loop_seconds"] / outcome.performance["rhs_evaluations"])


def compare() -> None:
    """All take turns, so that a drift in the machine's speed touches each."""
    print_header("64 x 64 x 32, one core", "ms", "Transforms", "Padding",
                 "Times faster than real transforms", "Than complex ones")
    rounds: dict[str, list[list[float]]] = {name: [] for name in STATES}
    for _ in range(REPEATS):
        real, full = map(float, launch([ROOT / "build" / "fftw_baseline"], 1, 1).split())
        for name, settings in STATES.items():
            outcome = run(64, 0.15, more=settings)
            ours, cost = seconds_per_rhs(outcome), outcome.performance
            rounds[name].append([1e3 * ours, cost["transforms_per_rhs"], cost["padding"],
                                 real / ours, full / ours])
    for name, rows in rounds.items():
        print_row([name, *(f"{median(column):.3g}" for column in zip(*rows))])


def compare_back_ends() -> None:
    """FFTW's plans are measured, and it makes them in the first step, so that is left out."""
    print_header("128 x 128 x 32", "Ours, ms", "fftw_mpi, ms", "Ratio")
    for name, layout in LAYOUTS.items():
        times = []
        for transforms in ("own", "fftw_mpi"):
            more: dict[str, object] = {**FIXED_GROUPS, "kinetic.transforms": transforms,
                                       "kinetic.plans": "measured"}
            short, long = (run(128, duration, *layout, more).performance
                           for duration in (0.002, 0.012))
            times.append(1e3 * (long["loop_seconds"] - short["loop_seconds"])
                         / (long["rhs_evaluations"] - short["rhs_evaluations"]))
        print_row([name, f"{times[0]:.0f}", f"{times[1]:.0f}", f"{times[1] / times[0]:.1f}"])


def compare_layouts() -> None:
    print_header("256 x 256 x 32", "ms", "Speed-up")
    rounds = [[seconds_per_rhs(run(256, 0.006, *layout, FIXED_GROUPS))
               for layout in LAYOUTS.values()] for _ in range(REPEATS)]
    for index, name in enumerate(LAYOUTS):
        print_row([name, f"{1e3 * median(times[index] for times in rounds):.0f}",
                   f"{median(times[0] / times[index] for times in rounds):.2f}"])

    print_header("512 x 512 x 32, 2 ranks", "ms", "Peak memory, GB")
    for precision in ("single", "double"):
        large = run(512, 0.002, ranks=2, more={**FIXED_GROUPS, "kinetic.precision": precision})
        print_row([precision, f"{1e3 * seconds_per_rhs(large):.0f}",
                   f"{large.performance['peak_memory_bytes'] / 1e9:.1f}"])


PARTS = {"thesis": compare, "back_ends": compare_back_ends, "layouts": compare_layouts}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only = parser.parse_args().only
    for part in [only] if only else PARTS:
        PARTS[part]()


if __name__ == "__main__":
    main()
