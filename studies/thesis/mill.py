"""Puts inputs/mill.ini to the tests of a true mill, beside the thesis's own parameters."""

import math
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.launch import PROGRAM, ROOT, launch, print_header, print_row, simulate

MILL = ROOT / "inputs" / "mill.ini"
THESIS = ROOT / "inputs" / "kinetic" / "4.1.4_milling.ini"
TURNS = 20
SHOWN = ("rotation", "polarisation", "ring", "spread")


def measures(scenario: Path, settings: dict[str, object]) -> list[dict[str, float]]:
    return [{key.removeprefix("prey."): float(value) for key, value in row.items()}
            for row in simulate(scenario, settings).tables["metrics"]]


def milling(rows: list[dict[str, float]]) -> tuple[float, float]:
    """Until when it is a ring that rotates and does not travel, and its turns in that time."""
    turns, last = 0.0, rows[0]
    for row in rows[1:]:
        if not (row["rotation"] > 0.7 and row["polarisation"] < 0.2 and row["ring"] > 0.3):
            break
        turns += row["rotation"] * (row["time"] - last["time"]) / (2 * math.pi * row["spread"])
        last = row
    return last["time"], turns


def trial(name: str, scenario: Path, settings: dict[str, object]) -> list[object]:
    rows = measures(scenario, settings)
    until, turns = milling(rows)
    return [name, f"{until:g} of {rows[-1]['time']:g}", f"{turns:.1f}",
            *(f"{rows[-1][key]:.3f}" for key in SHOWN), "a mill" if turns >= TURNS else "none"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        launch([PROGRAM, "run", MILL, "-o", folder, "--set=run.duration=20"], 1, 1)
        formed = max(Path(folder).glob("snapshots/*.h5"))
        trials: list[tuple[str, Path, dict[str, object]]] = [
            ("as shipped", MILL, {}),
            ("grid 1.5 times finer", MILL, {"kinetic.cells": 48, "kinetic.headings": 30}),
            ("box 1.5 times larger", MILL, {"ocean.size": "6 6", "kinetic.cells": 48}),
            ("formed, then hit by a group of a tenth of its mass", MILL, {
                "density.prey.start": "file", "density.prey.start_file": formed,
                "group.nudge.mass": 4, "group.nudge.start_centre": "-0.9 0.1",
                "group.nudge.start_heading": 0}),
            ("the thesis's parameters", THESIS, {})]
        print_header("Trial", "Holds until t", "Turns", *SHOWN, "Verdict")
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            for row in pool.map(trial, *zip(*trials)):
                print_row(row)


if __name__ == "__main__":
    main()
