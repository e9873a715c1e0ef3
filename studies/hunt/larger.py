"""The shipped net on a larger school, without each idea in turn, and beside tuned rivals."""

from __future__ import annotations

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from studies.hunt.decisions import IDEAS, folder_name, print_catches, print_selection
from studies.hunt.trials import Budget, Settings, trial

RIVALS = ("no net", "paper", "paper + lead")


def main(budget: Budget, tuned: Path, jobs: int) -> None:
    table = pd.read_csv(tuned, index_col=["name", "pod.count"])
    tactics: dict[str, Settings] = {
        **{name: table.loc[name, 7].dropna().to_dict() for name in RIVALS}, "shipped": {},
        **{f"shipped - {idea}": {f"pod.{idea}": "off"} for idea in IDEAS}}
    with ThreadPoolExecutor(jobs) as pool:
        begun = {name: pool.submit(trial, budget, folder_name(name), settings)
                 for name, settings in tactics.items()}
    trials = {name: done.result() for name, done in begun.items()}
    print_catches("Seven whales", trials, trials["no net"])
    print_selection({name: trials[name] for name in ("no net", "shipped")})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the sweeps; give it again to go on")
    parser.add_argument("--tuned", type=Path, default=Path(__file__).with_name("tuned.csv"),
                        help="as `decisions` writes it")
    parser.add_argument("--fish", type=int, default=10_000)
    parser.add_argument("--seeds", type=int, default=8, help="fresh ones, at each step")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given = parser.parse_args()
    main(Budget(given.folder, given.fish, 0, given.seeds), given.tuned, given.jobs)
