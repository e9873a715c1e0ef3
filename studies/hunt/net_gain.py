"""What a net gains, from the folders of the sweeps studies/hunt/inputs/map_*.ini."""

import argparse
import csv
from collections import defaultdict
from math import exp, sqrt
from pathlib import Path
from statistics import mean, variance

from benchmarks.launch import print_header, print_row

WARINESS = "species.herring.looming_threshold"
STUDENT = 2.57  # at 97.5% for the five degrees of freedom of six replicates

Catches = dict[tuple[float, int], list[float]]


def catches(folder: Path) -> Catches:
    found: Catches = defaultdict(list)
    with open(folder / "results.csv", newline="") as file:
        for row in csv.DictReader(file):
            if row["status"] == "finished":
                found[float(row[WARINESS]), int(row["pod.count"])].append(
                    float(row["fish_per_whale"]))
    return found


def cell(netted: list[float], control: list[float]) -> str:
    """The interval is that of the ratio's logarithm, by the delta method."""
    if min(len(netted), len(control)) < 6 or mean(netted) * mean(control) == 0:
        return "too few catches"
    gain = mean(netted) / mean(control)
    factor = exp(STUDENT * sqrt(sum(variance(group) / len(group) / mean(group) ** 2
                                    for group in (netted, control))))
    return (f"{mean(netted):.0f} / {mean(control):.0f} = **{gain:.1f}** "
            f"({gain / factor:.1f} to {gain * factor:.1f})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("with_net", type=Path)
    parser.add_argument("without_net", type=Path, nargs="+",
                        help="each cell's control is the best of these")
    arguments = parser.parse_args()
    netted = catches(arguments.with_net)
    controls = [catches(folder) for folder in arguments.without_net]
    control = {case: max((each[case] for each in controls), key=sum) for case in netted}
    thresholds = sorted({threshold for threshold, _ in netted}, reverse=True)
    print_header("Whales", *(f"{threshold:g} rad/s" for threshold in thresholds))
    for count in sorted({count for _, count in netted}):
        print_row([count, *(cell(netted[threshold, count], control[threshold, count])
                            for threshold in thresholds)])


if __name__ == "__main__":
    main()
