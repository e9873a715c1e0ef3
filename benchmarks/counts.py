"""What each rank sends and does, at more ranks than this machine has cores.

Counts do not depend on the speed of the machine, so oversubscribing it does them no harm.
"""

import argparse
import os

from launch import Outcome, print_header, print_row, simulate
from scaling_cases import CASES

# The same problem on every count of ranks: the case's size, and settings that keep it short.
PROBLEMS: dict[str, tuple[float, dict[str, object]]] = {
    "uniform": (16, {"run.duration": 0.1}),
    "hunt": (4, {"run.duration": 2}),
}


def per_step(outcome: Outcome, count: str, who: str) -> float:
    return float(outcome.performance["traffic"][count][who] / outcome.performance["steps"])


def print_counts(name: str, rank_counts: list[int]) -> None:
    case, (size, settings) = CASES[name], PROBLEMS[name]
    print_header(f"{name}: ranks", "Messages", "kB", "Collectives", "Their bytes",
                 "Work over the mean", "Rank 0's receipts over the mean, with start and measures")
    for ranks in rank_counts:
        outcome = simulate(case.scenario, {**case.settings(size), **settings}, ranks)
        cells = [f"{per_step(outcome, count, 'rank_0') / unit:.1f} / "
                 f"{per_step(outcome, count, 'most') / unit:.1f}"
                 for count, unit in (("messages", 1), ("message_bytes", 1e3))]
        received = outcome.performance["received_bytes"]
        print_row([ranks, *cells, f"{per_step(outcome, 'collectives', 'most'):.1f}",
                   f"{per_step(outcome, 'collective_bytes', 'most'):.0f}",
                   f"{outcome.performance['imbalance']:.2f}",
                   f"{received['rank_0'] / received['mean']:.2f}"])


def share_cores() -> None:
    os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                      PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-ranks", type=int, default=64, choices=(4, 16, 64))
    options = parser.parse_args()
    rank_counts = [ranks for ranks in (4, 16, 64) if ranks <= options.most_ranks]
    share_cores()
    print("Per step. Where there are two figures, they are for rank 0 and for the busiest rank.")
    for name in PROBLEMS:
        print_counts(name, rank_counts)


if __name__ == "__main__":
    main()
