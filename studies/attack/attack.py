"""Measures the fountain and the split of inputs/attack.ini against controls, and draws them."""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from benchmarks.launch import ROOT, print_header, print_row
from studies.replicates import Frame, mean_and_interval, snapshots

ATTACK = ROOT / "inputs" / "attack.ini"
SEEDS = range(101, 117)  # the input's constants were chosen on seeds 1 to 3
FEW = {"species.minnow.neighbours": 12}
BLITHE = {"relation.fear.weight": 0}
FINER = {"run.dt": 0.025 / 4}
TRIALS: dict[str, dict[str, object]] = {
    "as shipped": {}, "as shipped, dt/4": {**FINER}, "as shipped, no fear": {**BLITHE},
    "12 neighbours": {**FEW}, "12 neighbours, dt/4": {**FEW, **FINER},
    "12 neighbours, no fear": {**FEW, **BLITHE},
    "as shipped, no handling time": {"relation.strike.handling_time": 0}}
DRAWN = {"fountain": "as shipped", "split": "12 neighbours", "no fear": "as shipped, no fear"}
TIMES = (6, 7.5, 8.5, 10, 13, 17)


@dataclass
class Passage:
    lesser_side: float  # the share that the pike passed on the side that had fewer
    berth: float  # m; nine in ten were at least this far to its side as it passed
    turned_back: float  # the share that ever swam against its course, while within 3 m of it
    largest_group: float  # as a share, at the end
    eaten: float

    @property
    def is_fountain(self) -> bool:
        return self.lesser_side >= 0.2 and self.turned_back >= 0.5 and self.largest_group >= 0.95

    @property
    def is_split(self) -> bool:
        return self.lesser_side >= 0.2 and self.largest_group <= 0.8


def passage(frames: list[Frame], results: dict[str, float]) -> Passage:
    """Of the minnows that survive. The arrays are by time, minnow and axis."""
    survivors = frames[-1].species["minnow"].id
    minnows = [frame.species["minnow"].only(survivors) for frame in frames]
    pike = [frame.species["pike"] for frame in frames]
    offset = np.array([prey.position - one.position for prey, one in zip(minnows, pike)])
    course = np.array([one.heading for one in pike])
    ahead = (offset * course).sum(-1)
    aside = np.cross(course, offset)[..., 2]
    abreast = aside[(ahead < 0).argmax(0), np.arange(len(survivors))][(ahead < 0).any(0)]
    against = (np.array([prey.heading for prey in minnows]) * course).sum(-1) < 0
    return Passage(min((abreast > 0).sum(), (abreast < 0).sum()) / len(survivors),
                   float(np.quantile(np.abs(abreast), 0.1)),
                   (against & (np.linalg.norm(offset, axis=-1) < 3)).any(0).mean(),
                   results["minnow.largest_group"] / len(survivors), results["minnow.eaten"])


def draw_moment(axes: Any, frames: list[Frame], time: float) -> None:
    so_far = [frame for frame in frames if frame.time <= time + 1e-6]
    minnows, pike = so_far[-1].species["minnow"], so_far[-1].species["pike"]
    track = np.array([frame.species["pike"].position[0] for frame in so_far])
    backwards = minnows.heading @ pike.heading[0] < 0
    arrows = {"pivot": "middle", "scale_units": "xy", "angles": "xy"}
    axes.quiver(*minnows.position.T[:2], *minnows.heading.T[:2], scale=4.5, width=0.006,
                color=np.where(backwards, "tab:orange", "tab:blue"), **arrows)
    axes.plot(*track.T[:2], color="0.6", linewidth=0.7)
    axes.quiver(*pike.position.T[:2], *pike.heading.T[:2], scale=1.2, width=0.02, **arrows)
    axes.set(xlim=(-3, 8), ylim=(-5.5, 5.5), aspect=1, xticks=[], yticks=[])


def draw(first_runs: dict[str, list[Frame]], path: Path) -> None:
    figure = Figure(figsize=(12, 6.4), layout="constrained")
    panels = figure.subplots(len(DRAWN), len(TIMES))
    for row, (label, trial) in zip(panels, DRAWN.items()):
        row[0].set_ylabel(label)
        for axes, time in zip(row, TIMES):
            draw_moment(axes, first_runs[trial], time)
    for axes, time in zip(panels[0], TIMES):
        axes.set_title(f"{time:g} s")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="of the first seed")
    picture = parser.parse_args().picture
    print_header("Trial", "On the lesser side", "Berth, m", "Turned back", "Largest group", "Eaten",
                 f"Fountains in {len(SEEDS)}", "Splits")
    first_runs = {}
    for name, settings in TRIALS.items():
        runs = [snapshots(ATTACK, {**settings, "run.seed": seed}) for seed in SEEDS]
        first_runs[name] = runs[0][0]
        found = [passage(*run) for run in runs]
        print_row([name, *map(mean_and_interval, zip(*(vars(one).values() for one in found))),
                   sum(one.is_fountain for one in found), sum(one.is_split for one in found)])
    draw(first_runs, picture)


if __name__ == "__main__":
    main()
