"""What a sweep costs beyond its cases: time, memory, and the reading of a million records."""

import argparse
import os
import subprocess
import tempfile
import time
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from launch import PROGRAM, ROOT, launcher_for, print_header, print_row, simulate

KRILL = ROOT / "inputs" / "krill.ini"
REPEATS = 3
COPIES = 10
ONE_STEP: dict[str, object] = {"species.krill.count": 2, "run.duration": 1}


def timed(*words: object, ranks: int = 1) -> tuple[float, float]:
    """Seconds on the clock, and the peak memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen([*launcher_for(ranks, 1), PROGRAM, *map(str, words)],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                               env={**os.environ, "OMP_NUM_THREADS": "1"})
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"baitball {words[0]} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def write_sweep(folder: Path, name: str, cases: int, settings: dict[str, object]) -> list[object]:
    path = folder / f"{name}.ini"
    path.write_text(f'[sweep]\nscenario = "{KRILL}"\ndesign = sobol\nsamples = {cases}\n[vary]\n'
                    "species.krill.escapist_weight = 0.74 .. 0.76\n[goal]\nkrill.following = max\n"
                    "[set]\n" + "".join(f"{key} = {value}\n" for key, value in settings.items()))
    return ["sweep", path, "-o", folder / name]


def overhead(folder: Path) -> None:
    """All that a sweep does outside the steps counts, its start and its tables too. Cases differ
    in their stepping time, so the steps' share is taken from a second sweep that takes none."""
    cases = 150
    steps = round(0.1 * 1000 / simulate(KRILL, {"run.duration": 1000}).performance["loop_seconds"])
    rounds = []
    for i in range(REPEATS):
        rounds.append([timed(*write_sweep(folder, f"{i}_{duration}_{ranks}", cases,
                                          {"run.duration": duration}), ranks=ranks)[0]
                       for duration, ranks in ((0, 1), (steps, 1), (steps, 2))])
    print_header("Seconds per case", "Overhead", "Two ranks over one")
    print_row([f"{median(one for _, one, _ in rounds) / cases:.3f}",
               f"{median(empty / one for empty, one, _ in rounds):.1%}",
               f"{median(one / two for _, one, two in rounds):.2f}"])


def copy_records(records: Path, copies: int) -> None:
    """Repeats every ended case under further numbers, which spares the running of them."""
    log = next(records.glob("*.log"))
    rows = [line.split(b"\t")[1:] for line in log.read_bytes().splitlines()]
    cases = sum(kind == b"end" for kind, *_ in rows)
    with log.open("ab") as stream:
        for copy in range(1, copies):
            for kind, number, *rest in rows:
                if kind in (b"risk", b"end"):
                    line = b"\t".join([b"", kind, b"%d" % (int(number) + copy * cases), *rest])
                    stream.write(b"%08x%s\n" % (zlib.crc32(line), line))


def reading_cells(command: list[object], output: Path) -> list[str]:
    stored = sum(path.stat().st_size for path in (output / "records").iterdir())
    continuing, memory = timed(*command)
    return [f"{stored / 1e6:.1f}", f"{timed('status', output)[0]:.1f}", f"{continuing:.1f}",
            f"{memory:.1f}"]


def size(folder: Path) -> None:
    print_header("Cases", "Running, s", "Peak MB", "Records, MB", "status, s", "Continuing, s",
                 "Peak MB")
    for cases in (1_000, 100_000):
        output = folder / str(cases)
        command = write_sweep(folder, output.name, cases, ONE_STEP)
        seconds, memory = timed(*command)
        print_row([cases, f"{seconds:.1f}", f"{memory:.1f}", *reading_cells(command, output)])
    # In a process of its own, since a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(copy_records, output / "records", COPIES).result()
    command = write_sweep(folder, output.name, COPIES * cases, ONE_STEP)
    print_row([f"{COPIES * cases}, as copies", "", "", *reading_cells(command, output)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="?", choices=("overhead", "size"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if options.parts != "size":
            overhead(Path(name))
        if options.parts != "overhead":
            size(Path(name))


if __name__ == "__main__":
    main()
