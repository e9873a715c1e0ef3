"""Runs the program for the benchmarks and the studies, and prints their tables."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("BAITBALL", ROOT / "build" / "baitball"))
UNIFORM = ROOT / "benchmarks/uniform.ini"
HUNT = ROOT / "inputs" / "bubble_net.ini"


@dataclass
class Outcome:
    summary: dict[str, Any]
    tables: dict[str, list[dict[str, str]]]
    wall_seconds: float

    @property
    def performance(self) -> Any:
        return self.summary["performance"]

    @property
    def agent_steps_per_second(self) -> float:
        return float(self.performance["agent_steps"] / self.performance["loop_seconds"])


def launcher_for(ranks: int, threads: int) -> list[str]:
    if "SLURM_JOB_ID" in os.environ:
        per_node = int(os.environ.get("SLURM_NTASKS", 1)) // int(os.environ["SLURM_JOB_NUM_NODES"])
        return ["srun", "--exact", f"--nodes={-(-ranks // max(per_node, 1))}", f"--ntasks={ranks}",
                f"--cpus-per-task={threads}"]
    binding = ["--map-by", f"slot:PE={threads}"] if threads > 1 else []
    return ["mpirun", "-n", str(ranks), *binding] if ranks > 1 else []


def environment_for(threads: int) -> dict[str, str]:
    return {**os.environ, "OMP_NUM_THREADS": str(threads)}


def launch(command: Sequence[str | Path], ranks: int, threads: int) -> str:
    launcher = launcher_for(ranks, threads)
    done = subprocess.run([*launcher, *command], capture_output=True, text=True,
                          env=environment_for(threads))
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def read_summary(folder: Path) -> Any:
    return json.loads((folder / "summary.json").read_text())


def simulate(scenario: Path, settings: Mapping[str, object], ranks: int = 1,
             threads: int = 1, plugins: Sequence[Path] = (), program: Path = PROGRAM) -> Outcome:
    options = [*(f"--set={key}={value}" for key, value in settings.items()),
               *(f"--plugin={path}" for path in plugins)]
    # The nodes of a job share the folder that it was submitted from, but not their /tmp.
    with tempfile.TemporaryDirectory(dir="." if "SLURM_JOB_ID" in os.environ else None) as name:
        folder = Path(name)
        began = time.perf_counter()
        launch([program, "run", scenario, "-o", folder, *options], ranks, threads)
        wall_seconds = time.perf_counter() - began
        tables = {path.stem: list(csv.DictReader(path.read_text().splitlines()))
                  for path in folder.glob("*.csv")}
        return Outcome(read_summary(folder), tables, wall_seconds)


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(names)
    print("|---" * len(names) + "|")
