"""Time and peak memory per fish as the uniform cube grows, at the same density."""

import argparse

from benchmarks.launch import UNIFORM, Outcome, print_header, print_row, simulate

DENSITY = 256_000 / 26.92**3
STEPS = 20
DT = 0.01


def cube(count: int, ranks: int, threads: int) -> Outcome:
    side = (count / DENSITY) ** (1 / 3)
    return simulate(UNIFORM, {"species.agent.count": count, "ocean.size": f"{side} {side} {side}",
                              "run.dt": DT, "run.duration": STEPS * DT}, ranks, threads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=int, default=10, help="of fish in the larger cube")
    millions = parser.parse_args().millions
    count = millions * 10**6
    print_header("Ranks x threads", "ns per fish step, 1 million", f"{millions} million", "Ratio",
                 f"Bytes per fish, {millions} million")
    for ranks, threads in ((1, 1), (2, 1), (1, 2)):
        small, large = cube(10**6, ranks, threads), cube(count, ranks, threads)
        times = [1e9 / outcome.agent_steps_per_second for outcome in (small, large)]
        print_row([f"{ranks} x {threads}", f"{times[0]:.0f}", f"{times[1]:.0f}",
                   f"{times[1] / times[0]:.2f}",
                   f"{large.performance['peak_memory_bytes'] / count:.0f}"])


if __name__ == "__main__":
    main()
