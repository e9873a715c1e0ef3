"""Whales that hunt a density."""

import numpy as np
import pytest

from harness import ROOT, overrides, section

KRILL = ROOT / "inputs" / "krill_hunt.ini"
QUICK = {"ocean.size": "60 60 40", "kinetic.cells": 40, "kinetic.headings": 8, "run.dt": 0.4,
         "density.krill.start_radius": 8, "density.krill.mass": 800, "pod.attack_density": 0,
         "run.duration": 60, "output.snapshot_every": 20, "output.metrics_every": 2}


def still_krill(**keys):
    """Evenly spread, and too slow to flee."""
    return (section("run", model="coupled", duration=40, dt=0.2)
            + section("output", snapshot_every=0) + section("ocean", size="48 48 40")
            + section("kinetic", cells=32, headings=4)
            + section("density.krill", start_noise=0, speed=0, mass=48 * 48 * 6)
            + section("pod", count=1, attack_density=0) + section("layer", **keys))


@pytest.mark.long
def test_the_net_raises_the_catch_and_no_mass_is_lost(workspace):
    netted = workspace.run(KRILL)
    control = workspace.run(KRILL, {"pod.bubbles": "off", "pod.attack_density": 0,
                                    "run.duration": 50})
    assert netted.results["mass_eaten"] > 1.5 * control.results["mass_eaten"] > 0
    assert netted.summary["warnings"] == []
    assert netted.metric("krill.mass") + netted.metric("mass_eaten") == pytest.approx(1800, 1e-10)
    assert netted.metric("school.share_in_net").max() > 0.8
    rho = netted.read("density/krill")["rho"]
    assert rho.mean() * 96 ** 2 + netted.read("whales")["mass_eaten"].sum() == pytest.approx(
        1800, 1e-10)
    assert sum(float(row["mass_eaten"]) for row in netted.table("lunges.csv")) == pytest.approx(
        netted.results["mass_eaten"])


def test_a_lunge_takes_what_its_mouth_sweeps(workspace):
    """It takes a little less, since it depletes the water that it is in."""
    deep = workspace.run(still_krill(depth=15, thickness=30))
    lunge = deep.table("lunges.csv")[0]
    assert float(lunge["mass_eaten"]) == pytest.approx(float(lunge["volume"]) * 6 / 30, rel=0.02)
    assert deep.results["energy_gained_per_whale"] == pytest.approx(
        deep.results["mass_eaten"] * 4e6)
    thin = workspace.run(still_krill(depth=15, thickness=0.5))
    assert 0 < thin.results["mass_eaten"] < 0.3 * float(lunge["volume"]) * 6 / 0.5


def test_the_pod_finds_the_denser_patch_across_a_periodic_face(workspace):
    run = workspace.run(KRILL.read_text() + section("group.faint", start="gaussian", mass=100,
                                                    start_radius=5), {
        **QUICK, "run.duration": 0, "density.krill.start_centre": "29 -28"})
    radius = 8 * np.sqrt(-np.log(0.15))
    found = [run.results[f"school.{name}"] for name in ("x", "y", "depth", "width", "height")]
    assert found == pytest.approx([29, -28, 8, 2 * radius, 8], abs=1)
    assert run.results["school.count"] == pytest.approx(0.85 * 800 / 0.0005, rel=0.05)


def test_only_bubbles_in_the_layer_repel(workspace):
    settings = {**QUICK, "layer.whale_rate": 0, "run.duration": 56, "pod.attack_density": "none"}
    spreads = {(depth, bubbles): workspace.run(KRILL, {
        **settings, "layer.depth": depth, "pod.bubbles": bubbles}).results["krill.spread"]
        for depth in (8, 35) for bubbles in ("on", "off")}
    assert spreads[35, "on"] == spreads[35, "off"]
    assert abs(spreads[8, "on"] - spreads[8, "off"]) > 0.02


def test_a_current_carries_the_density(workspace):
    run = workspace.run(KRILL.read_text() + section("current", velocity="0.2 -0.1"),
                        {**QUICK, "run.duration": 20, "layer.whale_rate": 0, "pod.bubbles": "off"})
    assert [run.results["krill.centre_x"], run.results["krill.centre_y"]] == pytest.approx(
        [4, -2], abs=1e-3)


def test_the_prey_may_turn_by_the_linear_law(workspace):
    sine, linear = (workspace.run(KRILL, {**QUICK, "run.duration": 20,
                                          "interaction.gather.turning_law": law})
                    for law in ("sine", "linear"))
    assert linear.results["krill.peak"] > 1.01 * sine.results["krill.peak"]
    assert linear.results["krill.mass"] + linear.results["mass_eaten"] == pytest.approx(800, 1e-10)


@pytest.mark.slow
def test_ranks_and_a_restart_change_nothing_with_fish_in_the_same_ocean(workspace):
    both = KRILL.read_text() + section("species.herring", rules="steering", count=600, depth=8,
                                       cruise_speed=0.1, max_speed=0.2, depth_range=1)
    whole = workspace.run(both, QUICK)
    assert whole.results["mass_eaten"] > 0 and whole.results["herring.alarm"] > 0
    in_mid_lunge = float(whole.events("mouth_open")[0]["time"]) + 0.8
    part = workspace.run(both, {**QUICK, "run.duration": in_mid_lunge}, ranks=3)
    assert workspace.call("resume", part.folder, "--set=run.duration=60", ranks=2).returncode == 0
    for other in (part, workspace.run(both, QUICK, ranks=4), workspace.run(both, QUICK, threads=2)):
        assert other.snapshots[-1].read_bytes() == whole.snapshots[-1].read_bytes()
        assert other.table("lunges.csv") == whole.table("lunges.csv")
        assert other.results == pytest.approx(whole.results, rel=1e-8, abs=1e-8)


def test_a_density_that_would_hold_up_the_whales_for_ever_fails_the_run(workspace):
    settings = {**QUICK, "interaction.keep_apart.strength": 1e7}
    done = workspace.call("run", KRILL, "-o", "out", *overrides(settings))
    assert done.returncode == 1 and "limit of 10000 steps" in done.stderr
    assert workspace.result("out").summary["status"] == "failed"


def test_it_can_be_swept(workspace):
    workspace.write("krill.ini", still_krill(depth=15, thickness=30))
    workspace.write("s.ini", "[sweep]\nscenario = krill.ini\n[vary]\ndensity.krill.mass = 1e4, 2e4")
    done = workspace.call("sweep", "s.ini", "-o", "out")
    assert done.returncode == 0, done.stderr
    light, heavy = (float(row["mass_eaten"])
                    for row in workspace.result("out").table("results.csv"))
    assert heavy == pytest.approx(2 * light, rel=0.01) and light > 0


@pytest.mark.parametrize("setting, parts", [
    ("kinetic.cells=32", ["kinetic.cells", "too coarse", "at least 64 64"]),
    ("layer.depth=39", ["below the floor", "4 to 36"]), ("layer.depth=1", ["above the surface"]),
    ("layer.thickness=50", ["only 40 m deep"]), ("layer.prey=kril", ["did you mean krill"]),
    ("ocean.boundary=walls", ["write periodic"]), ("ocean.size=96 96", ["three numbers"]),
    ("layer.reaction_distance=1e4", ["wider than the ocean", "at most 96"]),
    ("density.krill.motion=stationary", ["cannot turn"])])
def test_an_impossible_layer_is_refused_with_the_cure(workspace, setting, parts):
    message = workspace.refusal("run", KRILL, "-o", "out", "--set", setting)
    assert all(part in message for part in parts), message
