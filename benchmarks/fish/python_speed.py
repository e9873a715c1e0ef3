"""What it costs to step the shipped hunt from Python.

The library times its own steps, as it does in the program, so each ratio is taken within one run.
"""

import time
from statistics import median
from typing import Callable

from numpy.typing import ArrayLike

import baitball
from benchmarks.launch import HUNT, print_header, print_row, simulate

KEYS = {"run.duration": 10}
REPEATS = 3


def by_steps(hunt: baitball.Simulation) -> None:
    while not hunt.finished:
        hunt.step()


def gather(fish: baitball.Agents) -> ArrayLike:
    return 0.01 * fish.neighbours.mean(fish.neighbours.offset)


def with_a_rule(hunt: baitball.Simulation) -> None:
    hunt.add_rule("herring", gather, radius=0.8)
    hunt.step(5)


def from_python(drive: Callable[[baitball.Simulation], None]) -> tuple[float, float]:
    """The library's seconds for a step, and the whole time as a multiple of that."""
    with baitball.Simulation(HUNT, KEYS, threads=1) as hunt:
        began = time.perf_counter()
        drive(hunt)
        return hunt.loop_seconds / hunt.steps, (time.perf_counter() - began) / hunt.loop_seconds


def main() -> None:
    print_header("50,000 fish, one thread", "The library's ms per step", "Whole time, as a ratio")
    performance = simulate(HUNT, KEYS).performance
    seconds = performance["loop_seconds"] / performance["steps"]
    print_row(["the program", f"{1e3 * seconds:.3g}", ""])
    ways: dict[str, Callable[[baitball.Simulation], None]] = {
        "`run()`": baitball.Simulation.run, "`step()` in a loop": by_steps,
        "with a rule in Python": with_a_rule}
    for name, drive in ways.items():
        seconds, ratio = map(median, zip(*(from_python(drive) for _ in range(REPEATS))))
        print_row([name, f"{1e3 * seconds:.3g}", f"{ratio:.4g}"])


if __name__ == "__main__":
    main()
