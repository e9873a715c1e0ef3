"""What the net does: the shipped hunt with and without bubbles, seed by seed."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import mean

from launch import HUNT, Outcome, print_header, print_row, simulate


def figures(outcome: Outcome) -> dict[str, float]:
    """The school and the net are taken at the moment when the first mouth opens."""
    metrics, lunges = outcome.tables["metrics"], outcome.tables["lunges"]
    if not lunges:
        raise SystemExit("a hunt ended before any lunge; raise run.duration")
    opening = min(float(lunge["time"]) for lunge in lunges)
    then = min(metrics, key=lambda row: abs(float(row["time"]) - opening))
    speeds = [float(lunge["speed"]) for lunge in lunges]
    engulfed = sum(float(lunge["volume"]) for lunge in lunges)
    catch = outcome.summary["results"]["fish_eaten"]
    return {
        "catch": catch,
        "lunges": len(lunges),
        "first mouth opens (s)": opening,
        "density at the start (1/m3)": float(metrics[0]["school.density"]),
        "density at the lunge (1/m3)": float(then["school.density"]),
        "rise in density": float(then["school.density"]) / float(metrics[0]["school.density"]),
        "school's depth at the lunge (m)": float(then["school.depth"]),
        "share inside the net": float(then["school.share_in_net"]),
        "net diameter (m)": float(then["net.diameter"]),
        "greatest net depth (m)": max(float(row["net.depth"]) for row in metrics),
        "lunge speed (m/s)": mean(speeds),
        "engulfment (s)": mean(float(lunge["duration"]) for lunge in lunges),
        "catch over density x volume": catch / engulfed / float(then["school.density"]),
    }


def hunt(settings: dict[str, str], bubbles: str, seed: int) -> dict[str, float]:
    return figures(simulate(HUNT, {**settings, "run.seed": seed, "pod.bubbles": bubbles,
                                   "output.snapshot_every": 0}))


def spread(values: list[float]) -> str:
    digits = 0 if max(values) >= 50 else 1 if max(values) >= 2 else 2
    return f"{mean(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="run seeds 1 to this")
    parser.add_argument("--set", action="append", default=[], metavar="SECTION.KEY=VALUE")
    arguments = parser.parse_args()
    seeds = range(1, arguments.seeds + 1)
    settings = dict(setting.partition("=")[::2] for setting in arguments.set)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        runs = [pool.map(partial(hunt, settings, bubbles), seeds) for bubbles in ("on", "off")]
        netted, control = list(runs[0]), list(runs[1])

    print_header("Seed", "Catch with the net", "Without", "Ratio")
    catches = [(a["catch"], b["catch"]) for a, b in zip(netted, control)]
    totals = (sum(a for a, _ in catches), sum(b for _, b in catches))
    for name, (caught, without) in [*zip(map(str, seeds), catches), ("all", totals)]:
        print_row([name, caught, without, f"{caught / without:.2f}" if without else "-"])

    print_header("Mean (range)", "With the net", "Without")
    for name in netted[0]:
        print_row([name, *(spread([run[name] for run in group]) for group in (netted, control))])


if __name__ == "__main__":
    main()
