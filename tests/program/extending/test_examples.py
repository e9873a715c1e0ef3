"""The example plug-ins, built outside the checkout against an installation."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import PROGRAM, ROOT, nearest_image, unit
from support.plugin_helpers import assert_alike_on_three_ranks_and_across_a_restart

pytestmark = pytest.mark.slow
VICSEK = ROOT / "examples/vicsek/vicsek.ini"
EDGE_HUNTER = ROOT / "examples/edge_hunter/edge_hunter.ini"
AMBUSH = ROOT / "examples/ambush/ambush.ini"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Their libraries, by name."""
    def cmake(*words):
        done = subprocess.run(["cmake", *words], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    prefix, libraries = tmp_path_factory.mktemp("prefix"), {}
    cmake("--install", Path(PROGRAM).parent, "--prefix", prefix)
    for project in (prefix / "share/baitball/examples").glob("*/CMakeLists.txt"):
        source = project.parent
        build = tmp_path_factory.mktemp(source.name)
        cmake("-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}",
              "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
              "-DCMAKE_C_FLAGS=-Wall -Wextra -Wpedantic -Werror")
        cmake("--build", build)
        libraries[source.name] = build / f"lib{source.name}.so"
    return libraries


@pytest.mark.parametrize("noise", [1, 2.5, 4])
def test_vicsek_birds_that_all_see_all_have_the_exact_polarisation(workspace, monkeypatch, built,
                                                                   noise):
    """Each heading is the common one plus an error that is uniform within half the noise, and the
    mean cosine of that error is sin(noise / 2) / (noise / 2). The standard error here is 0.002."""
    monkeypatch.setenv("BAITBALL_PLUGINS", str(built["vicsek"]))
    run = workspace.run(VICSEK, {"species.bird.count": 1000, "vicsek.bird.radius": 20,
                                 "vicsek.bird.noise": noise, "run.duration": 60})
    assert run.summary["performance"]["mean_neighbours"] == 999
    assert run.metric("bird.polarisation")[1:].mean() == pytest.approx(
        np.sin(noise / 2) / (noise / 2), abs=0.01)
    assert run.metric("bird.speed") == pytest.approx(0.3, rel=1e-5)


def test_the_vicsek_rule_is_short():
    assert len((ROOT / "examples/vicsek/vicsek.c").read_text().splitlines()) < 80


def test_vicsek_birds_align_and_their_local_order_is_that_of_brute_force(workspace, built):
    run = assert_alike_on_three_ranks_and_across_a_restart(
        workspace, VICSEK, [built["vicsek"], built["local_order"]],
        {"species.bird.count": 1500, "local_order.least_neighbours": 5}, pause=50, end=100)
    assert run.summary["provenance"]["plugins"] == {"local_order": "1.0", "vicsek": "1.0"}
    assert run.metric("bird.polarisation")[0] < 0.1 and run.results["bird.polarisation"] > 0.3

    birds = run.fish(species="bird")
    offsets = nearest_image(birds["position"][None] - birds["position"][:, None], 25)
    near = np.linalg.norm(offsets, axis=2) < 1
    order = np.linalg.norm(near @ unit(birds["velocity"].astype(float)), axis=1) / near.sum(1)
    assert run.results["bird.local_order"] == pytest.approx(order[near.sum(1) > 5].mean(), abs=1e-4)


def test_the_edge_hunter_takes_fish_from_the_edge_and_its_control_does_not(workspace, monkeypatch,
                                                                           built):
    """A fish's centrality is the share of its group that is further out, so 0.5 on average."""
    monkeypatch.setenv("BAITBALL_PLUGINS", str(built["edge_hunter"]))
    depths = []
    for detour in (0.3, 0):
        run = workspace.run(EDGE_HUNTER, {"species.herring.count": 500, "run.duration": 20,
                                          "edge_hunter.bass.detour": detour,
                                          "output.snapshot_every": 0, "output.metrics_every": 0})
        fates = run.table("fates.csv")
        assert len(fates) == run.results["bass.catch"] > 25
        assert min(int(fate["group_size"]) for fate in fates) > 400
        depths.append(np.mean([float(fate["centrality"]) for fate in fates]))
    assert depths[0] < 0.2 and depths[1] > 0.3, depths


def test_the_ambush_catches_fish_and_remembers_its_plan(workspace, built):
    run = assert_alike_on_three_ranks_and_across_a_restart(
        workspace, AMBUSH, [built["ambush"]], {"species.herring.count": 800}, pause=20, end=70)
    assert run.results["fish_eaten"] > 0 and run.results["lunges"] > 0


def test_the_pods_own_keys_hold_for_a_plug_ins_tactic(workspace, monkeypatch, built):
    monkeypatch.setenv("BAITBALL_PLUGINS", str(built["ambush"]))
    run = workspace.run(AMBUSH, {"species.herring.count": 300, "pod.lunge": "turns",
                                 "pod.bubbles": "off", "ambush.interval": 0, "run.duration": 70})
    turns = [row["event"] for row in run.events("lunge", "mouth_shut", "out_of_breath")]
    assert "lunge" in turns and ("lunge", "lunge") not in zip(turns, turns[1:])
    assert run.metric("net.columns").max() == 0

    monkeypatch.delenv("BAITBALL_PLUGINS")
    assert "the plug-in ambush 1.0 is not loaded" in workspace.refusal("resume", run.folder)
    done = workspace.call("render", run.folder, "--frames=1", "--film=off")
    assert done.returncode == 0 or "no Cairo" in done.stderr, done.stderr
