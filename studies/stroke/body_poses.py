"""Runs the swimming body, and reads back its surface through one stroke."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from benchmarks.launch import PROGRAM, ROOT, launch

Array = NDArray[Any]

CRUISING = ROOT / "inputs" / "right_whale_cruising.ini"
SPRINGS = ROOT / "inputs" / "right_whale.ini"
LENGTH, PERIOD, DENSITY, TAIL_BASE = 15, 5, 1025, 0.87  # of both


@dataclass
class Stroke:
    position: Array  # by phase, node and axis; the last phase is just short of the first
    velocity: Array
    triangles: Array
    results: dict[str, float]


def stroke(scenario: Path, phases: int, keys: Mapping[str, object]) -> Stroke:
    """The number of phases must be a multiple of 4."""
    settings = {"run.duration": PERIOD, "output.snapshot_every": PERIOD / phases,
                "run.dt": PERIOD / phases if scenario == CRUISING else "auto",
                **{f"body.{key}": value for key, value in keys.items()}}
    with tempfile.TemporaryDirectory() as name:
        launch([PROGRAM, "run", scenario, "-o", name,
                *(f"--set={key}={value}" for key, value in settings.items())], 1, 1)
        bodies = []
        for path in sorted(Path(name, "snapshots").iterdir())[:phases]:
            with h5py.File(path) as file:
                bodies.append({field: values[:] for field, values in file["body"].items()})
        return Stroke(np.array([body["position"] for body in bodies]),
                      np.array([body["velocity"] for body in bodies]), bodies[0]["triangles"],
                      json.loads(Path(name, "summary.json").read_text())["results"])


def straight(keys: Mapping[str, object]) -> Array:
    """The nodes at rest."""
    still: dict[str, object] = {**keys, "fluke_amplitude": 1e-12, "fluke_pitch": 0, "swim_speed": 2}
    return np.array(stroke(CRUISING, 4, still).position[0])


def cut(nodes: Array, triangles: Array, axis: int, value: float) -> tuple[Array, Array, Array]:
    """The edges that cross a plane: their two ends, and how far along each the plane is."""
    start, end = triangles.ravel(), np.roll(triangles, 1, 1).ravel()
    crossing = (nodes[start, axis] < value) & (nodes[end, axis] >= value)
    start, end = start[crossing], end[crossing]
    return start, end, (value - nodes[start, axis]) / (nodes[end, axis] - nodes[start, axis])
