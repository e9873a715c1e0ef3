"""Strong or weak scaling over ranks and threads, on this machine or within a Slurm job."""

import argparse
import csv
import os
from pathlib import Path
from statistics import median

from benchmarks.launch import Outcome, print_header, print_row, simulate
from benchmarks.scaling.scaling_cases import CASES

Layout = tuple[int, int]


def doublings(most: int) -> list[int]:
    return sorted({most, *(2**power for power in range(most.bit_length()))})


def default_layouts() -> list[Layout]:
    if "SLURM_JOB_ID" in os.environ:
        tasks = int(os.environ.get("SLURM_NTASKS", 1))
        cores = int(os.environ.get("SLURM_CPUS_PER_TASK", 1))
        return [(1, threads) for threads in doublings(cores)] + [
            (ranks, cores) for ranks in doublings(tasks)]
    counts = doublings(len(os.sched_getaffinity(0)))
    return [(ranks, 1) for ranks in counts] + [(1, threads) for threads in counts]


def layout(text: str) -> Layout:
    ranks, threads = map(int, text.split("x"))
    if min(ranks, threads) < 1:
        raise ValueError(text)
    return ranks, threads


def row_of(outcome: Outcome, speed_up: float, cores: float) -> dict[str, object]:
    performance = outcome.performance
    return {"steps": performance["steps"], "seconds": round(performance["loop_seconds"], 4),
            "speed_up": round(speed_up, 3), "efficiency": round(speed_up / cores, 3),
            "imbalance": round(performance["imbalance"], 3),
            "mean_neighbours": round(performance.get("mean_neighbours", 0), 1),
            **{f"{phase}_seconds": round(seconds, 4)
               for phase, seconds in performance["phase_seconds"].items()}}


def measure(name: str, layouts: list[Layout],
            options: argparse.Namespace) -> list[dict[str, object]]:
    """Each repeat runs every layout in turn, and its ratios are to its own first run."""
    case = CASES[name]
    cores = [ranks * threads for ranks, threads in layouts]
    sizes = [options.size * (count if options.kind == "weak" else 1) for count in cores]
    extra = dict(setting.partition("=")[::2] for setting in options.set)
    rounds = [[simulate(case.scenario, {**case.settings(size), **extra}, *where)
               for size, where in zip(sizes, layouts)] for _ in range(options.repeats)]
    rates = [[case.work(outcome, size) / outcome.performance["loop_seconds"]
              for outcome, size in zip(outcomes, sizes)] for outcomes in rounds]
    rows = []
    for i, (ranks, threads) in enumerate(layouts):
        outcomes = sorted((outcomes[i] for outcomes in rounds),
                          key=lambda outcome: float(outcome.performance["loop_seconds"]))
        speed_up = median(rate[i] / rate[0] for rate in rates)
        rows.append({"case": name, "ranks": ranks, "threads": threads, "size": sizes[i],
                     **row_of(outcomes[len(outcomes) // 2], speed_up, cores[i] / cores[0])})
        print_row(rows[-1][key] for key in SHOWN)
    return rows


SHOWN = ("case", "ranks", "threads", "seconds", "speed_up", "efficiency", "imbalance")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("strong", "weak"))
    parser.add_argument("-o", "--output", type=Path, default=Path("runs/scaling"), metavar="DIR")
    parser.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--layouts", nargs="+", type=layout, metavar="RANKSxTHREADS",
                        help="the one with the fewest cores is the baseline")
    parser.add_argument("--size", type=float, default=1,
                        help="multiplies the problem (strong), or each core's share of it (weak)")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--set", action="append", default=[], metavar="SECTION.KEY=VALUE")
    options = parser.parse_args()
    if options.size <= 0 or options.repeats < 1:
        parser.error("--size and --repeats must be above zero")
    return options


def main() -> None:
    options = parse_options()
    layouts = sorted(set(options.layouts or default_layouts()), key=lambda at: (at[0] * at[1], at))
    options.output.mkdir(parents=True, exist_ok=True)
    table = options.output / f"{options.kind}.csv"
    print_header(*SHOWN)
    rows: list[dict[str, object]] = []
    for name in options.cases:  # the table is rewritten each time, in case the job is cut short
        rows += measure(name, layouts, options)
        with open(table, "w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)
    try:
        from plot_scaling import draw
    except ImportError:
        print(f"\nWrote {table}. To draw it, on a machine with Matplotlib: "
              f"benchmarks/run.sh plot_scaling {table.name}")
    else:
        print(f"\nWrote {table} and {draw(table)}")


if __name__ == "__main__":
    main()
