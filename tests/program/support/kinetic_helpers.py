"""Scenarios and start files for the tests of the kinetic model."""

import h5py
import numpy as np

from harness import ROOT

SPLITTING = ROOT / "inputs" / "kinetic" / "4.4.1_splitting.ini"
FLOCK = ("[interaction.gather]\nkind = attraction\nof = a\nstrength = 5\nturning = 0.75\n"
         "[interaction.align]\nkind = alignment\nof = a\nstrength = 5\nturning = 0.75\n"
         "blind_zone = 1.57\n")


def scenario(cells=16, headings=16, duration=0.2, size="4 4", more="", **density):
    keys = "".join(f"{key} = {value}\n" for key, value in density.items())
    return (f"[run]\nmodel = kinetic\nduration = {duration}\n[output]\nsnapshot_every = 0\n"
            f"metrics_every = 0\n[ocean]\nsize = {size}\n[kinetic]\ncells = {cells}\n"
            f"headings = {headings}\n[density.a]\n{keys}{more}")


def grid(nx, ny, headings, lx=4, ly=4):
    """x, y and heading, each with the shape of u."""
    y, x, phi = np.meshgrid(*(length * (np.arange(n) / n - 0.5) for n, length in
                              ((ny, ly), (nx, lx), (headings, 2 * np.pi))), indexing="ij")
    return x, y, phi


def write_start(workspace, **densities):
    path = workspace.folder / "start.h5"
    with h5py.File(path, "w") as file:
        for name, u in densities.items():
            file[f"density/{name}/u"] = u
    return path


def u_of(run, index=-1, name="a"):
    return run.read(f"density/{name}", index)["u"]
