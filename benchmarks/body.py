"""The swimming body: its speed beside real time, and its cost per node as the mesh is refined."""

from statistics import median

from launch import ROOT, print_header, print_row, simulate

WHALE = ROOT / "inputs" / "right_whale.ini"
SECONDS = 20
TRIALS = [(11_000, "fastest", 1), (33_000, "fastest", 1), (110_000, "fastest", 1),
          (110_000, "fastest", 2), (11_000, "portable", 1)]


def main() -> None:
    rounds = [[simulate(WHALE, {"body.nodes": nodes, "body.kernel": kernel, "run.duration": SECONDS,
                                "output.snapshot_every": 0, "output.metrics_every": 0},
                        threads=threads).performance for nodes, kernel, threads in TRIALS]
              for _ in range(3)]
    print_header("Nodes", "Kernel", "Threads", "Steps", "ns per node step", "Times real time")
    for (nodes, _, threads), runs in zip(TRIALS, zip(*rounds)):
        seconds = median(run["loop_seconds"] for run in runs)
        print_row([f"{nodes:,}", runs[0]["kernel"], threads, runs[0]["steps"],
                   f"{seconds / runs[0]['node_steps'] * 1e9:.1f}", f"{SECONDS / seconds:.0f}"])


if __name__ == "__main__":
    main()
