"""Draws kinetic runs at six times each.

The first density is in colour with arrows for its flux, and the others are red outlines at half
their peak.
"""

import argparse
import configparser
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

FRAMES = 6
ARROWS = 16


def draw_frame(axes: Axes, densities: list[Any], size: list[float], slowest: float = 1e-6) -> None:
    """Arrows are scaled to the strongest flux, and left out below `slowest` times the peak."""
    rho, flux = densities[0]["rho"][:], densities[0]["flux"][:]
    y, x = (length * (np.arange(n) / n - 0.5) for length, n in zip(size[::-1], rho.shape))
    axes.pcolormesh(x, y, rho, cmap="viridis", vmin=0, shading="gouraud")
    every = slice(None, None, max(len(x) // ARROWS, 1))
    strongest = np.hypot(flux[..., 0], flux[..., 1]).max()
    if strongest > slowest * rho.max():
        axes.quiver(x[every], y[every], flux[every, every, 0], flux[every, every, 1], color="white",
                    scale=10 * strongest, minlength=0, width=0.006)
    for other in (density["rho"][:] for density in densities[1:]):
        if other.min() < other.max() / 2:
            axes.contour(x, y, other, [other.max() / 2], colors="#ff5030", linewidths=1.2)
    axes.text(0.03, 0.03, f"peak {rho.max():.3g}", color="white", size=8, transform=axes.transAxes)
    axes.set(aspect="equal", xticks=[], yticks=[])


def draw_run(row: Any, folder: Path) -> None:
    scenario = configparser.ConfigParser(interpolation=None)
    scenario.read(folder / "input.ini")
    size = [float(length) for length in scenario["ocean"]["size"].split()]
    groups = [name.replace(".", "/") for name in scenario if name.startswith("density.")]
    paths = sorted((folder / "snapshots").glob("*.h5"))
    for axes, index in zip(row, np.linspace(0, len(paths) - 1, FRAMES)):
        with h5py.File(paths[round(index)]) as snapshot:
            draw_frame(axes, [snapshot[group] for group in groups], size)
            axes.set_title(f"t = {snapshot.attrs['time']:.3g}", size=9)
    row[0].set_ylabel(folder.name.replace("_", " "), size=8)


def plot(folders: list[Path], picture: Path) -> None:
    figure = Figure(figsize=(1.9 * FRAMES, 2 * len(folders)), layout="constrained")
    for row, folder in zip(figure.subplots(len(folders), FRAMES, squeeze=False), folders):
        draw_run(row, folder)
    figure.savefig(picture, dpi=80)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("picture", type=Path, help="the PNG, PDF or SVG file to write")
    arguments = parser.parse_args()
    plot(arguments.folders, arguments.picture)
