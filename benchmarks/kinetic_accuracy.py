"""The kinetic model's time to a solution, and that solution's error, by the tolerance."""

import json
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from launch import PROGRAM, ROOT, launch, print_header, print_row

CASES = {"4.4.1_splitting": 1.5, "4.3.1_head_on_split": 1.2}  # and their durations
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5)


def solve(name: str, tolerance: float) -> tuple[Any, Any]:
    """The prey at the end, and what it cost."""
    with tempfile.TemporaryDirectory() as folder:
        launch([PROGRAM, "run", ROOT / "inputs" / "kinetic" / f"{name}.ini", "-o", folder,
                f"--set=run.duration={CASES[name]}", f"--set=kinetic.tolerance={tolerance}",
                "--set=run.dt=1", "--set=output.snapshot_every=0", "--set=output.metrics_every=0"],
               1, 1)
        with h5py.File(Path(folder) / "snapshots" / "000001.h5") as snapshot:
            return (snapshot["density/prey/u"][:],
                    json.loads((Path(folder) / "summary.json").read_text())["performance"])


def main() -> None:
    print_header("Input", "Tolerance", "Error", "Right-hand sides", "Rejected steps", "Seconds")
    for name in CASES:
        exact, _ = solve(name, 1e-7)
        for tolerance in TOLERANCES:
            u, cost = solve(name, tolerance)
            print_row([name, f"{tolerance:.0e}",
                       f"{np.linalg.norm(u - exact) / np.linalg.norm(exact):.1e}",
                       cost["rhs_evaluations"], cost["rejected_steps"],
                       f"{cost['loop_seconds']:.2f}"])


if __name__ == "__main__":
    main()
