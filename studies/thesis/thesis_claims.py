"""The claims of the thesis's chapter 4, each as conditions on whole runs, with a control.

Where the thesis has only words, these are their numbers: a state lasts if it outlives a crossing
of the box; "more" and "less" are by a quarter; "the same" is within a quarter; and a predator is
inside a group if the prey round it is at over half its peak.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from studies.thesis.kinetic_measures import axis_swaps, first_time, longest_spell, splits
from studies.thesis.kinetic_run import KineticRun, Trial
from studies.thesis.mill import milling
from studies.thesis.verdicts import Claim, Condition, Control

Conditions = Iterator[Condition]
LASTING, MORE, LESS, INSIDE = 5, 1.25, 0.8, 0.5


def without(name: str, *interactions: str) -> Control:
    return Control(name, {f"interaction.{each}.strength": 0 for each in interactions})


NO_PREDATOR = without("no predator", "flee")
# The same for the prey, and quicker where the predators turn.
NO_HUNT = {"density.predator.mass": 0, **{
    f"interaction.{name}.strength": 0
    for name in ("flee", "chase", "predator_attraction", "predator_repulsion")}}
ALONE = Control("no predator", NO_HUNT)
NO_FOOD = without("no food", "feed")
NO_ATTRACTION = without("no attraction", "prey_attraction")
NO_ALIGNMENT = without("no alignment", "prey_alignment")
NO_INTERACTIONS = Control("no interactions", {"*.strength": 0})


def groups(run: KineticRun) -> Any:
    return np.array([len(lumps) for lumps in run.lumps])


def contrast(run: KineticRun) -> Any:
    return run["peak"] / run["mass"] * run["size"]**2


def gathered(run: KineticRun) -> Any:
    return (groups(run) == 1) & (contrast(run) > 3)


def second_half(run: KineticRun) -> Any:
    return run.time >= run.time[-1] / 2


def turn(run: KineticRun) -> Any:
    """Degrees that the prey's mean heading has turned since the start."""
    return np.degrees(np.abs(np.unwrap(run["heading"]) - run["heading"][0]))


def exposure(run: KineticRun, predator: str = "predator") -> Any:
    return np.array([prey.exposure(other)
                     for prey, other in zip(run.frames(), run.frames(predator))])


def parted(run: KineticRun) -> Any:
    """Whether there is a group on each side of the predator's course, which is y = 0."""
    return np.array([{np.sign(lump.place.imag) for lump in lumps} >= {-1, 1}
                     for lumps in run.lumps])


def lasts(name: str, run: KineticRun, holds: Any, least: float = LASTING) -> Condition:
    return Condition(f"time {name}", longest_spell(run.time, holds), above=least)


def always(name: str, holds: Any) -> Condition:
    return Condition(f"share of the time {name}", np.mean(holds), above=0.999)


# 4.1.1

def congregates(trial: Trial) -> Conditions:
    run = trial.run("4.1.1_oval_swarm")
    yield lasts("as one standing group", run, gathered(run) & (run["polarisation"] < 0.1))


def flows_in_and_out(trial: Trial) -> Conditions:
    run = trial.run("4.1.1_oval_swarm")
    share, speed = np.transpose([frame.radial_flow(centre, 2)
                                 for frame, centre in zip(run.frames(), run.path())])
    yield lasts("with that flow", run, gathered(run) & (share > 0.5) & (speed > 1e-3))


def turns_oval(trial: Trial) -> Conditions:
    run = trial.run("4.1.1_oval_swarm")
    was_round = np.logical_or.accumulate(gathered(run) & (run["aspect_ratio"] < 1.1))
    yield lasts("oval after being round", run,
                was_round & gathered(run) & (run["aspect_ratio"] > MORE))


def splits_late(trial: Trial) -> Conditions:
    run = trial.run("4.1.1_oval_swarm")
    yield lasts("in parts after being one", run,
                np.logical_or.accumulate(gathered(run)) & (groups(run) > 1), 1)


# 4.1.2. The groups' centres would meet at t = 1.

def merges(trial: Trial) -> Conditions:
    run = trial.run("4.1.2_collision")
    after = run.time >= 1.5
    yield always("as one group", groups(run)[after] == 1)
    yield Condition("least polarisation", run["polarisation"][after].min(), above=0.8)
    yield Condition("degrees off", np.abs(np.degrees(run["heading"][after]) - 45).max(), below=2)


def arc(run: KineticRun) -> Any:
    """From t = 2, the mass midway between the courses, over the most within 20 degrees of one."""
    rays = np.array([frame.by_bearing(np.array([45, *range(-20, 21, 5)]))
                     for frame, time in zip(run.frames(), run.time) if time >= 2])
    return rays[:, 0] / rays[:, 1:].max(1)


def added_arc(trial: Trial, name: str) -> Any:
    """Beyond what the spread of headings gives to groups that do not interact."""
    return arc(trial.run(name)) - arc(trial.changed({"*.strength": 0}).run(name))


def passes_through(trial: Trial, name: str = "4.1.2_collision_weak") -> Conditions:
    run = trial.run(name)
    yield always("as two groups", groups(run)[run.time >= 2] == 2)
    yield Condition("arc", added_arc(trial, name).max(), below=0.25)


def fans_out(trial: Trial) -> Conditions:
    run = trial.run("4.1.2_collision_fan")
    yield always("as two groups", groups(run)[run.time >= 2] == 2)
    yield Condition("arc", added_arc(trial, "4.1.2_collision_fan").min(), above=0.25)


# 4.1.3. The groups have settled by t = 60.

def clusters(trial: Trial) -> tuple[KineticRun, KineticRun]:
    return trial.run("4.1.3_cluster"), trial.run("4.1.3_cluster_doubled")


def settled(run: KineticRun, values: Any) -> float:
    return float(np.mean(np.asarray(values)[run.time >= 60]))


def peak(run: KineticRun) -> Any:
    return run["peak"]


def mean_density(run: KineticRun) -> Any:
    """Up to a constant: the group's mass over its area."""
    return run["group_share"] * run["mass"] / np.maximum(run["group_size"], 1e-9)**2


def doubling(trial: Trial, measure: Callable[[KineticRun], Any]) -> float:
    """The factor by which twice the mass changes a measure, if both runs have one group.

    The heavy group has two summits abreast, which now and then count as two groups.
    """
    light, heavy = (settled(run, measure(run)) if settled(run, gathered(run)) > 0.9 else np.nan
                    for run in clusters(trial))
    return heavy / light


def travels(trial: Trial) -> Conditions:
    run = trial.run("4.1.3_cluster")
    yield always("as one group", gathered(run)[run.time >= 60])
    yield Condition("polarisation", settled(run, run["polarisation"]), above=0.7)


def two_to_three(trial: Trial) -> Conditions:
    run = trial.run("4.1.3_cluster")
    shape = np.where(gathered(run), run["length_to_width"], np.nan)
    yield Condition("length over width", settled(run, shape), 0.53, 0.83)


def same_size(trial: Trial) -> Conditions:
    yield Condition("radius ×", doubling(trial, lambda run: run["group_size"]), LESS, MORE)


def twice_as_dense(trial: Trial, measure: Callable[[KineticRun], Any]) -> Conditions:
    yield Condition("×", doubling(trial, measure), 2 * LESS, 2 * MORE)


def has_no_plateau(trial: Trial) -> Conditions:
    heavy = clusters(trial)[1]
    yield Condition("peak ×", doubling(trial, peak), above=MORE)
    yield Condition("share near the peak",
                    settled(heavy, [frame.flatness() for frame in heavy.frames()]), below=0.5)


# 4.1.4

def mill_turns(run: KineticRun) -> float:
    names = ("time", "rotation", "polarisation", "ring", "spread")
    return milling([dict(zip(names, row)) for row in zip(*(run[name] for name in names))])[1]


def mills_briefly(trial: Trial) -> Conditions:
    yield Condition("turns as a ring", mill_turns(trial.run("4.1.4_milling")), above=0.25)


def mill_ends(trial: Trial, name: str = "4.1.4_milling") -> Conditions:
    run = trial.run(name)
    yield Condition("turns as a ring", mill_turns(run), below=1)
    yield Condition("spread × or ÷", np.exp(np.abs(np.log(run["spread"] / run["spread"][0]))).max(),
                    above=MORE)


def stable_mill_ends(trial: Trial) -> Conditions:
    return mill_ends(replace(trial, prey=1, law="sine"), "../mill")


# 4.2

def stays_uniform(trial: Trial) -> Conditions:
    run = trial.changed({"interaction.flee.strength": 0}).run("4.2.1_predator")
    yield Condition("peak over mean", contrast(run)[second_half(run)].max(), below=1.02)


def gathers(trial: Trial, name: str, place: complex) -> Conditions:
    run = trial.run(name)
    misses = np.array([abs(frame.offsets(place).flat[frame.rho.argmax()])
                       for frame in run.frames()])
    yield Condition("peak over mean", contrast(run)[second_half(run)].min(), above=MORE)
    yield Condition("its distance from there", misses[second_half(run)].max(), below=0.25)


def four_streams(trial: Trial, name: str, place: complex) -> Any:
    run = trial.run(name)
    flows = np.array([frame.radial_flow(place, 4) for frame in run.frames()])
    return flows[second_half(run)].min(0)


def four_in_four_out(trial: Trial, name: str, place: complex) -> Conditions:
    share, speed = four_streams(trial, name, place)
    yield Condition("share of the radial flow", share, above=0.5)
    yield Condition("speed", speed, above=1e-5)


def flow_weakens(trial: Trial, size: int) -> Conditions:
    """With half as many cells again, in a box of this size at the same mean density."""
    wider = trial.changed({"ocean.size": f"{size} {size}", "kinetic.cells": 36,
                           "density.prey.mass": trial.prey * 100 * (size / 4)**2})
    speeds = [four_streams(each, **FOOD)[1] for each in (trial, wider)]
    yield Condition("speed ×", speeds[1] / speeds[0], below=0.5)


FAR_SIDE: dict[str, Any] = {"name": "4.2.1_predator", "place": -1.5 + 2j}
FOOD: dict[str, Any] = {"name": "4.2.1_food", "place": -1.5 + 0j}


def turns_away(trial: Trial, name: str, degrees: float) -> Conditions:
    run = trial.run(name)
    yield Condition("degrees turned", turn(run).max(), above=degrees)
    yield always("as one group", gathered(run))
    yield Condition("exposure", exposure(run).max(), below=INSIDE)


def is_trapped(trial: Trial) -> Conditions:
    frames = trial.run("4.2.3_predator_ring").frames()
    yield Condition("least share inside",
                    min(frame.share(np.abs(frame.offsets()) < 1.6) for frame in frames), above=0.9)


def circles(trial: Trial) -> Conditions:
    run = trial.run("4.2.3_predator_ring")
    angle = np.unwrap(np.angle(run.path()))
    yield Condition("laps", (angle[-1] - angle[0]) / (2 * np.pi), above=1)
    yield always("anticlockwise", np.diff(angle) > 0)


# 4.3. The runs of one figure are compared up to t = 1.8.

def stays_parted(*runs: KineticRun) -> Condition:
    """From when it parts to the end, for at least as long as it takes to swim a group's radius."""
    times = [run.time[-1] - run.time[~parted(run)].max() for run in runs]
    return Condition("time in two at the end", min(times), above=0.3)


def bias(run: KineticRun) -> float:
    return float(np.mean([frame.bias() for frame, time in zip(run.frames(), run.time)
                          if time >= 1.5]))


def is_split(trial: Trial, name: str) -> Conditions:
    yield stays_parted(trial.run(name))


def alignment_biases(trial: Trial, name: str) -> Conditions:
    run = trial.run(name)
    loose = trial.changed({"interaction.prey_alignment.strength": 1}).run(name)
    yield stays_parted(run)
    yield Condition("bias ×", bias(run) / bias(loose), above=MORE)


def turns_round(trial: Trial) -> Conditions:
    run = trial.run("4.3.1_head_on_turn")
    intact = np.logical_and.accumulate(gathered(run) & (exposure(run) < INSIDE))
    yield Condition("degrees turned", turn(run)[intact].max(initial=0), above=150)
    yield lasts("whole and clear of the predator", run, intact, 1.8)


def fans_and_splits(trial: Trial) -> Conditions:
    run = trial.run("4.3.1_head_on_turn")
    after = run.time >= first_time(run.time, gathered(run) & (turn(run) > 150))
    widths = np.array([frame.width() for frame in run.frames()])[after]
    yield Condition("width ×", widths.max() / widths[0] if after.any() else np.nan, above=MORE)
    yield lasts("in two", run, after & parted(run), 0.3)


def chased(trial: Trial, section: str) -> list[KineticRun]:
    return [trial.run(f"{section}_chased_blind_{zone}") for zone in ("none", "half", "wide")]


def all_split(trial: Trial) -> Conditions:
    yield stays_parted(*chased(trial, "4.3.2"))


def blindness_evens(trial: Trial) -> Conditions:
    none, half, wide = map(bias, chased(trial, "4.3.2"))
    yield Condition("bias × at π/2", half / none, below=1)
    yield Condition("× again at π", wide / half, below=1)
    yield from all_split(trial)


def time_to_head_right(run: KineticRun) -> float:
    """Or the end, if it never does."""
    return float(np.interp(0, np.maximum.accumulate(np.cos(run["heading"])), run.time))


def turns_soonest(trial: Trial) -> Conditions:
    """In the thesis's picture, only this group has begun to move to the right."""
    none, half, wide = map(time_to_head_right, chased(trial, "4.3.3"))
    yield Condition("its lead in time, to turn back", min(none, wide) - half, above=0)


def thins_and_parts(trial: Trial, name: str = "4.3.3_chased_blind_wide") -> Conditions:
    run, sighted = trial.run(name), trial.run("4.3.3_chased_blind_none")
    yield Condition("peak ×", (run["peak"] / sighted["peak"])[second_half(run)].max(), below=LESS)
    yield lasts("in parts", run, [len(frame.lumps(0.1)) > 1 for frame in run.frames()], 0.3)


# 4.4

def pursues(trial: Trial) -> Conditions:
    run = trial.run("4.4.1_splitting")
    cosines = np.array([predators.pursuit(prey)
                        for prey, predators in zip(run.frames(), run.frames("predator"))])
    yield Condition("cosine of their flow to the prey", cosines[second_half(run)].mean(), above=0.5)


def splits_apart(trial: Trial) -> Conditions:
    run = trial.run("4.4.1_splitting")
    yield Condition("splits", len(splits(run.time, run.frames())), above=0)


def disperses(trial: Trial) -> Conditions:
    run = trial.run("4.4.2_dispersal")
    yield Condition("peak ×", run["peak"][second_half(run)].max() / run["peak"][0], below=0.2)


def stay_put(trial: Trial) -> Conditions:
    path = trial.run("4.4.3_slow_predators").path("predator")
    yield Condition("farthest move", np.abs(path - path[0]).max(), below=0.3)


def travel_together(trial: Trial) -> Conditions:
    run = trial.run("4.4.4_fast_predators")
    late = second_half(run)
    prey, predators = (np.diff(run.path(name)[late][[0, -1]])[0] for name in ("prey", "predator"))
    yield Condition("least exposure", exposure(run)[late].min(), above=INSIDE)
    yield Condition("speed", abs(prey) / np.ptp(run.time[late]), above=0.5)
    yield Condition("slip", abs(predators / prey - 1), below=0.05)
    yield Condition("range of the peak", np.ptp(run["peak"][late]) / run["peak"][-1], below=0.25)


def hunt_in_two(trial: Trial) -> Conditions:
    run = trial.run("4.4.5_double_split")
    pairs = np.array([len(frame.lumps()) == 2 for frame in run.frames("predator")])
    yield Condition("share of the time", pairs[second_half(run)].mean(), above=0.5)


def split_cycle(trial: Trial, name: str) -> Conditions:
    run = trial.run(name)
    time = run.time[second_half(run)]
    frames = run.frames()[-len(time):]
    swaps = axis_swaps(time, frames)
    periods = swaps[2:] - swaps[:-2]
    yield Condition("splits", len(splits(time, frames)), above=3)
    yield Condition("changes of axis", len(swaps), above=3)
    yield Condition("scatter of their period",
                    periods.std() / periods.mean() if len(periods) > 1 else np.nan, below=0.25)


# An exact symmetry would keep even an unstable cycle going, so one jaw of the pincer is moved.
LOPSIDED = {"group.other.start_centre": "1.1 0.2"}


def pincer_cycle(trial: Trial) -> Conditions:
    return split_cycle(trial.changed(LOPSIDED), "4.4.5_double_split_pincer")


# What the thesis wished for

def makes_a_fountain(trial: Trial) -> Conditions:
    run = trial.run("fountain")
    yield lasts("on both sides of the predator", run, parted(run), 0.3)
    yield Condition("exposure", exposure(run).max(), below=INSIDE)
    yield lasts("as one again", run, np.logical_or.accumulate(parted(run)) & gathered(run), 0.3)
    yield Condition("distance from its start", abs(run.path()[-1] - run.path()[0]), below=1)


def move_in_unison(trial: Trial) -> Conditions:
    run = trial.run("aligned_predators")
    yield Condition("least polarisation", run["predator.polarisation"][second_half(run)].min(),
                    above=0.7)
    yield always("as one group", [len(frame.lumps()) == 1 for frame in run.frames("predator")])


def compete(trial: Trial) -> Conditions:
    run = trial.run("competing_predator")
    alone = trial.changed({"density.rival.mass": 0}).run("competing_predator")
    late = second_half(run)
    yield Condition("overlap", run["predator.overlap.rival"][late].max(), below=0.5)
    yield Condition("exposure to the first ×", (exposure(run) / exposure(alone))[late].max(),
                    below=LESS)


NO_BLIND_ZONE = Control("no blind zone", {"*.blind_zone": "none"})

CLAIMS = [
    Claim("4.1.1", "a random start gathers into one standing group", congregates, NO_ATTRACTION),
    Claim("4.1.1", "it flows in on one axis and out on the other", flows_in_and_out, NO_ATTRACTION),
    Claim("4.1.1", "the round group turns oval", turns_oval, NO_ATTRACTION),
    Claim("4.1.1", "in the end it splits", splits_late, without("no repulsion", "prey_repulsion")),
    Claim("4.1.2", "two groups merge and leave at 45 degrees", merges, NO_INTERACTIONS),
    Claim("4.1.2", "weak ones pass through each other", passes_through,
          Control("full strength", partial(passes_through, name="4.1.2_collision"))),
    Claim("4.1.2", "in between, some fan out in an arc", fans_out, NO_INTERACTIONS),
    Claim("4.1.3", "a random start gathers into a travelling group", travels, NO_ALIGNMENT),
    Claim("4.1.3", "the blind zone makes it 2 long to 3 wide", two_to_three, NO_BLIND_ZONE),
    Claim("4.1.3", "twice the mass has the same size", same_size, NO_ATTRACTION),
    Claim("4.1.3", "and twice the mean density", partial(twice_as_dense, measure=mean_density),
          NO_ATTRACTION),
    Claim("4.1.3", "and twice the peak", partial(twice_as_dense, measure=peak), NO_ATTRACTION),
    Claim("4.1.3", "the density has no plateau", has_no_plateau, NO_ATTRACTION),
    Claim("4.1.4", "a ring mills for a short time", mills_briefly, NO_INTERACTIONS),
    Claim("4.1.4", "it soon spreads out or collapses", mill_ends,
          Control("the stable mill", stable_mill_ends)),
    Claim("4.2.1", "alone, repulsion keeps this prey uniform", stays_uniform,
          without("no repulsion", "prey_repulsion")),
    Claim("4.2.1", "it gathers furthest from a predator", partial(gathers, **FAR_SIDE),
          NO_PREDATOR),
    Claim("4.2.1", "there it flows four in, four out", partial(four_in_four_out, **FAR_SIDE),
          NO_PREDATOR),
    Claim("4.2.1", "it gathers at food", partial(gathers, **FOOD), NO_FOOD),
    Claim("4.2.1", "there too it flows four in, four out", partial(four_in_four_out, **FOOD),
          NO_FOOD),
    Claim("4.2.1_food", "the square box causes that, so a wider one weakens it",
          partial(flow_weakens, size=6), Control("only more cells", partial(flow_weakens, size=4))),
    Claim("4.2.2", "a group turns from a predator, and stays whole",
          partial(turns_away, name="4.2.2_avoidance", degrees=45), NO_PREDATOR),
    Claim("4.2.3", "a ring of predators traps the prey", is_trapped, NO_PREDATOR),
    Claim("4.2.3", "it keeps circling anticlockwise", circles, NO_PREDATOR),
    Claim("4.3.1", "met head on, a loose group splits",
          partial(is_split, name="4.3.1_head_on_split"), NO_PREDATOR),
    Claim("4.3.1", "alignment biases the split",
          partial(alignment_biases, name="4.3.1_head_on_biased"), NO_PREDATOR),
    Claim("4.3.1", "attraction turns it round in one piece", turns_round,
          Control("attraction of 1", {"interaction.prey_attraction.strength": 1})),
    Claim("4.3.1", "pursued, it then fans out and splits", fans_and_splits, NO_PREDATOR),
    Claim("4.3.2", "chased, an aligned group splits at each blind zone", all_split, NO_PREDATOR),
    Claim("4.3.2", "a wider blind zone evens the split", blindness_evens, NO_PREDATOR),
    Claim("4.3.2", "alignment makes it more uneven",
          partial(alignment_biases, name="4.3.2_chased_blind_half"), NO_PREDATOR),
    Claim("4.3.3", "with no blind zone, a cohesive group turns together to avoid the predator",
          partial(turns_away, name="4.3.3_chased_blind_none", degrees=45), NO_PREDATOR),
    Claim("4.3.3", "it does so from our glancing start",
          partial(turns_away, name="4.3.3_glancing", degrees=45), NO_PREDATOR),
    Claim("4.3.3", "with b = π/2 it turns most", turns_soonest, NO_PREDATOR),
    Claim("4.3.3", "with b = π it thins and parts", thins_and_parts,
          Control("b = π/2", partial(thins_and_parts, name="4.3.3_chased_blind_half"))),
    Claim("4.4.1", "predators chase the prey", pursues,
          Control("they turn at random", {"interaction.chase.turning": 0})),
    Claim("4.4.1", "they split it", splits_apart, ALONE),
    Claim("4.4.2", "predators disperse the prey", disperses, ALONE),
    Claim("4.4.2", "its wide blind zone keeps it from regrouping", disperses,
          Control("b = π/2", {"*.blind_zone": 1.5707963})),
    Claim("4.4.3", "slow predators stay put", stay_put,
          Control("speed 1", {"density.predator.speed": 1})),
    Claim("4.4.3", "the prey swerves past them",
          partial(turns_away, name="4.4.3_slow_predators", degrees=30), NO_PREDATOR),
    Claim("4.4.4", "fast predators sit on their prey and travel steadily with it", travel_together,
          Control("speed 1", {"density.predator.speed": 1})),
    Claim("4.4.5", "predators hunt in two groups", hunt_in_two,
          without("no attraction to the prey", "chase")),
    Claim("4.4.5", "from a random start, they split the prey along each axis in turn",
          partial(split_cycle, name="4.4.5_double_split"), ALONE),
    Claim("4.4.5_double_split_pincer", "they do so from our pincer", pincer_cycle, ALONE),
]

WISHES = [
    Claim("fountain", "the group parts round a predator, and joins again behind it",
          makes_a_fountain, without("only the thesis's attraction", "regroup")),
    Claim("aligned_predators", "predators that align travel as one", move_in_unison,
          without("no alignment", "predator_alignment")),
    Claim("competing_predator", "rivals keep apart, where the prey is thinner", compete,
          without("no avoidance", "predator_avoids", "rival_avoids")),
]
