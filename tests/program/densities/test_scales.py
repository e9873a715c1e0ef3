"""From densities to animals and back, and animals that turn as a density does."""

import h5py
import numpy as np
import pytest

from harness import ROOT, sea, section

DENSITY, ANIMALS = (ROOT / "inputs" / "scales" / name for name in ("density.ini", "animals.ini"))
SHAPE = ["mass", "polarisation", "heading", "centre_x", "centre_y", "spread"]


def drawn_from(snapshot, count):
    return {"species.prey.start": "file", "species.prey.start_file": snapshot,
            "species.prey.count": count, "species.prey.mass": "auto"}


def test_a_density_survives_the_way_through_animals(workspace):
    first = workspace.run(DENSITY, {"run.duration": 0, "density.prey.start_centre": "1.8 -0.5",
                                    "density.prey.start_heading": 2})
    animals = workspace.run_everywhere(ANIMALS, {**drawn_from(first.snapshots[0], 40_000),
                                                 "run.duration": 0}, layouts=((3, 1),))
    assert "mass = 30" in (animals.folder / "input.ini").read_text().replace("29.99999", "30")
    back = {"run.duration": 0, "density.prey.start": "file", "density.prey.mass": "auto",
            "density.prey.start_file": animals.snapshots[0], "density.prey.start_spread": 0.01,
            "density.prey.start_blur": 0.05}
    second = workspace.run(DENSITY, back)
    assert second.results["prey.mass"] == pytest.approx(40_000, rel=1e-12)
    for name in SHAPE[1:]:
        assert second.results[f"prey.{name}"] == pytest.approx(first.results[f"prey.{name}"], 0.02)
    assert workspace.run(DENSITY, back, ranks=3).snapshots[0].read_bytes() == (
        second.snapshots[0].read_bytes())


def test_one_animal_at_rest_becomes_a_gaussian(workspace):
    workspace.write_fish([[0.5, -1, 0]], [[0, 0, 0]])
    one = workspace.run(sea("4 4", duration=0) + section("species.a", start_file="fish.csv"))
    density = workspace.run(DENSITY, {
        "run.duration": 0, "density.prey.start": "file", "density.prey.start_name": "a",
        "density.prey.start_file": one.snapshots[0], "density.prey.start_blur": 0.3}
    ).read("density/prey")
    x = np.arange(48) / 12 - 2
    expected = 30 / (np.pi * 0.09) * np.exp(-((x - 0.5) ** 2 + (x[:, None] + 1) ** 2) / 0.09)
    assert np.allclose(density["u"], expected[..., None] / (2 * np.pi), atol=1e-3)


@pytest.mark.slow
def test_turning_animals_converge_to_the_density(workspace):
    printed = workspace.study("continuum/continuum.py", "--dt=0.01", "--seeds=4",
                              "--counts", "200", "2000", "20000")
    assert float(printed.split()[-1]) == pytest.approx(-0.5, abs=0.12), printed


def test_animals_follow_the_linear_law_as_their_density_does(workspace):
    linear = {f"interaction.{name}.turning_law": "linear"
              for name in ("attraction", "alignment", "repulsion")}
    coarse = {"kinetic.cells": 24, "kinetic.headings": 16, "output.snapshot_every": 0}
    sine, density = (workspace.run(DENSITY, {**coarse, **law}) for law in ({}, linear))
    animals = workspace.run(ANIMALS, {**drawn_from(density.snapshots[0], 5000), **linear})
    order = density.results["prey.polarisation"]
    assert sine.results["prey.polarisation"] > order + 0.1
    assert animals.results["prey.polarisation"] == pytest.approx(order, abs=0.03)


def test_the_rate_of_turning_counts_every_periodic_image(workspace):
    """Among others spread evenly, it is strength x density / 2 pi, however wide the kernel."""
    scenario = (sea("2 3", "periodic", duration=0.5)
                + section("species.a", rules="kinetic", count=4000, start="uniform",
                          start_heading="1 0", group_distance=0.01)
                + section("species.b", rules="kinetic", count=3000, start="uniform", mass=60,
                          group_distance=0.01)
                + section("interaction.i", kind="attraction", of="a", to="b", width=1.5))
    run = workspace.run_everywhere(scenario, layouts=((2, 2), (3, 1)))
    unturned = np.mean(run.fish()["velocity"][:, 1] == 0)
    assert unturned == pytest.approx(np.exp(-0.5 * 10 / (2 * np.pi)), abs=0.025)
    assert np.linalg.norm(run.fish()["velocity"], axis=1) == pytest.approx(1.2, rel=1e-5)


def test_turning_is_the_same_on_any_ranks_in_a_wide_ocean(workspace):
    workspace.run_everywhere(ANIMALS, {"ocean.size": "14 12", "species.prey.start_radius": 4,
                                       "species.prey.count": 3000, "species.prey.mass": 1000,
                                       "run.duration": 0.2})


@pytest.mark.parametrize("setting, cause", [
    ("ocean.size=4 4 4", "2D"), ("species.prey.rules=steering", "rules = kinetic"),
    ("interaction.alignment.to=pray", "did you mean prey"),
    ("interaction.alignment.width=50", "limit"),
    ("interaction.alignment.strength=1e8", "turns in a step"),
    ("species.prey.start_file=bad.h5", "no dataset /density/prey/u"),
    ("species.prey.start_file=zero.h5", "nowhere positive")])
def test_what_cannot_be_is_refused(workspace, setting, cause):
    for name, dataset in (("bad.h5", "other"), ("zero.h5", "density/prey/u")):
        with h5py.File(workspace.folder / name, "w") as file:
            file[dataset] = np.zeros((4, 4, 4))
    start = ["--set=species.prey.start=file"] if "file" in setting else []
    assert cause in workspace.refusal("check", ANIMALS, "--set=species.prey.start_heading=none",
                                      "--set=species.prey.start_radius=0.4",
                                      *start, f"--set={setting}")
