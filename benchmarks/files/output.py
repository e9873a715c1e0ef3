"""What a checkpoint costs: its time beside a plain write, and each rank's calls at 64 ranks."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from benchmarks.fish.size import DENSITY
from benchmarks.launch import (PROGRAM, ROOT, UNIFORM, environment_for, launch, print_header,
                               print_row)
from benchmarks.launch import read_summary

MEGABYTE = 1 << 20


def run_words(fish: int, folder: Path) -> list[str | Path]:
    side = (fish / DENSITY) ** (1 / 3)
    return [PROGRAM, "run", UNIFORM, "-o", folder, f"--set=species.agent.count={fish}",
            f"--set=ocean.size={side} {side} {side}", "--set=run.duration=0"]


def time_plain_write(path: Path, size: int) -> float:
    block = os.urandom(4 * MEGABYTE)
    began = time.perf_counter()
    with open(path, "wb", buffering=0) as file:
        for start in range(0, size, len(block)):
            file.write(block[:size - start])
        os.fsync(file.fileno())
    return time.perf_counter() - began


def time_both(place: Path, fish: int, ranks: int, threads: int) -> tuple[int, float, float]:
    with tempfile.TemporaryDirectory(dir=place) as name:
        folder = Path(name)
        os.sync()
        launch(run_words(fish, folder), ranks, threads)
        size = (folder / "checkpoint.h5").stat().st_size
        seconds = read_summary(folder)["performance"]["checkpoint_seconds"]
        os.sync()
        return size, seconds, time_plain_write(folder / "plain", size)


def speed(place: Path, fish: int, repeats: int) -> None:
    print_header("Ranks x threads", "MB", "Checkpoint, MB/s", "Plain synced write, MB/s",
                 "Ratio of times", "Its range")
    for ranks, threads in ((1, 1), (1, 2), (2, 1)):
        sizes, ours, plain = zip(*(time_both(place, fish, ranks, threads) for _ in range(repeats)))
        ratios = [a / b for a, b in zip(ours, plain)]
        print_row([f"{ranks} x {threads}", f"{sizes[0] / 1e6:.0f}",
                   *(f"{sizes[0] / 1e6 / statistics.median(times):.0f}" for times in (ours, plain)),
                   f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"])


def calls_of(words: Sequence[str | Path], ranks: int, scratch: Path) -> list[list[str]]:
    """On checkpoints and their drafts: the rank, kind, outcome, offset, bytes and path of each."""
    log = scratch / "calls.log"
    log.write_text("")
    subprocess.run(["mpirun", "--oversubscribe", "-n", str(ranks), "env",
                    f"LD_PRELOAD={scratch}/inject.so", f"FAULT_FOLDER={scratch}/out",
                    f"FAULT_LOG={log}", *words], check=True, capture_output=True,
                   env={**environment_for(1), "OMPI_MCA_mpi_yield_when_idle": "1"})
    return [line.split(" ", 5) for line in log.read_text().splitlines() if "checkpoint" in line]


def print_counts(name: str, calls: list[list[str]], ranks: int) -> None:
    for kinds in (("create", "open"), ("write",), ("read",)):
        tally = Counter(int(call[0]) for call in calls if call[1] in kinds)
        others = [tally[rank] for rank in range(1, ranks)]
        if tally:
            print_row([name, f"{kinds[-1]}s", tally[0], f"{statistics.median(others):.0f}",
                       max(others)])


def count(place: Path, fish: int, ranks: int) -> None:
    with tempfile.TemporaryDirectory(dir=place) as name:
        scratch = Path(name).resolve()
        subprocess.run(["cc", "-shared", "-fPIC", "-O1", "-D_GNU_SOURCE", "-o",
                        scratch / "inject.so", ROOT / "tests/faults/inject.c", "-ldl"], check=True)
        calls = calls_of(run_words(fish, scratch / "out"), ranks, scratch)
        writes = [call for call in calls if call[1] == "write" and int(call[4]) > 0]
        print_header(f"On {ranks} ranks", "Calls", "Rank 0", "Others: median", "Others: most")
        print_counts("a checkpoint", [call for call in calls if call[5] == writes[0][5]], ranks)
        resumed = calls_of([PROGRAM, "resume", scratch / "out", "--set=run.duration=1e-3",
                            "--set=output.checkpoint_at_end=off"], ranks, scratch)
        print_counts("resuming", [call for call in resumed if call[5].endswith(".h5")], ranks)
    writers = defaultdict(set)
    for rank, _, _, offset, size, _ in writes:
        for stripe in range(int(offset) // MEGABYTE, (int(offset) + int(size) - 1) // MEGABYTE + 1):
            writers[stripe].add(rank)
    print(f"\n{sum(len(those) > 1 for those in writers.values())} of {len(writers)} stripes of a "
          "megabyte had more than one writer.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("speed", "counts"))
    parser.add_argument("--folder", type=Path, default=Path("."), help="on the disk to be measured")
    parser.add_argument("--millions", type=float, default=10, help="of fish")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--ranks", type=int, default=64, help="for the counts")
    options = parser.parse_args()
    fish = round(options.millions * 1e6)
    if options.part != "counts":
        speed(options.folder, fish, options.repeats)
    if options.part != "speed":
        count(options.folder, fish, options.ranks)


if __name__ == "__main__":
    main()
