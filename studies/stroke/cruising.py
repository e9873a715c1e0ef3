"""The swimming body's two strokes side by side, and what decides the speed that one sustains."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from benchmarks.launch import print_header, print_row, simulate
from studies.stroke.body_poses import CRUISING, LENGTH, PERIOD, SPRINGS, straight, stroke

COARSE = {"nodes": 1500}
CHANGES: list[dict[str, float]] = [
    {}, {"wing_panels": 16, "nodes": 44000}, {"drag_coefficient": 0.01}, {"frequency": 0.1},
    {"fluke_amplitude": 0.15}, {"fluke_pitch": 0.4}, {"fluke_pitch": 0.6}, {"fluke_lag": 0.7},
    {"fluke_lag": 1.3}, {"span_flexibility": 0, "chord_flexibility": 0}]


def results(scenario: Path, keys: dict[str, float | str]) -> dict[str, float]:
    """Of one stroke."""
    settings: dict[str, object] = {
        "run.duration": 1 / float(keys.get("frequency", 1 / PERIOD)),
        "output.snapshot_every": 0, "output.metrics_every": 0,
        **{f"body.{key}": value for key, value in keys.items()}}
    return dict(simulate(scenario, settings).summary["results"])


def sharpest_change(scenario: Path, phases: int) -> float:
    velocity = stroke(scenario, phases, COARSE).velocity
    return float(np.linalg.norm(np.diff(velocity, axis=0), axis=-1).max() * phases / PERIOD)


def print_motion() -> None:
    print_header("Stroke", "Trunk's travel at 0.4 lengths", "Acceleration over 0.125 s, m/s2",
                 "Over 0.025 s", "Change of volume", "Strain", "Flipped")
    trunk = np.abs(straight({})[:, 0] / LENGTH - 0.1) < 0.02
    for name, scenario in (("springs", SPRINGS), ("cruising", CRUISING)):
        run = stroke(scenario, 20, {})
        print_row([name, f"{np.ptp(run.position[:, trunk, 2].mean(1)) / LENGTH:.2%}",
                   *(f"{sharpest_change(scenario, phases):.3g}" for phases in (40, 200)),
                   *(f"{run.results[key]:.2g}" for key in
                     ("largest_volume_change", "largest_strain", "flipped_triangles"))])


def print_strokes() -> None:
    print_header("Stroke", "Thrust at 2 m/s, kN", "Power, kW", "Drag, kN", "Angle of attack",
                 "Sustains, m/s")
    for name, scenario in (("springs", SPRINGS), ("cruising", CRUISING)):
        found = results(scenario, {"swim_speed": 2})
        print_row([name, *(f"{found[key] / 1000:.1f}" for key in ("thrust", "power")),
                   f"{found['drag'] / 1000:.2f}", f"{np.degrees(found['attack_angle']):.0f}°",
                   f"{found['sustained_speed']:.2f}"])


def print_changes() -> None:
    print_header("Change", "Sustains, m/s", "Thrust, kN", "Power, kW", "Trunk's travel",
                 "Trunk's phase", "Snout's travel", "Snout's phase")
    for change in CHANGES:
        found = results(CRUISING, {**change})
        print_row([", ".join(f"`{key} = {value}`" for key, value in change.items()) or "none",
                   f"{found['sustained_speed']:.2f}", f"{found['thrust'] / 1000:.2f}",
                   f"{found['power'] / 1000:.2f}",
                   *(cell for mark in ("trunk", "snout")
                     for cell in (f"{found[f'{mark}.amplitude']:.1%}",
                                  f"{np.degrees(found[f'{mark}.phase']):.0f}°"))])


def main() -> None:
    print_motion()
    print_strokes()
    print_changes()


if __name__ == "__main__":
    main()
