"""What each rank sends and does, at more ranks than this machine has cores, and what that implies.

Counts do not depend on the speed of the machine, so oversubscribing it does them no harm.
"""

import argparse
import os
from math import ceil, log2

from launch import Outcome, print_header, print_row, simulate
from scaling_cases import CASES, DENSITY

# The same problem on every count of ranks: the case's size, and settings that keep it short.
PROBLEMS: dict[str, tuple[float, dict[str, object]]] = {
    "uniform": (16, {"run.duration": 0.1}),
    "hunt": (4, {"run.duration": 2}),
    "kinetic": (1, {"run.duration": 0.002}),
}
BILLION = 1e9
# Assumed, not measured: an ordinary cluster network.
LATENCY, BANDWIDTH = 2e-6, 5e9


def per_step(outcome: Outcome, count: str, who: str) -> float:
    return float(outcome.performance["traffic"][count][who] / outcome.performance["steps"])


def print_counts(name: str, rank_counts: list[int]) -> Outcome:
    case, (size, settings) = CASES[name], PROBLEMS[name]
    print_header(f"{name}: ranks", "Messages", "kB", "Collectives", "Their bytes",
                 "Work over the mean")
    for ranks in rank_counts:
        outcome = simulate(case.scenario, {**case.settings(size), **settings}, ranks)
        cells = [f"{per_step(outcome, count, 'rank_0') / unit:.1f} / "
                 f"{per_step(outcome, count, 'most') / unit:.1f}"
                 for count, unit in (("messages", 1), ("message_bytes", 1e3))]
        print_row([ranks, *cells, f"{per_step(outcome, 'collectives', 'most'):.1f}",
                   f"{per_step(outcome, 'collective_bytes', 'most'):.0f}",
                   f"{outcome.performance['imbalance']:.2f}"])
    return outcome


def project(counted: Outcome, ranks_counted: int) -> None:
    """A billion fish at the cube's density, in a cube and in a long box. Nothing here is measured
    at that size: it scales the counts above by this machine's time per fish."""
    timed = simulate(CASES["uniform"].scenario, CASES["uniform"].settings(1)).performance
    steer, sort = (timed["phase_seconds"][phase] / timed["agent_steps"]
                   for phase in ("steer", "sort"))
    fish_counted = counted.performance["agent_steps"] / counted.performance["steps"]
    face_counted = fish_counted / int((fish_counted / DENSITY) ** (1 / 3))
    bytes_per_face_fish = per_step(counted, "message_bytes", "mean") / face_counted
    collectives = per_step(counted, "collectives", "most")
    print(f"\nPROJECTION, not a measurement. From {ranks_counted} ranks: {bytes_per_face_fish:.0f} "
          f"bytes per fish of one plane, {collectives:.1f} collectives per step. From one core: "
          f"{1e9 * steer:.0f} ns to steer and {1e9 * sort:.0f} ns to sort a fish. Assumed: "
          f"{1e6 * LATENCY:g} us and {BANDWIDTH / 1e9:g} GB/s.")
    print_header("A billion fish", "Ranks", "Planes on the busiest", "MB sent", "s per step",
                 "Efficiency")
    for shape, stretch in (("cube", 1), ("box 16 times as long as wide", 16)):
        planes = int((BILLION / DENSITY * stretch**2) ** (1 / 3))
        face = BILLION / planes
        for ranks in (64, 256, 1024):
            most = ceil(planes / ranks)
            sent = bytes_per_face_fish * face
            seconds = (face * (most * steer + (most + 2) * sort) + sent / BANDWIDTH
                       + collectives * LATENCY * log2(ranks))
            print_row([shape, ranks, f"{most} of {planes}", f"{sent / 1e6:.0f}", f"{seconds:.2f}",
                       f"{BILLION * (steer + sort) / ranks / seconds:.0%}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-ranks", type=int, default=64, choices=(4, 16, 64))
    most = parser.parse_args().most_ranks
    rank_counts = [ranks for ranks in (2, 4, 16, 64) if ranks <= most]
    os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                      PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")
    print("Per step. Where there are two figures, they are for rank 0 and for the busiest rank.")
    last = {name: print_counts(name, rank_counts) for name in CASES}
    project(last["uniform"], most)


if __name__ == "__main__":
    main()
