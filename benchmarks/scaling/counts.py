"""What each rank sends and does, at more ranks than this machine has cores.

Counts do not depend on the speed of the machine, so oversubscribing it does them no harm.
"""

import argparse
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.launch import HUNT, PROGRAM, UNIFORM, Outcome, launch, print_header, print_row
from benchmarks.launch import read_summary, simulate
from benchmarks.scaling.scaling_cases import NO_OUTPUT, uniform

# Seconds of the shipped hunt. The last runs on to its end.
STAGES = {"calm": (40, 45), "netted": (130, 135), "the lunge": (171, None)}
COLUMNS = ("Work over the mean", "Fish held, with the halo", "Messages", "kB", "Collectives")


def per_step(outcome: Outcome, count: str, who: str) -> float:
    return float(outcome.performance["traffic"][count][who] / outcome.performance["steps"])


def cells_of(performance: Any, steps: int) -> list[str]:
    """For the busiest rank. A resumed run counts its traffic and work afresh."""
    traffic = {name: values["most"] / steps for name, values in performance["traffic"].items()}
    return [f"{performance['imbalance']:.2f}", f"{performance['most_fish_on_a_rank']:,}",
            f"{traffic['messages']:.0f}", f"{traffic['message_bytes'] / 1e3:,.0f}",
            f"{traffic['collectives']:.1f}"]


def counted_cube(ranks: int) -> Outcome:
    return simulate(UNIFORM, {**NO_OUTPUT, **uniform(4), "run.duration": 0.3}, ranks)


def print_stages(rank_counts: list[int]) -> None:
    """One rank takes the hunt to each stage, and the many go on from its checkpoint."""
    with tempfile.TemporaryDirectory() as name:
        alone, shared = Path(name) / "alone", Path(name) / "shared"
        launch([PROGRAM, "run", HUNT, "-o", alone, "--set=run.duration=1",
                "--set=output.snapshot_every=0"], 1, 2)
        for stage, (start, end) in STAGES.items():
            launch([PROGRAM, "resume", alone, f"--set=run.duration={start}"], 1, 2)
            before = read_summary(alone)["performance"]["steps"]
            for ranks in rank_counts:
                shutil.copytree(alone, shared)
                launch([PROGRAM, "resume", shared, f"--set=run.duration={end or 'auto'}"], ranks, 1)
                found = read_summary(shared)["performance"]
                print_row([f"the hunt, {stage}", ranks, *cells_of(found, found["steps"] - before)])
                shutil.rmtree(shared)


def share_cores() -> None:
    os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1",
                      PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, nargs="+", default=[24, 64])
    parser.add_argument("--whole", action="store_true", help="the whole hunt, in place of stages")
    options = parser.parse_args()
    share_cores()
    print_header("The busiest rank in a step", "Ranks", *COLUMNS)
    for ranks in options.ranks:
        found = (simulate(HUNT, NO_OUTPUT, ranks) if options.whole else counted_cube(ranks))
        print_row(["the whole hunt" if options.whole else "a million fish in a cube", ranks,
                   *cells_of(found.performance, found.performance["steps"])])
    if not options.whole:
        print_stages(options.ranks)


if __name__ == "__main__":
    main()
