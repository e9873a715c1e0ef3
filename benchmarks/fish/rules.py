"""What each optional rule adds to a step of the uniform cube, in turns with the plain cube."""

import tempfile
from pathlib import Path
from statistics import median

from benchmarks.launch import UNIFORM, print_header, print_row, simulate

REPEATS = 3
SHARKS = "[species.shark]\nrules = steering\ncount = 100\nstart = uniform\n"
# Each is appended to the cube's input, whose last section is its species.
OPTIONS = {
    "seek and flee": "seek_target = 0 0 -5\nflee_target = 0 0 -20",
    "a current": "[current]\nvelocity = 0.1 0\ndeep_velocity = 0 0",
    "escapists": "escapist_fraction = 0.3",
    "varied size and speed": "size_variation = 0.01\nspeed_variation = 0.2",
    "Monte Carlo": "combining = monte_carlo",
    "a blind zone": "blind_zone = 1.57",
    "wandering": "wander_weight = 1",
    "zonal rules": "rules = zonal",
    "100 predators, avoided within 4 m": (
        f"{SHARKS}[relation.fear]\nkind = avoid\nof = agent\nto = shark\nradius = 4\n"
        "[relation.meal]\nkind = eat\nof = shark\nto = agent\nradius = 4"),
    "dodging its own kind": "avoidance_radius = 0.3\n[relation.r]\nkind = dodge\nof = agent\n"
                            "to = agent",
    "100 rocks": "avoidance_radius = 0.3\n[obstacle.o]\nshape = rock\ncount = 100\nradius = 0.1",
    "10,000 rocks": "avoidance_radius = 0.3\n[obstacle.o]\nshape = rock\ncount = 10000\n"
                    "radius = 0.1",
}


def seconds(scenario: Path) -> float:
    return float(simulate(scenario, {"run.duration": 0.1}).performance["loop_seconds"])


def main() -> None:
    print_header("With", "Time per step, as a ratio")
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder) / "scenario.ini"
        for name, text in OPTIONS.items():
            cube = UNIFORM.read_text()
            if text.startswith("rules ="):
                cube = cube.replace("rules = steering\n", "")
            scenario.write_text(f"{cube}{text}\n")
            ratios = [seconds(scenario) / seconds(UNIFORM) for _ in range(REPEATS)]
            print_row([name, f"{median(ratios):.2f}"])


if __name__ == "__main__":
    main()
