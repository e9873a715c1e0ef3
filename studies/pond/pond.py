"""How near the fish of the Monte Carlo pond come to each other, at its step and at a quarter."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.launch import ROOT, print_header, print_row
from studies.replicates import mean_and_interval, snapshots

POND = ROOT / "inputs" / "pond_monte_carlo.ini"
IDLE_DODGING = "[relation.berth]\nkind = dodge\nof = minnow\nto = minnow\nweight = 0\n"
BODY_LENGTH = 0.1
STEP = 0.05
SEEDS = range(101, 107)
SETTLED, END = 60, 90  # s


def minnows(**keys: object) -> dict[str, object]:
    return {f"species.minnow.{key}": value for key, value in keys.items()}


HELD = minnows(combining_time=0.2)
TRIALS: dict[str, dict[str, object]] = {
    "a draw in each step": {},
    "`combining_time = 0.2`": HELD,
    "`combining_time = 1`": minnows(combining_time=1),
    "0.2, and they `dodge` each other": HELD | {"relation.berth.weight": 1},
    "0.2, weights of cohesion and separation swapped": {
        **HELD, **minnows(cohesion_weight=0.4, separation_weight=1.3)},
    "0.2, and `safe_distance = 0.2`": {**HELD, **minnows(safe_distance=2 * BODY_LENGTH)},
    "0.2, and no schooling": {
        **HELD, **minnows(cohesion_weight=0, alignment_weight=0, separation_weight=0)}}


def spacing(settings: dict[str, object]) -> tuple[float, float, float]:
    """The share within a body length of another, the mean gap, and the last size of groups."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder, POND.name)
        scenario.write_text(POND.read_text() + IDLE_DODGING)
        frames, results = snapshots(scenario, {
            **settings, "run.duration": END, "output.snapshot_every": 10,
            "output.metrics_every": 0})
    nearest = []
    for frame in frames:
        if frame.time > SETTLED - 1:
            places = frame.species["minnow"].position
            distances = np.linalg.norm(places - places[:, None], axis=-1)
            np.fill_diagonal(distances, np.inf)
            nearest.extend(distances.min(1))
    return (float(np.mean(np.less(nearest, BODY_LENGTH))), float(np.mean(nearest)),
            results["minnow.mean_group_size"])


def main() -> None:
    print_header("Trial", "Within a length", "At dt/4", "Nearest neighbour, m", "At dt/4",
                 "Size of groups", "At dt/4")
    for name, settings in TRIALS.items():
        coarse, fine = (zip(*(spacing({**settings, "run.dt": step, "run.seed": seed})
                              for seed in SEEDS)) for step in (STEP, STEP / 4))
        print_row([name, *(mean_and_interval(values, decimals)
                           for *pair, decimals in zip(coarse, fine, (3, 2, 0)) for values in pair)])


if __name__ == "__main__":
    main()
