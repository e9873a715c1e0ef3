"""The three problems of the scaling benchmarks, at any multiple of their base size."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.launch import HUNT, ROOT, UNIFORM, Outcome

NO_OUTPUT = {"output.metrics_every": 0, "output.snapshot_every": 0,
             "output.checkpoint_at_end": "off"}
DENSITY = 256_000 / 26.92**3  # of the uniform cube, per m3


@dataclass
class Case:
    scenario: Path
    grown: Callable[[float], dict[str, object]]
    work: Callable[[Outcome, float], float]

    def settings(self, size: float) -> dict[str, object]:
        return {**NO_OUTPUT, **self.grown(size)}


def lengths(*values: float) -> str:
    return " ".join(f"{value:.6g}" for value in values)


def uniform(size: float) -> dict[str, object]:
    side = 26.92 * size ** (1 / 3)
    return {"species.agent.count": round(256_000 * size), "ocean.size": lengths(side, side, side)}


def hunt(size: float) -> dict[str, object]:
    """The pod's net suits a school of one width, so a larger ocean holds a longer school."""
    radius = 12.94 * min(size, 1) ** (1 / 3)
    return {"species.herring.count": round(50_000 * size),
            "species.herring.start_radius": lengths(radius, radius * max(size, 1), radius),
            "ocean.size": lengths(400, 400 * max(size, 1), 60), "run.duration": 130}


def kinetic(size: float) -> dict[str, object]:
    """The start is rough enough to need the grid."""
    rows = max(8 * round(16 * size), 8)
    return {"kinetic.cells": f"128 {rows}", "ocean.size": lengths(16, 16 * max(size, 1)),
            "density.prey.start_grain": 0.5, "density.predator.start_grain": 0.5,
            "kinetic.adaptive": "off", "run.dt": 0.002, "run.duration": 0.02}


def fish_work(outcome: Outcome, _: float) -> float:
    """In neighbours looked at, since a longer school is packed less tightly by the same pod."""
    return float(outcome.performance["work"]["mean"] * outcome.summary["provenance"]["ranks"])


def right_hand_sides(outcome: Outcome, size: float) -> float:
    return float(outcome.performance["rhs_evaluations"]) * max(round(16 * size), 1)


CASES = {
    "uniform": Case(UNIFORM, uniform, fish_work),
    "hunt": Case(HUNT, hunt, fish_work),
    "kinetic": Case(ROOT / "inputs" / "kinetic" / "4.4.1_splitting.ini", kinetic, right_hand_sides),
}
