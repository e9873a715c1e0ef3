"""Projects a billion fish onto many cores, with a rank on each. Not a measurement.

It scales this machine's times and counts. Each rank is taken to own a cube, and each node a block
of those cubes, as the cuts give them for a power of two.
"""

from dataclasses import dataclass
from math import log2, prod

from benchmarks.launch import UNIFORM, print_header, print_row, simulate
from benchmarks.scaling.counts import counted_cube, per_step, share_cores
from benchmarks.scaling.scaling_cases import DENSITY, NO_OUTPUT, uniform

FISH = 1e9
COUNTED_RANKS = 64
# Assumed: the ranks of a node share its link, nothing is overlapped with computing, and memory
# keeps up with the cores.
NODE = (8, 4, 4)  # ranks along each axis
LATENCY = 2e-6
BANDWIDTHS = (12.5e9, 25e9)


@dataclass
class Costs:
    fish: float  # s for a fish's step on one rank
    copy: float  # s more for each copy in a halo
    halo: float  # m
    copy_bytes: float  # in a step
    imbalance: float
    messages: float
    collectives: float
    collective_bytes: float  # for each rank of the job, since they grow with the cuts


def side_of(fish: float) -> float:
    return float((fish / DENSITY) ** (1 / 3))


def measure() -> Costs:
    """All that a second rank adds to the exchange and the sort is put down to its halo."""
    settings = {**NO_OUTPUT, **uniform(0.5)}
    one, two = (simulate(UNIFORM, settings, ranks).performance for ranks in (1, 2))
    apart = [sum(each["phase_seconds"][phase] for phase in ("exchange", "sort")) / each["steps"]
             for each in (one, two)]
    copies = two["most_fish_on_a_rank"] - two["agent_steps"] / two["steps"] / 2
    many = counted_cube(COUNTED_RANKS)
    own = many.performance["agent_steps"] / many.performance["steps"] / COUNTED_RANKS
    held = many.performance["most_fish_on_a_rank"]
    return Costs(one["loop_seconds"] / one["agent_steps"], (apart[1] - apart[0] / 2) / copies,
                 (side_of(held) - side_of(own)) / 2,
                 per_step(many, "message_bytes", "most") / (held - own),
                 many.performance["imbalance"], per_step(many, "messages", "most"),
                 per_step(many, "collectives", "most"),
                 per_step(many, "collective_bytes", "most") / COUNTED_RANKS)


def seconds(costs: Costs, ranks: int, bandwidth: float) -> float:
    own = FISH / ranks
    held = side_of(own) + 2 * costs.halo
    work = own * costs.fish + (DENSITY * held**3 - own) * costs.copy
    off_node = prod(n * held for n in NODE) - prod(n * held - 2 * costs.halo for n in NODE)
    volume = DENSITY * off_node * costs.copy_bytes + 2 * costs.collective_bytes * ranks
    return (work * costs.imbalance + volume / bandwidth * (ranks > prod(NODE))
            + LATENCY * (costs.messages + costs.collectives * log2(ranks)))


def main() -> None:
    share_cores()
    costs = measure()
    print(costs)
    print_header("PROJECTION for a billion fish: cores", "s per step",
                 *(f"Efficiency at {each / 1e9:g} GB/s" for each in BANDWIDTHS))
    for cores in (256, 1024, 4096, 16384):
        times = [seconds(costs, cores, bandwidth) for bandwidth in BANDWIDTHS]
        print_row([cores, f"{times[0]:.2g}",
                   *(f"{FISH * costs.fish / cores / time:.0%}" for time in times)])


if __name__ == "__main__":
    main()
