"""The share of a step that a rank's threads cannot divide, and how often they must all meet."""

import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from benchmarks.launch import (HUNT, PROGRAM, ROOT, UNIFORM, launch, print_header, print_row,
                               read_summary)
from benchmarks.scaling.scaling_cases import CASES, NO_OUTPUT, uniform

Settings = Mapping[str, object]

FIRST_MINUTE: Settings = {"run.duration": 60}
MILLION: Settings = {**uniform(1e6 / 256_000), "run.duration": 0.2}


@dataclass
class Threading:
    serial_share: float
    barriers: float  # in a step


def measure(scenario: Path, settings: Settings) -> Threading:
    """Over the middle of a run, which leaves out its start and its end."""
    with tempfile.TemporaryDirectory() as name:
        probe = Path(name) / "probe.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", probe,
                        ROOT / "benchmarks/scaling/serial_probe.c"], check=True)
        options = [f"--set={key}={value}" for key, value in {**settings, **NO_OUTPUT}.items()]
        text = launch(["env", f"LD_PRELOAD={probe}", PROGRAM, "run", scenario, "-o", f"{name}/run",
                       *options], 1, 2)
        steps = read_summary(Path(name) / "run")["performance"]["steps"]
    regions = [[float(word) for word in line.split()[1:]] for line in text.splitlines()
               if line.startswith("region ")]
    if not regions:
        raise SystemExit("The probe saw no parallel region; it needs a program built by GCC.")
    serial, parallel, _ = map(sum, zip(*regions[len(regions) // 3:-len(regions) // 4]))
    return Threading(serial / (serial + parallel), sum(region[2] for region in regions) / steps)


def main() -> None:
    print_header("One rank", "Serial share", "Barriers per step")
    for name, scenario, settings in (
            ("a million fish", UNIFORM, MILLION),
            ("the first minute of the hunt", HUNT, FIRST_MINUTE),
            ("128 x 128 x 32 densities", CASES["kinetic"].scenario, CASES["kinetic"].settings(1))):
        found = measure(scenario, settings)
        print_row([name, f"{found.serial_share:.2%}", f"{found.barriers:.0f}"])


if __name__ == "__main__":
    main()
