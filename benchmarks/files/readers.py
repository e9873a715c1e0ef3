"""Time and memory for `check` and `import` to read large tables and meshes, at two sizes."""

from __future__ import annotations

import math
import os
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.launch import PROGRAM, print_header, print_row

FISH = "[ocean]\nsize = 99 99\n[species.a]\n"


def starts(rows: int) -> Iterator[str]:
    yield "x,y,vx,vy\n"
    for _ in range(rows):
        yield ",".join(f"{random.random():.4f}" for _ in range(4)) + "\n"


def tracks(rows: int) -> Iterator[str]:
    yield "id,frame,x (cm),y (cm)\n"
    for row in range(rows):
        yield f"fish{row % 50},{row // 50},{random.random():.4f},{random.random():.4f}\n"


def design(rows: int) -> Iterator[str]:
    yield "# species.a.size species.a.max_speed\n"
    for _ in range(rows):
        yield f"{random.random():.18e} {1 + random.random():.18e}\n"


def spindle(nodes: int) -> Iterator[str]:
    side = math.isqrt(nodes)
    for ring in range(side):
        along = ring / (side - 1)
        radius = math.sin(math.pi * along)
        for angle in (2 * math.pi * k / side for k in range(side)):
            yield f"v {10 * along:f} {radius * math.cos(angle):f} {radius * math.sin(angle):f}\n"
    for first in range(1, side * (side - 1), side):
        for a, b in ((first + k, first + (k + 1) % side) for k in range(side)):
            yield f"f {a} {b} {b + side} {a + side}\n"


TRIALS: list[tuple[str, str, Callable[[int], Iterator[str]], int, str]] = [
    ("rows of a start file", "a.csv", starts, 100_000, FISH + "start_file = a.csv"),
    ("rows of tracks", "a.csv", tracks, 100_000, FISH + "start_file = a.csv"),
    ("rows of tracks, imported", "a.csv", tracks, 100_000, ""),
    ("rows of a design", "a.csv", design, 100_000,
     "[sweep]\nscenario = fish.ini\ndesign = table\ntable = a.csv"),
    ("nodes of an OBJ of quads", "a.obj", spindle, 40_000,
     "[run]\nmodel = body\n[body]\nmesh = a.obj")]


def cost_of(*arguments: str | Path) -> tuple[float, float]:
    """Seconds of the processor, and megabytes."""
    child = subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.DEVNULL,
                             stderr=subprocess.PIPE, text=True)
    messages = child.stderr.read() if child.stderr else ""
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        raise SystemExit(messages)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def main() -> None:
    random.seed(1)
    print_header("Input", "Size", "Seconds", "MB", "At ten times: seconds", "MB")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "fish.ini").write_text(FISH)
        for title, file, lines, size, text in TRIALS:
            (folder / "input.ini").write_text(text)
            cells = [title, f"{size:,}"]
            for factor in (1, 10):
                with open(folder / file, "w") as stream:
                    stream.writelines(lines(factor * size))
                seconds, megabytes = (cost_of("check", folder / "input.ini") if text else cost_of(
                    "import", folder / file, "--fps=25", "-o", folder / "out", "--overwrite"))
                cells += [f"{seconds:.2f}", f"{megabytes:.0f}"]
            print_row(cells)


if __name__ == "__main__":
    main()
