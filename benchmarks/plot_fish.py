"""Draws agent runs from above: a row for each run, at a few moments."""

import argparse
from pathlib import Path
from typing import Any

import h5py
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, Polygon

ROCK, WALL, POLYGON, BANK = range(4)
COLOURS = ["#1f5fa8", "#c8501e", "#2e8b57", "#7b4fa3"]
STONE = "#9a958a"


def draw_obstacles(axes: Any, marks: Any) -> None:
    shapes, kinds, places = marks["shape"][:], marks["kind"][:], marks["position"][:, :2]
    for shape in np.unique(shapes):
        points = np.flatnonzero(shapes == shape)
        kind = kinds[points[0]]
        if kind == ROCK:
            axes.add_patch(Circle(places[points[0]], marks["radius"][points[0]], color=STONE))
        else:
            axes.add_patch(Polygon(places[points], closed=kind != WALL, fill=kind == POLYGON,
                                   color=STONE, linewidth=2))


def draw_snapshot(axes: Any, path: Path, title: str) -> None:
    with h5py.File(path) as snapshot:
        if "obstacles" in snapshot:
            draw_obstacles(axes, snapshot["obstacles"])
        for number, animals in enumerate(snapshot["species"].values()):
            velocity = animals["velocity"][:]
            heading = velocity / np.maximum(np.linalg.norm(velocity, axis=1, keepdims=True), 1e-30)
            marked = animals["escapist"][:] if "escapist" in animals else np.zeros(len(heading), int)
            axes.quiver(*animals["position"][:, :2].T, *heading[:, :2].T, pivot="middle", scale=35,
                        width=0.003, color=[COLOURS[(number + mark) % 4] for mark in marked])
        axes.set_title(f"{title}, t = {snapshot.attrs['time']:g}", fontsize=9)
    axes.set_aspect("equal", adjustable="datalim")
    axes.tick_params(labelsize=7)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, nargs="+")
    parser.add_argument("picture", type=Path)
    parser.add_argument("--moments", type=int, default=3)
    arguments = parser.parse_args()
    rows, columns = len(arguments.runs), arguments.moments
    figure, grid = plt.subplots(rows, columns, figsize=(4.2 * columns, 3.3 * rows), squeeze=False,
                                layout="constrained")
    for run, row in zip(arguments.runs, grid):
        snapshots = sorted((run / "snapshots").glob("*.h5"))
        for moment, axes in enumerate(row, 1):
            draw_snapshot(axes, snapshots[(len(snapshots) - 1) * moment // columns], run.name)
    figure.savefig(arguments.picture, dpi=110)


if __name__ == "__main__":
    main()
