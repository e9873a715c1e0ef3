"""Runs the inputs of inputs/kinetic at other masses and on other grids, and keeps the results."""

from __future__ import annotations

import configparser
import hashlib
import json
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np

from benchmarks.launch import PROGRAM, ROOT, environment_for
from studies.thesis.kinetic_measures import Frame, Lump

INPUTS = ROOT / "inputs" / "kinetic"
Settings = Mapping[str, object]


class Schedule(NamedTuple):
    """How long an input is judged for, how often, and on what coarse grid."""

    duration: float
    interval: float
    cells: int = 32
    headings: int = 16


# By the start of an input's name; the first match counts. Few headings leave rays round a source,
# which would hide the faint flow round food.
SCHEDULES = {
    "4.1.1": Schedule(150, 0.5, 24, 12), "4.1.3": Schedule(90, 1),
    "4.1.2_collision_": Schedule(2.5, 0.1, 32, 32),
    "4.2.1_food": Schedule(50, 1, 24, 20), "4.2.1": Schedule(50, 1, 24, 12),
    "4.2.3": Schedule(8, 0.1), "4.3.1_head_on_turn": Schedule(4, 0.05), "4.3": Schedule(1.8, 0.05),
    "4.4.1": Schedule(35, 0.2, 24, 12), "4.4.2": Schedule(3, 0.05), "4.4.4": Schedule(10, 0.2),
    "4.4.5": Schedule(60, 0.2, 24, 12), "../mill": Schedule(10, 0.5), "4": Schedule(2.5, 0.05),
    "fountain": Schedule(3.2, 0.05, 48), "aligned": Schedule(8, 0.2, 24),
    "competing": Schedule(6, 0.2),
}
# Beyond this share of a density in the highest wave numbers, a run is not judged.
MOST_HIGH_MODES = 0.1


class Unresolved(Exception):
    """A density has condensed below what the grid resolves."""


class KineticRun:
    """The measures of metrics.csv, and each density's rho and flux, all at the same times."""

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        self.arrays = arrays
        self.time = arrays["time"]

    def __getitem__(self, name: str) -> Any:
        """Without a density's name it is the prey's."""
        return self.arrays[name if name in self.arrays else f"prey.{name}"]

    @property
    def resolved(self) -> bool:
        return not self["diverged"] and all(np.median(self[name]) <= MOST_HIGH_MODES
                                            for name in self.arrays if name.endswith(".high_modes"))

    def frames(self, density: str = "prey") -> list[Frame]:
        return [Frame(rho, flux, float(self["size"]))
                for rho, flux in zip(self[f"{density}.rho"], self[f"{density}.flux"])]

    @cached_property
    def lumps(self) -> list[list[Lump]]:
        return [frame.lumps() for frame in self.frames()]

    def path(self, density: str = "prey") -> Any:
        """Its centre over time, unwrapped, as complex numbers."""
        x, y = (np.unwrap(self[f"{density}.centre_{axis}"], period=self["size"]) for axis in "xy")
        return x + 1j * y


def read_input(path: Path) -> configparser.ConfigParser:
    scenario = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=";")
    scenario.read_string(path.read_text())
    return scenario


def read_folder(folder: Path) -> dict[str, Any]:
    table: Any = np.genfromtxt(folder / "metrics.csv", delimiter=",", names=True, deletechars="")
    arrays: dict[str, Any] = {name: table[name] for name in table.dtype.names or ()}
    for path in sorted((folder / "snapshots").glob("*.h5")):
        with h5py.File(path) as snapshot:
            for name, density in snapshot["density"].items():
                flux = density["flux"][:] @ [1, 1j, 0]
                arrays.setdefault(f"{name}.rho", []).append(density["rho"][:].astype(np.float32))
                arrays.setdefault(f"{name}.flux", []).append(flux.astype(np.complex64))
    arrays["size"] = float(read_input(folder / "input.ini")["ocean"]["size"].split()[0])
    return arrays


def simulate_to(stored: Path, scenario: Path, settings: Settings) -> None:
    stored.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=stored.parent) as name:
        folder = Path(name)
        done = subprocess.run([PROGRAM, "run", scenario, "-o", folder,
                               *(f"--set={key}={value}" for key, value in settings.items())],
                              capture_output=True, text=True, env=environment_for(threads=1))
        diverged = "diverged" in done.stderr
        if done.returncode != 0 and not diverged:
            raise SystemExit(f"{scenario} failed:\n{done.stderr}")
        np.savez(folder / "run.npz", diverged=diverged, **read_folder(folder))
        (folder / "run.npz").replace(stored)


@lru_cache(maxsize=16)
def load(stored: Path) -> KineticRun:
    with np.load(stored) as arrays:
        return KineticRun(dict(arrays))


def stored_run(store: Path, path: Path, settings: Settings) -> KineticRun:
    """Each is made once, and kept under a digest of its keys."""
    scenario = read_input(path)
    keys = {f"{title}.{key}": value for title in scenario for key, value in scenario[title].items()}
    digest = hashlib.sha256(json.dumps({**keys, **settings}, sort_keys=True).encode()).hexdigest()
    stored = store / f"{digest[:16]}.npz"
    if not stored.exists():
        simulate_to(stored, path, settings)
    return load(stored)


@dataclass(frozen=True)
class Trial:
    """One way of running any input. `prey` and `predators` multiply its masses."""

    store: Path
    fine: bool = False
    prey: float = 1
    predators: float = 1
    seed: int = 1
    law: str = "sine"
    changes: Settings = field(default_factory=dict)

    def changed(self, changes: Settings) -> Trial:
        """A key that starts with `*.` is set in every interaction."""
        return replace(self, changes={**self.changes, **changes})

    def numerics(self, name: str) -> dict[str, object]:
        schedule = next(each for start, each in SCHEDULES.items() if name.startswith(start))
        return {"run.duration": schedule.duration, "run.dt": 0.1,
                "output.snapshot_every": schedule.interval,
                "output.metrics_every": schedule.interval, "output.checkpoint_at_end": "off",
                "kinetic.cells": schedule.cells, "kinetic.headings": schedule.headings,
                "kinetic.tolerance": 1e-3 if self.fine else 1e-2}

    def settings(self, name: str, scenario: configparser.ConfigParser) -> dict[str, object]:
        settings = self.numerics(name)
        changes = {**self.changes, **({} if self.law == "sine" else {"*.turning_law": self.law})}
        for title in scenario.sections():
            section = scenario[title]
            if "mass" in section:
                density = section.get("of", "prey") if "group." in title else title.split(".")[1]
                factor = self.prey if density == "prey" else self.predators
                settings[f"{title}.mass"] = float(section["mass"]) * factor
            if section.get("start") == "random":  # the same field on either grid
                settings.update({"run.seed": self.seed, f"{title}.start_grain": 0.5})
            if "kind" in section:
                settings.update({title + key[1:]: value for key, value in changes.items()
                                 if key.startswith("*.")})
        return {**settings, **{key: value for key, value in changes.items() if key[0] != "*"}}

    def run(self, name: str) -> KineticRun:
        """What the coarse grid does not resolve is tried again on one that is a third finer."""
        path = INPUTS / f"{name}.ini"
        settings = self.settings(name, read_input(path))
        for refinement in (3 / 2,) if self.fine else (1, 4 / 3):
            grid = {key: 2 * int(int(str(settings[key])) * refinement / 2)
                    for key in ("kinetic.cells", "kinetic.headings")}
            run = stored_run(self.store, path, {**settings, **grid})
            if run.resolved:
                return run
        raise Unresolved(name)
