"""Draw a hunt from its run folder: five moments from the side and from above, and its measures."""

import argparse
import csv
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

WHALE_LENGTH = 13
HALF_VIEW = 25
VIEW_DEPTH = 38
PIXEL = 0.4
ROLE_COLOURS = ["#d55e00", "#30343a"]
BUBBLE_COLOUR = "#1d9bd1"


def first_times(folder: Path) -> dict[str, float]:
    with open(folder / "events.csv", newline="") as file:
        return {row["event"]: float(row["time"]) for row in reversed(list(csv.DictReader(file)))}


def moments(events: dict[str, float]) -> list[tuple[str, float]]:
    start, end = events["net_started"], events["attack"]
    return [
        ("approach", start - 2),
        ("herding", start + 0.4 * (end - start)),
        ("net", start + 0.75 * (end - start)),
        ("bait ball", end + 2),
        ("lunge", events["mouth_open"] + 2),
    ]


def snapshot_near(folder: Path, time: float) -> Any:
    def distance(path: Path) -> float:
        with h5py.File(path) as file:
            return abs(float(file.attrs["time"]) - time)

    return h5py.File(min((folder / "snapshots").glob("*.h5"), key=distance))


def draw_bubbles(axes: Axes, bubbles: Any, up: int) -> None:
    centres = bubbles["position"][:]
    if up == 1:
        axes.scatter(centres[:, 0], centres[:, 1], s=9, color=BUBBLE_COLOUR, alpha=0.5, lw=0)
        return
    half = bubbles["height"][:] / 2
    axes.vlines(centres[:, 0], centres[:, 2] - half, centres[:, 2] + half,
                color=BUBBLE_COLOUR, alpha=0.22, lw=1.3)


def draw_whales(axes: Axes, whales: Any, up: int) -> None:
    along = np.linspace(0, 1, 24)
    girth = 1 + 7 * np.sin(np.pi * (0.12 + 0.88 * along[1:]) ** 0.7)
    for head, velocity, role in zip(whales["position"], whales["velocity"], whales["role"]):
        spine = head - np.outer(along, velocity) * WHALE_LENGTH / np.linalg.norm(velocity)
        points = spine[:, [0, up]]
        axes.add_collection(LineCollection(np.stack([points[:-1], points[1:]], axis=1),
                                           linewidths=girth * 0.8, color=ROLE_COLOURS[role],
                                           capstyle="round"))


def draw_view(axes: Axes, snapshot: Any, centre: tuple[float, float], up: int) -> Any:
    fish = np.concatenate([species["position"][:] for species in snapshot["species"].values()])
    across = centre[0] + np.arange(-HALF_VIEW, HALF_VIEW, PIXEL)
    upward = across - centre[0] + centre[1] if up == 1 else np.arange(-VIEW_DEPTH, 2, PIXEL)
    edges: Any = [across, upward]
    counts = np.histogram2d(fish[:, 0], fish[:, up], edges)[0].T
    image = axes.pcolormesh(across, upward, np.where(counts > 0, counts, np.nan) / PIXEL**2,
                            cmap="viridis", norm=LogNorm(5, 1500))
    draw_bubbles(axes, snapshot["bubbles"], up)
    draw_whales(axes, snapshot["whales"], up)
    if up == 2:
        axes.axhline(0, color="#7a8b99", lw=0.8)
    axes.set(xlim=across[[0, -1]], ylim=upward[[0, -1]], aspect="equal")
    return image


def draw_measures(row: Any, metrics: Any, events: dict[str, float]) -> None:
    panels = [
        ("school (m)", ["school.depth", "school.width", "school.height"]),
        ("density (fish/m³)", ["school.density"]),
        ("order", ["school.polarisation", "school.rotation"]),
        ("share inside the net", ["school.share_in_net"]),
        ("fish eaten", ["fish_eaten"]),
    ]
    for axes, (title, names) in zip(row, panels):
        for name in names:
            axes.plot(metrics["time"], metrics[name], label=name.split(".")[-1])
        for event in ("net_started", "attack"):
            axes.axvline(events[event], color="#999999", lw=0.6, ls=":")
        axes.set(title=title, xlabel="time (s)", ylim=(0, None))
        if len(names) > 1:
            axes.set_ylim(top=1.15 * axes.get_ylim()[1])
            axes.legend(frameon=False, fontsize=8, ncol=3, columnspacing=0.8, loc="upper center")


def plot(folder: Path, picture: Path) -> None:
    metrics: Any = np.genfromtxt(folder / "metrics.csv", delimiter=",", names=True, deletechars="")
    events = first_times(folder)
    figure = Figure(figsize=(15, 7.8), layout="constrained")
    grid = figure.subplots(3, 5, height_ratios=[0.8, 1, 0.7])
    for column, (name, time) in enumerate(moments(events)):
        with snapshot_near(folder, time) as snapshot:
            centre = (float(np.interp(time, metrics["time"], metrics["school.x"])),
                      float(np.interp(time, metrics["time"], metrics["school.y"])))
            draw_view(grid[0, column], snapshot, centre, up=2)
            image = draw_view(grid[1, column], snapshot, centre, up=1)
            grid[0, column].set_title(f"{name}, t = {snapshot.attrs['time']:.0f} s")
        grid[1, column].set_xlabel("x (m)")
    grid[0, 0].set_ylabel("from the side: z (m)")
    grid[1, 0].set_ylabel("from above: y (m)")
    figure.colorbar(image, ax=grid[:2], label="fish per m² of view", shrink=0.6, pad=0.01)
    draw_measures(grid[2], metrics, events)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a run that has reached its first lunge")
    parser.add_argument("picture", type=Path, help="the PNG, PDF or SVG file to write")
    arguments = parser.parse_args()
    plot(arguments.folder, arguments.picture)
