"""Judges each claim of the thesis by whole runs of inputs/kinetic, beside a control."""

import argparse
import os
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby
from math import isnan
from pathlib import Path

from benchmarks.launch import print_header, print_row
from studies.thesis.kinetic_run import INPUTS, Trial, Unresolved, read_input
from studies.thesis.thesis_claims import CLAIMS, WISHES
from studies.thesis.verdicts import FAILS, HOLDS, UNRESOLVED, Claim, Condition

SECTIONS = list(dict.fromkeys(claim.section for claim in CLAIMS + WISHES))
SEEDS = (1, 11, 12)
RANDOM_STARTS = ("4.1.1", "4.1.3", "4.2.1", "4.4.1", "4.4.5")

# The factors on a section's shipped masses of prey and of predators, varied one at a time.
# Long runs get fewer, as their cost grows with the mass. Eq. 4.1 gives the predator of 4.2.1.
AROUND = (1 / 4, 1 / 2, 1, 2, 4)
LADDERS: dict[str, tuple[Sequence[float], Sequence[float]]] = {
    "4.1.1": ((1 / 2, 3 / 4, 1, 3 / 2, 2), ()), "4.1.2": (AROUND, ()), "4.1.3": ((1 / 2, 1), ()),
    "4.1.4": (AROUND, ()), "4.2.1": (AROUND[1:4], ()), "4.2.1_food": ((1,), ()),
    "4.4.1": ((1 / 2, 1), (1 / 4, 1)), "4.4.2": (AROUND[:4], (*AROUND, 16)),
    "4.4.4": (AROUND[1:4], AROUND[1:4]), "4.4.5": ((1 / 2, 1), (1 / 8, 1)),
    "4.4.5_double_split_pincer": (AROUND[1:4], AROUND[1:4]),
}


def extent(figures: Sequence[float]) -> str:
    """Such as "2.1 to 2.2 or none", where none is a measure that did not apply."""
    known = sorted(figure for figure in figures if not isnan(figure))
    span = " to ".join(dict.fromkeys(f"{figure:.3g}" for figure in known[:1] + known[-1:]))
    return span if len(known) == len(figures) else f"{span} or none" if known else "none"


def values(*seeds: Sequence[Condition], limits: bool = False) -> str:
    """Each condition's range over the seeds that were resolved."""
    return "; ".join(f"{alike[0].name} {extent([each.value for each in alike])}"
                     + (f" ({alike[0].limits})" if limits else "")
                     for alike in zip(*filter(None, seeds)))


def over_seeds(claim: Claim, trial: Trial, seeds: Sequence[int]) -> list[Trial]:
    random = claim.section in RANDOM_STARTS
    return [replace(trial, seed=seed) for seed in (seeds if random else seeds[:1])]


def control_cell(claim: Claim, trial: Trial) -> str:
    """The first condition that the control misses, or else all of them."""
    try:
        conditions = claim.run_control(trial)
    except Unresolved:
        return f"{claim.control.name}: {UNRESOLVED}"
    missed = [each for each in conditions if not each.met]
    return f"{claim.control.name}: {values(missed[:1] or conditions)}"


def verdict_row(claim: Claim, trial: Trial, seeds: Sequence[int]) -> list[str]:
    """The control's figures are the first seed's."""
    verdicts = [claim.judge(each) for each in over_seeds(claim, trial, seeds)]
    outcomes = Counter(verdict.outcome for verdict in verdicts)
    outcome = ", ".join(name if len(outcomes) == 1 else f"{name} for {count} of {len(seeds)} seeds"
                        for name, count in outcomes.items())
    return [values(*(verdict.conditions for verdict in verdicts), limits=True),
            control_cell(claim, trial), outcome if outcome == HOLDS else f"**{outcome}**"]


def finer_row(claim: Claim, trial: Trial, _: Sequence[int]) -> list[str]:
    try:
        coarse, fine = (list(claim.test(replace(trial, fine=fine))) for fine in (False, True))
    except Unresolved:
        return ["", "", UNRESOLVED]
    same = all(each.met for each in coarse) == all(each.met for each in fine)
    return [values(coarse), values(fine), "the same" if same else "**differs**"]


def linear_row(claim: Claim, trial: Trial, _: Sequence[int]) -> list[str]:
    sine, linear = (claim.judge(replace(trial, law=law)) for law in ("sine", "linear"))
    return [values(linear.conditions, limits=True), sine.outcome, linear.outcome]


def spans(masses: Sequence[float], outcomes: Sequence[str]) -> str:
    """Such as "50 to 200; not 25, 400". What holds in its control too counts as not holding."""
    found: dict[str, list[str]] = {HOLDS: [], FAILS: [], UNRESOLVED: []}
    for outcome, members in groupby(zip(masses, outcomes), lambda pair: pair[1]
                                    if pair[1] in found else FAILS):
        alike = [f"{mass:.3g}" for mass, _ in members]
        found[outcome].append(" to ".join(dict.fromkeys([alike[0], alike[-1]])))
    labels = {HOLDS: "**{}**", FAILS: "not {}", UNRESOLVED: "{} unresolved"}
    return "; ".join(labels[outcome].format(", ".join(each))
                     for outcome, each in found.items() if each)


def masses_row(claim: Claim, trial: Trial, _: Sequence[int]) -> list[str]:
    scenario = read_input(min(INPUTS.glob(f"{claim.section}*.ini")))
    prey, predators = LADDERS.get(claim.section, (AROUND, AROUND))
    ladders = {"prey": [replace(trial, prey=factor) for factor in prey],
               "predator": [replace(trial, predators=factor) for factor in predators]}
    return [spans([float(scenario[f"density.{name}"]["mass"]) * each.prey * each.predators
                   for each in trials], [claim.judge(each).outcome for each in trials])
            for name, trials in ladders.items()]


Row = Callable[[Claim, Trial, Sequence[int]], list[str]]
TABLES: dict[str, tuple[Row, tuple[str, ...]]] = {
    "verdicts": (verdict_row, ("Measure (and what it takes)", "Control", "Verdict")),
    "masses": (masses_row, ("Prey", "Predators")),
    "finer": (finer_row, ("Coarse grid", "Finer grid", "Verdict")),
    "linear": (linear_row, ("Measure by the linear law", "Sine", "Linear")),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", choices=TABLES, default="verdicts")
    parser.add_argument("-o", dest="folder", type=Path, default=Path("runs/thesis"))
    parser.add_argument("--reuse", action="store_true", help="keep the runs of earlier calls")
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=SECTIONS,
                        metavar="SECTION", help="such as 4.3.1 or fountain; by default all")
    parser.add_argument("--seeds", type=int, nargs="+", default=SEEDS)
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="how many runs at once; by default one for each core")
    options = parser.parse_args()
    trial = Trial(options.folder / "stored_runs", seed=options.seeds[0])
    if not options.reuse:
        shutil.rmtree(trial.store, ignore_errors=True)
    for table in [options.tables] if isinstance(options.tables, str) else options.tables:
        row, columns = TABLES[table]

        def rows_of(section: str) -> list[list[str]]:
            return [[claim.label, claim.text, *row(claim, trial, options.seeds)]
                    for claim in (CLAIMS if table == "masses" else CLAIMS + WISHES)
                    if claim.section == section]

        print_header("Section", "Claim", *columns)
        with ThreadPoolExecutor(options.jobs) as pool:
            for rows in pool.map(rows_of, [section for section in SECTIONS
                                           if section.startswith(tuple(options.sections))]):
                for cells in rows:
                    print_row(cells)


if __name__ == "__main__":
    main()
