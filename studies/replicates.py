"""For the studies that follow animals through a run's snapshots, and average over seeds."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from pathlib import Path
from statistics import stdev
from typing import Any

import h5py
import numpy as np

from benchmarks.launch import PROGRAM, launch

STUDENT = {3: 4.3, 6: 2.57, 8: 2.36, 16: 2.13, 32: 2.04, 64: 2.0}  # at 97.5%, by the count of seeds


@dataclass
class Animals:
    """Arrays, in the order of the ids."""
    id: Any
    position: Any
    heading: Any

    def only(self, ids: Any) -> Animals:
        kept = np.isin(self.id, ids)
        return Animals(self.id[kept], self.position[kept], self.heading[kept])


@dataclass
class Frame:
    time: float
    species: dict[str, Animals]


def read_animals(group: Any) -> Animals:
    ids, position, velocity = (group[name][:] for name in ("id", "position", "velocity"))
    heading = velocity / np.maximum(np.linalg.norm(velocity, axis=1, keepdims=True), 1e-30)
    order = np.argsort(ids)
    return Animals(ids[order], position[order], heading[order])


def read_frame(path: Path) -> Frame:
    with h5py.File(path) as file:
        return Frame(float(file.attrs["time"]),
                     {name: read_animals(group) for name, group in file["species"].items()})


def snapshots(scenario: Path,
              settings: Mapping[str, object]) -> tuple[list[Frame], dict[str, float]]:
    """Runs the scenario. Its results come second."""
    with tempfile.TemporaryDirectory() as name:
        launch([PROGRAM, "run", scenario, "-o", name,
                *(f"--set={key}={value}" for key, value in settings.items())], 1, 1)
        return ([read_frame(path) for path in sorted(Path(name).glob("snapshots/*.h5"))],
                json.loads(Path(name, "summary.json").read_text())["results"])


def half_interval(values: Sequence[float]) -> float:
    """Half the width of Student's 95% interval for their mean."""
    return STUDENT[len(values)] * stdev(map(float, values)) / sqrt(len(values))


def mean_and_interval(values: Sequence[float], decimals: int = 2) -> str:
    return f"{np.mean(values):.{decimals}f} ± {half_interval(values):.{decimals}f}"
