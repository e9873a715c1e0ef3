"""Draws body runs, a row for each: from above, from the side at both ends of a stroke, and obliquely."""

import argparse
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

SKIN = np.array([0.42, 0.50, 0.58])
LIGHT = np.array([-0.3, 0.75, 0.6])


def draw_view(axes: Any, nodes: Any, triangles: Any, turn: float, tilt: float, wires: bool) -> None:
    """Far triangles are painted first. The angles are in degrees."""
    turn, tilt = np.radians(turn), np.radians(tilt)
    right = np.array([np.cos(turn), np.sin(turn), 0])
    towards = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    corners = (nodes @ np.array([right, np.cross(towards, right), towards]).T)[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    order = [face for face in np.argsort(corners[..., 2].mean(1)) if normals[face, 2] > 0]
    colours = np.clip(SKIN * (0.45 + 0.85 * np.clip(normals[order] @ LIGHT, 0, 1)[:, None]), 0, 1)
    axes.add_collection(PolyCollection(corners[order, :, :2], facecolors=colours, linewidths=0.25,
                                       edgecolors=colours * (0.6 if wires else 1)))
    half = 0.55 * np.ptp(nodes[:, 0])
    axes.set(xlim=(-half, half), ylim=(-0.62 * half, 0.62 * half), aspect="equal")
    axes.axis("off")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, nargs="+")
    parser.add_argument("picture", type=Path)
    arguments = parser.parse_args()
    figure = Figure(figsize=(16, 2.6 * len(arguments.runs)), layout="constrained")
    for run, row in zip(arguments.runs, figure.subplots(len(arguments.runs), 4, squeeze=False)):
        poses = []
        for path in sorted(run.glob("snapshots/*.h5")):
            with h5py.File(path) as snapshot:
                poses.append(snapshot["body/position"][:])
                triangles = snapshot["body/triangles"][:]
        tail = poses[0][:, 0].argmin()
        high, low = (pick(poses, key=lambda pose: pose[tail, 2]) for pick in (max, min))
        views = [(poses[0], 0, 89.9), (high, 0, 0), (low, 0, 0), (high, 35, 22)]
        for axes, (nodes, turn, tilt) in zip(row, views):
            draw_view(axes, nodes, triangles, turn, tilt, wires=False)
    figure.savefig(arguments.picture, dpi=100)


if __name__ == "__main__":
    main()
