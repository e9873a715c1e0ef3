"""How much the hunt's estimated constants matter.

It reads the folders of two sweeps: inputs/estimates.ini, and inputs/conditions.ini for the catch
that no change gives.
"""

import argparse
import csv
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.launch import print_header, print_row

Array = NDArray[np.float64]
CATCH = "fish_per_whale"
Z = 1.96


def finished(folder: Path) -> list[dict[str, str]]:
    with open(folder / "results.csv", newline="") as file:
        return [row for row in csv.DictReader(file) if row["status"] == "finished"]


def varied_keys(folder: Path) -> list[str]:
    identity = json.loads((folder / "sweep.json").read_text())["identity"]
    return [name.removeprefix("vary.") for name in identity if name.startswith("vary.")]


def default_catch(conditions: Path) -> float:
    """The table's first row changes nothing."""
    rows = finished(conditions)
    keys = varied_keys(conditions)
    return float(np.mean([float(row[CATCH]) for row in rows
                          if all(row[key] == rows[0][key] for key in keys)]))


def linear_effects(inputs: Array, output: Array) -> tuple[Array, Array, float]:
    """Standardised regression coefficients, their standard errors, and the adjusted R squared.

    For independent inputs a coefficient's square is the linear part of Sobol's first-order index
    (Saltelli et al. 2008). That takes one sample for all inputs, not one for each.
    """
    x = (inputs - inputs.mean(axis=0)) / inputs.std(axis=0, ddof=1)
    y = (output - output.mean()) / output.std(ddof=1)
    inverse = np.linalg.inv(x.T @ x)
    effects = inverse @ x.T @ y
    unexplained = np.sum((y - x @ effects) ** 2) / (len(y) - len(effects) - 1)
    return effects, np.sqrt(unexplained * np.diag(inverse)), float(1 - unexplained)


def share_with_interval(hits: int, count: int) -> str:
    """Wilson's interval."""
    middle = (hits + Z**2 / 2) / (count + Z**2)
    half = Z * np.sqrt(hits * (count - hits) / count + Z**2 / 4) / (count + Z**2)
    return f"{hits / count:.0%} ({middle - half:.0%} to {middle + half:.0%})"


def print_spread(ratios: Array, densities: Array) -> None:
    within = (ratios >= 0.5) & (ratios <= 2)
    print("Within a factor of two of the default:", share_with_interval(within.sum(), len(ratios)))
    print(f"Of {len(ratios)} runs, {np.sum(ratios < 0.5)} are below and {np.sum(ratios > 2)} above")
    for name, values in (("catch over the default", ratios), ("ball's density", densities)):
        print(f"The {name} at 5, 50 and 95%:", *np.percentile(values, [5, 50, 95]).round(2))


def print_indices(keys: list[str], inputs: Array, catch: Array) -> None:
    effects, errors, explained = linear_effects(inputs, catch)
    print(f"\nLinear effects explain {explained:.0%} of the catch's variance\n")
    print_header("Key", "Raising it", "First-order index")
    clear = abs(effects) > Z * errors
    low, high = (abs(effects) - Z * errors) ** 2, (abs(effects) + Z * errors) ** 2
    for i in np.argsort(-abs(effects)):
        if clear[i]:
            print_row([f"`{keys[i]}`", "helps" if effects[i] > 0 else "hurts",
                       f"{effects[i] ** 2:.2f} ({low[i]:.2f} to {high[i]:.2f})"])
    print_row([f"each of {np.sum(~clear)} others", "", f"below {high[~clear].max(initial=0):.2f}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("estimates", type=Path)
    parser.add_argument("conditions", type=Path)
    arguments = parser.parse_args()
    keys = varied_keys(arguments.estimates)
    table = np.array([[float(row[name]) for name in (CATCH, "ball_density", *keys)]
                      for row in finished(arguments.estimates)])
    if len(table) < 2 * len(keys):
        parser.error(f"only {len(table)} cases have finished; let the sweep go on")
    print_spread(table[:, 0] / default_catch(arguments.conditions), table[:, 1])
    print_indices(keys, table[:, 2:], table[:, 0])


if __name__ == "__main__":
    main()
