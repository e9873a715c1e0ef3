"""Draws the evidence for the verdicts, from the runs that thesis.py keeps."""

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from studies.thesis.kinetic_run import KineticRun, Trial
from studies.thesis.plot_densities import FRAMES, draw_frame
from studies.thesis.thesis_claims import LOPSIDED, NO_HUNT, mean_density

Strip = tuple[str, KineticRun, Iterable[float]]


def draw_strips(figure: Any, strips: Sequence[Strip]) -> None:
    for row, (title, run, times) in zip(figure.subplots(len(strips), FRAMES), strips):
        names = ["prey", *(name for name in ("predator", "rival") if f"{name}.rho" in run.arrays)]
        for axes, time in zip(row, times):
            index = np.abs(run.time - time).argmin()
            flux = run["flux"][index]
            draw_frame(axes, [{"rho": run[f"{name}.rho"][index],
                               "flux": np.stack([flux.real, flux.imag], -1)} for name in names],
                       [float(run["size"])] * 2, slowest=0.01)
            axes.set_title(f"t = {run.time[index]:.3g}", size=9)
        row[0].set_ylabel(title, size=9)


def draw_oval(axes: Any, trial: Trial) -> None:
    for factor in (0.75, 1, 1.5, 2):
        run = replace(trial, prey=factor).run("4.1.1_oval_swarm")
        speeds = [frame.radial_flow(centre, 2)[1]
                  for frame, centre in zip(run.frames(), run.path())]
        axes.semilogy(run.time, speeds, label=f"mass {run['mass'][0]:.0f}")
    axes.set(title="4.1.1: the flow dies away", xlabel="t", ylabel="speed in and out")


def draw_doubling(axes: Any, trial: Trial) -> None:
    light, heavy = (trial.run(f"4.1.3_cluster{end}") for end in ("", "_doubled"))
    late = light.time >= 20
    axes.plot(light.time[late], (heavy["peak"] / light["peak"])[late], label="peak")
    axes.plot(light.time[late], mean_density(heavy)[late] / mean_density(light)[late], label="mean")
    axes.axhline(2, color="grey", linestyle=":")
    axes.set(title="4.1.3: twice the mass", xlabel="t", ylabel="ratio of densities")


def draw_dispersal(axes: Any, trial: Trial) -> None:
    for label, each in (("predators of mass 10", trial), ("160", replace(trial, predators=16)),
                        ("none", trial.changed(NO_HUNT))):
        run = each.run("4.4.2_dispersal")
        axes.semilogy(run.time, run["peak"], label=label)
    axes.set(title="4.4.2: it disperses anyway", xlabel="t", ylabel="peak of the prey")


def evidence(trial: Trial) -> Figure:
    strips: list[Strip] = [
        ("4.1.1", trial.run("4.1.1_oval_swarm"), (12, 15, 18, 24, 50, 150)),
        ("4.1.4", trial.run("4.1.4_milling"), np.linspace(0, 1.25, FRAMES)),
        ("4.3.3, no blind zone", trial.run("4.3.3_chased_blind_none"),
         np.linspace(0, 1.25, FRAMES)),
        ("4.4.2, no predator", trial.changed(NO_HUNT).run("4.4.2_dispersal"),
         np.linspace(0, 1.5, FRAMES)),
        ("4.4.5, random start", trial.run("4.4.5_double_split"), np.linspace(55, 58, FRAMES)),
        ("4.4.5, pincer", trial.changed(LOPSIDED).run("4.4.5_double_split_pincer"),
         np.linspace(55.2, 57.2, FRAMES))]
    figure = Figure(figsize=(11, 3 + 2 * len(strips)), layout="constrained")
    curves, frames = figure.subfigures(2, height_ratios=[3, 2 * len(strips)])
    for axes, draw in zip(curves.subplots(1, 3), (draw_oval, draw_doubling, draw_dispersal)):
        draw(axes, trial)
        axes.legend(fontsize=8)
    draw_strips(frames, strips)
    return figure


def wishes(trial: Trial) -> Figure:
    figure = Figure(figsize=(11, 6), layout="constrained")
    draw_strips(figure, [
        (name.replace("_", " "), trial.run(name), times) for name, times in (
            ("fountain", (0, 0.9, 1.4, 2, 2.5, 3.2)), ("aligned_predators", (0, 1, 2, 4, 6, 8)),
            ("competing_predator", (0, 0.4, 1, 2, 4, 6)))])
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", dest="folder", type=Path, default=Path("runs/thesis"))
    folder = parser.parse_args().folder
    for drawing in (evidence, wishes):
        drawing(Trial(folder / "stored_runs")).savefig(folder / f"thesis_{drawing.__name__}.png",
                                                       dpi=80)
