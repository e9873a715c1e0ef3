"""Projects a billion fish onto many cores. Not a measurement.

It scales this machine's times, counts and serial shares, in the layouts that `check` suggests.
"""

import re
from collections.abc import Callable, Mapping
from math import ceil, log2
from pathlib import Path

from counts import per_step, share_cores
from launch import PROGRAM, launch, print_header, print_row, simulate
from scaling_cases import CASES, DENSITY, uniform
from threads import MILLION, measure

FISH = 1e9
# Assumed: an ordinary cluster network, with all of this bandwidth for each rank, and memory that
# keeps up with the cores.
LATENCY, BANDWIDTH, BARRIER = 2e-6, 5e9, 1e-5

Seconds = Callable[[int, int], float]  # by ranks and threads


def fish_step() -> Seconds:
    cube = CASES["uniform"]
    timed = simulate(cube.scenario, {**cube.settings(1), "run.duration": 0.2}).performance
    steer, sort = (timed["phase_seconds"][phase] / timed["agent_steps"]
                   for phase in ("steer", "sort"))
    counted = simulate(cube.scenario, {**cube.settings(1), "run.duration": 0.1}, ranks=4)
    fish_counted = counted.performance["agent_steps"] / counted.performance["steps"]
    face_counted = fish_counted / int((fish_counted / DENSITY) ** (1 / 3))
    threading = measure(cube.scenario, MILLION)
    planes = int((FISH / DENSITY) ** (1 / 3))
    sent = per_step(counted, "message_bytes", "mean") / face_counted * FISH / planes

    def seconds(ranks: int, threads: int) -> float:
        own, halo = ceil(planes / ranks), 2 * (ranks > 1)
        work = FISH / planes * (own * steer + (own + halo) * sort)
        # A rank's halos are copied once on one thread, and then sent.
        network = (2 * sent / BANDWIDTH * (ranks > 1)
                   + per_step(counted, "collectives", "most") * LATENCY * log2(ranks))
        return float(work * (threading.serial_share + (1 - threading.serial_share) / threads)
                     + network + threading.barriers * BARRIER)
    return seconds


def print_projection(name: str, scenario: Path, settings: Mapping[str, object],
                     seconds: Seconds) -> None:
    options = [f"--set={key}={value}" for key, value in settings.items()]
    print_header(f"PROJECTION for {name}: cores", "Ranks x threads", "s per step", "Efficiency")
    for cores in (64, 256, 1024, 4096, 16384):
        plan = launch([PROGRAM, "check", scenario, *options, "--ranks", str(cores)], 1, 1)
        ranks, threads = map(int, re.findall(r"(\d+) rank\(s\) of (\d+) thread", plan)[0])
        print_row([cores, f"{ranks} x {threads}", f"{seconds(ranks, threads):.2g}",
                   f"{seconds(1, 1) / cores / seconds(ranks, threads):.0%}"])


def main() -> None:
    share_cores()
    print_projection("a billion fish", CASES["uniform"].scenario, uniform(FISH / 256_000),
                     fish_step())


if __name__ == "__main__":
    main()
