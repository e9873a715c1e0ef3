"""The swimming body: its speed beside real time, and its cost per node as the mesh is refined."""

from statistics import median

from benchmarks.launch import ROOT, print_header, print_row, simulate

WHALE = ROOT / "inputs" / "right_whale.ini"
CRUISING = ROOT / "inputs" / "right_whale_cruising.ini"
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
    print_header("Cruising nodes", "ns to pose a node and check its skin")
    for nodes in (11_000, 110_000):
        # With 16 steps in a stroke, each one poses the whole body.
        poses = [simulate(CRUISING, {"body.nodes": nodes, "run.dt": 5 / 16, "run.duration": SECONDS,
                                     "output.snapshot_every": 0, "output.metrics_every": 0}
                          ).performance for _ in range(3)]
        cost = median(run["loop_seconds"] / run["node_steps"] for run in poses)
        print_row([f"{nodes:,}", f"{cost * 1e9:.0f}"])


if __name__ == "__main__":
    main()
