"""The share of a swarm that it takes to lead the rest, from 100 to 100,000 swimming krill.

A swarm is led if, over seeds, half of those that are not escapists head the escapists' way at the
end. The count of escapists climbs or descends a ladder until two rungs bracket that. Each rung is
a sweep in the given folder, so the same command goes on after a stop.
"""

from __future__ import annotations

import argparse
import csv
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from benchmarks.launch import PROGRAM, ROOT, launch, print_header, print_row
from studies.replicates import half_interval

SCENARIO = ROOT / "inputs" / "krill_swimming.ini"
SETTING_OFF = 25  # s, as in that scenario
STEP = 0.2  # s, likewise
SEEDS = {100: 64, 1000: 32, 10_000: 6, 100_000: 3}
LADDER = [0, *sorted({round(10 ** (rung / 8)) for rung in range(40)})]
IN_3D = {"ocean.size": "200 200 200", "species.krill.start_density": 300}


@dataclass(frozen=True)
class Experiment:
    name: str
    blend: float
    seconds: int  # from setting off to the verdict
    first_guess: float  # of the share in the smallest swarm; it only saves rungs
    largest: int = 100_000  # every smaller swarm is run again at a quarter of the step


EXPERIMENTS = [Experiment("sociable, within 75 s", 0.5, 75, 0.02),
               Experiment("sociable, within 300 s", 0.5, 300, 0.01, largest=10_000),
               Experiment("heedless, within 300 s", 1, 300, 0.06)]


@dataclass(frozen=True)
class Swarm:
    folder: Path
    ranks: int
    dimensions: int
    count: int
    seconds: int
    blend: float
    step: float
    seeds: int


@dataclass(frozen=True)
class Share:
    value: float
    error: float  # half the width of its 95% interval
    rung: int  # the first on the ladder that leads


def sweep_file(swarm: Swarm, escapists: int) -> str:
    settings: dict[str, object] = {
        "run.duration": SETTING_OFF + swarm.seconds, "run.dt": swarm.step,
        "output.metrics_every": 25, "species.krill.count": swarm.count,
        "species.krill.escapist_blend": swarm.blend}
    if swarm.dimensions == 3:
        settings |= IN_3D
    return "\n".join([
        "[sweep]", f"scenario = {SCENARIO}", f"replicates = {swarm.seeds}",
        "[set]", *(f"{key} = {value}" for key, value in settings.items()),
        "[vary]", f"species.krill.escapist_fraction = {escapists / swarm.count}",
        "[average]", f"krill.following = {SETTING_OFF + swarm.seconds * 2 / 3}", ""])


@cache
def cases(swarm: Swarm, escapists: int) -> list[dict[str, str]]:
    """Every rung has the same seeds, in the same order."""
    folder = swarm.folder / (f"{swarm.dimensions}d_{swarm.count}_krill_{swarm.seconds}_s_blend_"
                             f"{swarm.blend}_dt_{swarm.step}_escapists_{escapists}")
    study = Path(f"{folder}.ini")
    study.write_text(sweep_file(swarm, escapists))
    launch([PROGRAM, "sweep", study, "-o", folder], min(swarm.ranks, swarm.seeds), 1)
    rows = list(csv.DictReader((folder / "results.csv").read_text().splitlines()))
    if any(row["status"] != "finished" for row in rows):
        raise SystemExit(f"a case failed; see {folder / 'results.csv'}")
    return rows


def result(swarm: Swarm, escapists: int, name: str = "krill.following") -> list[float]:
    return [float(row[name]) for row in cases(swarm, escapists)]


def share_that_leads(swarm: Swarm, guess: float) -> Share:
    """Linear between the two rungs. Its interval is Student's, by the delta method."""
    def leads(rung: int) -> bool:
        return mean(result(swarm, LADDER[rung])) >= 0.5

    rung = min(range(1, len(LADDER)), key=lambda at: abs(LADDER[at] - guess * swarm.count))
    while not leads(rung):
        rung += 1
    while leads(rung - 1):
        rung -= 1
    fewer, more = LADDER[rung - 1:rung + 1]
    below, above = result(swarm, fewer), result(swarm, more)
    rise = mean(above) - mean(below)
    part = (0.5 - mean(below)) / rise
    error = half_interval([low + part * (high - low) for low, high in zip(below, above)]) / rise
    return Share((fewer + part * (more - fewer)) / swarm.count,
                 error * (more - fewer) / swarm.count, rung)


def written(share: Share) -> str:
    if share.rung == 1:
        return "one escapist"
    return f"{100 * share.value:.2f} ± {100 * share.error:.2f}"


def details(swarm: Swarm, share: Share) -> list[str]:
    """The control, and then the state of the swarms on the rung that leads."""
    control = result(replace(swarm, blend=0.5, seeds=swarm.seeds // 2), 0)
    following, earlier, close, largest = (
        mean(result(swarm, LADDER[share.rung], name)) for name in (
            "krill.following", "mean.krill.following", "krill.close", "krill.largest_group"))
    return [f"{value:.2f}" for value in (mean(control), following, earlier, close,
                                         largest / swarm.count)]


def study(smallest: Swarm, experiment: Experiment, largest: int) -> dict[int, Share]:
    shares: dict[int, Share] = {}
    guess = experiment.first_guess
    for count in (count for count in SEEDS if count <= min(largest, experiment.largest)):
        swarm = replace(smallest, count=count, seeds=SEEDS[count])
        share = shares[count] = share_that_leads(swarm, guess)
        finer = replace(swarm, step=STEP / 4, seeds=swarm.seeds // 2)
        check = written(share_that_leads(finer, share.value)) if count < experiment.largest else ""
        print_row([f"{swarm.dimensions}D", experiment.name, count, written(share), check,
                   *details(swarm, share)])
        guess = share.value ** 2 / shares.get(count // 10, share).value
    return shares


def draw(found: dict[tuple[int, Experiment], dict[int, Share]], path: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = dict(zip((2, 3), figure.subplots(1, 2, sharey=True)))
    for (dimensions, experiment), shares in found.items():
        panels[dimensions].errorbar(
            list(shares), [100 * max(share.value, 1 / count) for count, share in shares.items()],
            [100 * share.error * (share.rung > 1) for share in shares.values()],
            marker="o", markersize=4, capsize=3, label=experiment.name)
    ticks = [0.2, 0.5, 1, 2, 5, 10]
    for dimensions, axes in panels.items():
        axes.plot([100, 500], [1, 0.2], color="0.6", linestyle=":", label="one escapist")
        axes.set(xscale="log", yscale="log", xlabel="krill in the swarm", title=f"{dimensions}D")
        axes.set_yticks(ticks, [f"{tick:g}%" for tick in ticks])
    panels[2].set_ylabel("share of escapists that leads")
    panels[2].legend(frameon=False, fontsize=8)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the sweeps and leadership.png")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--largest", type=int, default=100_000, choices=SEEDS)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print_header("Ocean", "Escapists", "Krill", "Share, %", "At dt/4", "`following` with none",
                 "`following` once led", "Its mean in the last third", "`close`", "Largest group")
    draw({(dimensions, experiment): study(
        Swarm(arguments.folder, arguments.ranks, dimensions, 100, experiment.seconds,
              experiment.blend, STEP, SEEDS[100]),
        experiment, arguments.largest)
        for experiment in EXPERIMENTS for dimensions in (2, 3)},
        arguments.folder / "leadership.png")


if __name__ == "__main__":
    main()
