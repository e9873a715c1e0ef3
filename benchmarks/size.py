"""Time and peak memory per fish as the uniform cube grows, at the same density."""

from launch import UNIFORM, Outcome, print_header, print_row, simulate

DENSITY = 256_000 / 26.92**3
STEPS = 20
DT = 0.01


def cube(count: int, ranks: int, threads: int) -> Outcome:
    side = (count / DENSITY) ** (1 / 3)
    return simulate(UNIFORM, {"species.agent.count": count, "ocean.size": f"{side} {side} {side}",
                              "run.dt": DT, "run.duration": STEPS * DT}, ranks, threads)


def main() -> None:
    print_header("Ranks x threads", "ns per fish step, 1 million", "10 million", "Ratio",
                 "Bytes per fish, 10 million")
    for ranks, threads in ((1, 1), (2, 1), (1, 2)):
        small, large = cube(10**6, ranks, threads), cube(10**7, ranks, threads)
        times = [1e9 / outcome.agent_steps_per_second for outcome in (small, large)]
        print_row([f"{ranks} x {threads}", f"{times[0]:.0f}", f"{times[1]:.0f}",
                   f"{times[1] / times[0]:.2f}",
                   f"{large.performance['peak_memory_bytes'] / 10**7:.0f}"])


if __name__ == "__main__":
    main()
