"""Draws the cruising stroke: the body from the side, the flukes from behind, and the marks."""

from __future__ import annotations

import argparse
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import PolyCollection

from studies.stroke.body_poses import (CRUISING, LENGTH, PERIOD, SPRINGS, TAIL_BASE, Array,
                                       straight, stroke)

PHASES = 40
SHOWN = (0, 5, 10, 15, 20)


def draw_surface(axes: Any, nodes: Array, triangles: Array, view: Array) -> None:
    """The rows of `view` point right, up and towards the eye."""
    corners = (nodes @ view.T)[triangles]
    corners = corners[np.argsort(corners[..., 2].sum(1))]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = np.abs(normals @ [0.2, 0.7, 0.68]) / np.linalg.norm(normals, axis=1)
    colours = (0.3 + 0.7 * light[:, None]) * [0.55, 0.62, 0.7]
    axes.add_collection(PolyCollection(list(corners[..., :2]), facecolors=colours,
                                       edgecolors=colours, linewidths=0.2))
    axes.axhline(0, color="tab:red", linewidth=0.5)
    axes.set(aspect=1, ylim=(-2.4, 2.2))
    axes.axis("off")


def draw_marks(axes: Any, rest: Array, values: Array, label: str) -> None:
    station = 0.5 - rest[:, 0] / LENGTH
    times = np.arange(2 * PHASES) * PERIOD / PHASES
    for name, nodes in (("flukes' tips", station == station.max()),
                        ("snout", station == station.min()),
                        ("trunk", np.abs(station - 0.42) < 0.01)):
        axes.plot(times, np.tile(values[:, nodes, 2].mean(1), 2), label=name)
    axes.set(ylabel=label, xlim=(0, times[-1]))
    axes.grid(alpha=0.3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture")
    picture = parser.parse_args().picture
    matplotlib.use("Agg")
    from matplotlib import pyplot

    rest = straight({})
    cruising, springs = stroke(CRUISING, PHASES, {}), stroke(SPRINGS, PHASES, {})
    figure = pyplot.figure(figsize=(12, 7.5), layout="constrained")
    poses, marks = figure.subfigures(1, 2, width_ratios=(1.5, 1))
    flukes = cruising.triangles[rest[cruising.triangles, 0].max(1) < (0.5 - TAIL_BASE) * LENGTH]
    for phase, (side, back) in zip(SHOWN, poses.subplots(len(SHOWN), 2, width_ratios=(15.4, 6))):
        nodes = cruising.position[phase]
        draw_surface(side, nodes, cruising.triangles, np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]))
        draw_surface(back, nodes, flukes, np.array([[0, -1, 0], [0, 0, 1], [-1, 0, 0]]))
        side.set_xlim(-7.7, 7.7)
        back.set_xlim(-3, 3)
        side.text(7.7, 1.8, f"{phase * PERIOD / PHASES:.2f} s", ha="right")
    rows = marks.subplots(4, 1, sharex=True)
    for (height, speed), run, title in zip((rows[:2], rows[2:]), (cruising, springs),
                                           ("stroke = cruising", "stroke = springs")):
        draw_marks(height, rest, run.position - rest, "height, m")
        draw_marks(speed, rest, run.velocity, "upward, m/s")
        height.set_title(title)
    rows[-1].set_xlabel("time, s")
    rows[0].legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1.2), frameon=False)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
