"""The terms and the padding that the state chooses, and the sharing of harmonics among ranks."""

import numpy as np
import pytest

from harness import ROOT
from support.kinetic_helpers import FLOCK, SPLITTING, scenario, u_of

FIXED = {"kinetic.adaptive": "off", "output.snapshot_every": 0, "output.metrics_every": 0}
GROUP = {"start": "gaussian", "start_radius": 0.5, "start_heading": 0.7, "mass": 40}
CHASE = {"density.prey.start": "gaussian", "density.prey.start_heading": 2,
         "density.prey.start_radius": 0.6, "density.prey.mass": 20,
         "density.predator.start": "gaussian", "density.predator.start_radius": 0.6,
         "density.predator.start_centre": "0.5 -0.5", "density.predator.mass": 20}
STATES = {
    "polarised group": (scenario(32, 24, 0.3, more=FLOCK, **GROUP), {"run.dt": 0.01}, "a"),
    "mill": (ROOT / "inputs" / "mill.ini", {"run.duration": 1, "run.dt": 0.02}, "prey"),
    "chase": (SPLITTING, {**CHASE, "kinetic.cells": 28, "kinetic.headings": 20,
                          "run.duration": 0.2, "run.dt": 0.01}, "prey"),
    "faint waves": (scenario(16, 16, 0.5, more=FLOCK, start_noise=1e-8),
                    {"run.dt": 0.02, "kinetic.precision": "double"}, "a"),
}


def cost(run):
    performance = run.summary["performance"]
    return performance["transforms_per_rhs"] * performance["padding"]**2


@pytest.mark.parametrize("state", STATES)
def test_what_is_dropped_stays_within_the_tolerance(workspace, state):
    """The steps are the same in each run, so only the terms and the padding differ."""
    text, settings, name = STATES[state]
    whole, *runs = (workspace.run(text, {**FIXED, **settings, "kinetic.tolerance": tolerance})
                    for tolerance in (1e-15, 1e-4, 1e-2))
    exact = u_of(whole, name=name)
    departure = np.linalg.norm(exact - exact.mean(axis=(0, 1)))
    for run, tolerance in zip(runs, (1e-4, 1e-2)):
        assert np.linalg.norm(u_of(run, name=name) - exact) < 0.3 * tolerance * departure
    assert cost(runs[1]) <= cost(runs[0]) < 0.8 * cost(whole)


def test_a_weak_interaction_is_not_lost_beside_a_strong_one(workspace):
    lure = ("[density.b]\nstart = gaussian\nstart_centre = 0 1\nstart_radius = 0.5\n"
            "motion = stationary\n[interaction.lure]\nkind = attraction\nof = a\nto = b\n")
    text = scenario(24, 16, 0.1, more=FLOCK + lure, **GROUP)
    settings = {**FIXED, "run.dt": 0.01, "kinetic.precision": "double"}
    effects = [np.subtract(*(u_of(workspace.run(text, {**settings, "kinetic.tolerance": tolerance,
                                                       "interaction.lure.strength": strength}))
                             for strength in (2e-6, 1e-6))) for tolerance in (1e-15, 1e-3)]
    assert np.linalg.norm(effects[1] - effects[0]) < 0.01 * np.linalg.norm(effects[0])


def test_a_mirror_image_is_kept_whatever_is_dropped(workspace):
    text = scenario(24, 16, 0.3, more=FLOCK, **{**GROUP, "start_heading": 0})
    u = u_of(workspace.run(text, {"kinetic.tolerance": 0.1, "kinetic.precision": "double"}))
    assert np.abs(u - np.roll(u[::-1, :, ::-1], 1, (0, 2))).max() < 1e-12 * u.max()


def test_ranks_share_harmonics_with_the_same_bits_and_across_a_restart(workspace):
    settings = {**CHASE, "kinetic.cells": "20 12", "kinetic.headings": 14, "run.duration": 0.1,
                "kinetic.tolerance": 1e-2, "output.metrics_every": 0.05, "output.snapshot_every": 0}
    whole = workspace.run(SPLITTING, settings)
    part = workspace.run(SPLITTING, {**settings, "run.duration": 0.05}, ranks=6)
    performance = part.summary["performance"]
    assert performance["ranks_per_slab"] == 3 and performance["imbalance"] < 1.7
    assert workspace.call("resume", part.folder, "--set=run.duration=0.1", ranks=4).returncode == 0
    for name in ("prey", "predator"):
        assert np.array_equal(u_of(part, name=name), u_of(whole, name=name))
