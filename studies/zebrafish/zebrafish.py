"""Fits three rules to two recordings of zebrafish, and judges each on the half that it never saw.

studies/zebrafish/README.md says where to get the files. Run it again to continue.
"""

import argparse
import csv
from pathlib import Path

from benchmarks.launch import PROGRAM, ROOT, launch, print_header, print_row

INPUTS = Path(__file__).resolve().parent / "inputs"
RULES = ("kicks", "swimming", "steering")
IMPORTS = {"hundred": ["--fps", "32", "--scale", "0.2mm", "--origin", "1802 1760"],
           "five": ["--fps", "30", "--scale", "1mm", "--origin", "centre"]}

Rows = list[dict[str, str]]


def rows_of(path: Path) -> Rows:
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def fit(tank: str, rule: str, folder: Path, ranks: int) -> Path:
    study = folder / f"{tank}_{rule}"
    launch([PROGRAM, "sweep", INPUTS / f"fit_{rule}.ini", "-o", study,
            "--set", f"sweep.scenario={INPUTS / f'{tank}_{rule}.ini'}",
            "--set", f"goal.match={folder / tank}"], ranks, 1)
    return study


def miss(row: dict[str, str]) -> str:
    """In percent of the unseen half, with its interval; then at a quarter of the step."""
    unseen = float(row["unseen_part"])
    if unseen == 0:
        return ""
    return (f"{100 * float(row['miss']):+.0f} ± {100 * float(row['simulated.ci95']) / unseen:.0f} "
            f"({100 * (float(row['fine']) / unseen - 1):+.0f})")


def print_results(studies: list[Path]) -> None:
    print_header("Result", "First half", "Second half", "Baseline, %", *RULES)
    for rows in zip(*(rows_of(study / "fit.csv") for study in studies)):
        real = rows[0]
        print_row([real["result"], f"{float(real['fitted_part']):.3g}",
                   f"{float(real['unseen_part']):.3g}",
                   f"{100 * float(real['baseline'] or 'nan'):+.0f}", *map(miss, rows)])


def print_keys(study: Path) -> None:
    print_header(study.name, "Estimate", "Range", "Verdict")
    for row in rows_of(study / "fit_keys.csv"):
        print_row([row["key"], f"{float(row['estimate']):.3g}",
                   f"{float(row['low']):.2g} to {float(row['high']):.2g}",
                   f"{row['verdict']} {row['trades_with']}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hundred", type=Path, help="the array of 100 fish")
    parser.add_argument("five", type=Path, help="idTracker's table of five")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "runs" / "zebrafish")
    parser.add_argument("--ranks", type=int, default=1)
    arguments = parser.parse_args()
    folder = arguments.output.resolve()
    for tank, options in IMPORTS.items():
        launch([PROGRAM, "import", getattr(arguments, tank), "-o", folder / tank, "--overwrite",
                "--smooth", "0.2", *options], 1, 1)
        studies = [fit(tank, rule, folder, arguments.ranks) for rule in RULES]
        print(f"\n{tank}")
        print_results(studies)
        for study in studies:
            print_keys(study)


if __name__ == "__main__":
    main()
