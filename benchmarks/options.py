"""The catch of one hunt with each of its options, over some seeds."""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

from launch import HUNT, print_header, print_row, simulate

FISH = "species.herring."
LONE: dict[str, object] = {"pod.count": 1, FISH + "count": 5000, "pod.patience": 300,
                           "run.duration": 220}
OPTIONS: dict[str, dict[str, object]] = {
    "none": {},
    "fish that tire": {FISH + "burst_time": 20},
    "fish of varied size": {FISH + "size_variation": 0.15, FISH + "speed_exponent": 1,
                            FISH + "turning_exponent": -1},
    "whales of varied size": {"pod.length_variation": 0.15},
    "feeding calls": {"pod.call_distance": 2},
    "fluid bubbles": {"bubbles.fluid": "on"},
    "a current": {"current.velocity": "0.1 0"},
    "upward spiral": {"pod.net_shape": "spiral"},
    "double loop": {"pod.net_shape": "double_loop"},
    "lone whale, no net": {**LONE, "pod.bubbles": "off"},
    "lone whale, ring": LONE,
    "lone whale, spiral": {**LONE, "pod.net_shape": "spiral"},
    "lone whale, double loop": {**LONE, "pod.net_shape": "double_loop"},
}


def catch(settings: dict[str, object], seed: int) -> int:
    return int(simulate(HUNT, {"run.seed": seed, "pod.hunts": 1, "output.snapshot_every": 0,
                               "output.metrics_every": 0, "run.duration": 150, **settings}
                        ).summary["results"]["fish_eaten"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(1, parser.parse_args().seeds + 1)
    print_header("Option", "Catch", "Range")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        jobs = {name: [pool.submit(catch, settings, seed) for seed in seeds]
                for name, settings in OPTIONS.items()}
        for name, futures in jobs.items():
            catches = [future.result() for future in futures]
            print_row([name, f"{mean(catches):,.0f}", f"{min(catches):,} to {max(catches):,}"])


if __name__ == "__main__":
    main()
