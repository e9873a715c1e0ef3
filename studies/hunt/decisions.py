"""Which of the whales' decisions earn the catch, and which fish are taken."""

from __future__ import annotations

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.launch import print_header, print_row
from studies.hunt.trials import STEPS, Budget, Settings, at_step, gain, trial, tuned
from studies.replicates import mean_and_interval

PODS = (7, 1, 3)

# The keys that are tuned under each idea, and without it.
IDEAS: dict[str, tuple[Settings, Settings]] = {
    "lead": ({"lead_time": "0 .. 40"}, {}),
    "spiral": ({"tightening": "1 .. 6", "lunging_room": "0 .. 4", "settling_time": "0 .. 40"},
               {"lunge_clearance": "0 .. 8", "lunge_depth": "0 .. 10"}),
    "hold_floor": ({"herder_margin": "0 .. 8", "lift": "0 .. 6", "floor_depth": "10 .. 28"},
                   {"height_fraction": "0 .. 1.5"}),
    "abreast": ({"run_up": "0.6 .. 1.8", "lunge_spread": "0.05 .. 0.35"}, {}),
}
ALWAYS = {"width_fraction": "0 .. 1.5", "herder_radius": "0.2 .. 1.2", "look_ahead": "1 .. 7",
          "opening_distance": "0 .. 4"}
# An ambush keeps further off.
WITHOUT_BUBBLES = {"width_fraction": "0 .. 3", "run_up": "0.6 .. 3"}

# Each tactic's ideas, and whether it has bubbles.
TACTICS: dict[str, tuple[set[str], bool]] = {
    "no net": (set(IDEAS) - {"spiral"}, False),
    "paper, no bubbles": (set(), False),
    "paper": (set(), True),
    **{f"paper + {idea}": ({idea}, True) for idea in IDEAS},
    **{f"net - {idea}": (set(IDEAS) - {idea}, True) for idea in IDEAS},
    "net": (set(IDEAS), True),
}


def avoidance(share: float) -> Settings:
    return {f"species.herring.bubble_{key}": share * usual
            for key, usual in (("weight", 4.5), ("braking", 10), ("unease", 2.5))}


VARIED = {"species.herring.size_variation": 0.2}

# Changes to the tuned tactics of seven whales, which are not tuned again.
CONDITIONS: dict[str, tuple[str, Settings]] = {
    "call alone": ("no net", {"pod.call_distance": 4}),
    "net and call": ("net", {"pod.call_distance": 4}),
    **{f"perception {value} m": ("net", {"pod.perception_range": value})
       for value in (10, 3, 0.01)},
    **{f"survey error {value} m": ("net", {"pod.survey_error": value}) for value in (1, 3)},
    **{f"survey delay {value} s": ("net", {"pod.survey_delay": value}) for value in (3, 10)},
    **{f"avoidance x {share}": ("net", avoidance(share)) for share in (0, 0.25, 0.5, 2)},
    "varied size": ("net", VARIED),
    "large fish faster": ("net", {**VARIED, "species.herring.speed_exponent": 1}),
    "large fish faster, no net": ("no net", {**VARIED, "species.herring.speed_exponent": 1}),
}


def folder_name(*words: object) -> str:
    return "_".join(" ".join(map(str, words)).replace(",", "").split())


def tune(budget: Budget, tactic: str, whales: int) -> Settings:
    ideas, has_bubbles = TACTICS[tactic]
    ranges: dict[str, object] = dict(ALWAYS)
    for idea, (with_it, without) in IDEAS.items():
        ranges.update(with_it if idea in ideas else without)
    if not has_bubbles:
        ranges.update({key: span for key, span in WITHOUT_BUBBLES.items() if key in ranges})
    settings: dict[str, object] = {"count": whales, "bubbles": "on" if has_bubbles else "off"}
    settings.update({idea: "on" if idea in ideas else "off" for idea in IDEAS} if ideas
                    else {"tactic": "paper"})
    return tuned(budget, folder_name(tactic, whales),
                 *({f"pod.{key}": value for key, value in keys.items()}
                   for keys in (settings, ranges)))


def cell(runs: Any, result: str, decimals: int = 0, step: float = STEPS[-1]) -> str:
    return mean_and_interval(at_step(runs, result, step), decimals) if result in runs else ""


def print_catches(title: str, trials: dict[str, Any], control: Any) -> None:
    print_header(title, "Fish per whale", f"At {STEPS[0]} s", "Gain", "Per minute", "Net MJ",
                 "Density")
    for name, runs in trials.items():
        print_row([name, cell(runs, "fish_per_whale"), cell(runs, "fish_per_whale", 0, STEPS[0]),
                   gain(at_step(runs, "fish_per_whale"), at_step(control, "fish_per_whale")),
                   cell(runs, "per_minute"), cell(runs, "net_energy"),
                   cell(runs, "ball_density", 1)])


def print_selection(trials: dict[str, Any]) -> None:
    traits = [(trait, step) for trait in ("centrality", "size") for step in reversed(STEPS)]
    print_header("Selection on", *(f"{trait}, {step} s" for trait, step in traits))
    for name, runs in trials.items():
        print_row([name, *(cell(runs, f"herring.{trait}_selection", 2, step)
                           for trait, step in traits)])


def main(budget: Budget, jobs: int) -> None:
    def tune_and_try(tactic: str, whales: int) -> tuple[Settings, Any]:
        settings = tune(budget, tactic, whales)
        return settings, trial(budget, folder_name(tactic, whales), settings)

    def change(name: str) -> Any:
        tactic, more = CONDITIONS[name]
        return trial(budget, folder_name(name), {**ladder[tactic, 7].result()[0], **more})

    with ThreadPoolExecutor(jobs) as pool:
        ladder = {(tactic, whales): pool.submit(tune_and_try, tactic, whales)
                  for whales in PODS for tactic in TACTICS}
        changed = dict(zip(CONDITIONS, pool.map(change, CONDITIONS)))
    trials = {case: done.result()[1] for case, done in ladder.items()}
    for whales in PODS:
        print_catches(f"Whales: {whales}", {tactic: trials[tactic, whales] for tactic in TACTICS},
                      trials["no net", whales])
    print_catches("Changed", changed, trials["no net", 7])
    print_selection({**{name: trials[name, 7] for name in ("no net", "paper", "net")},
                     **{name: runs for name, runs in changed.items()
                        if VARIED.keys() <= CONDITIONS[name][1].keys()}})
    table = pd.DataFrame([done.result()[0] for done in ladder.values()],
                         [tactic for tactic, _ in ladder])
    table.to_csv(budget.folder / "tuned.csv", index_label="name")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the sweeps; give it again to go on")
    parser.add_argument("--fish", type=int, default=2000)
    parser.add_argument("--tuning-runs", type=int, default=48, help="for each tactic and pod")
    parser.add_argument("--seeds", type=int, default=8, help="fresh ones, at each step")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given = parser.parse_args()
    main(Budget(given.folder, given.fish, given.tuning_runs, given.seeds), given.jobs)
