"""Neighbour distances, groups and the escapists' measures, against all pairs."""

import numpy as np
import pytest

from harness import ROOT, nearest_image, sea, section, unit

KRILL = ROOT / "inputs" / "krill.ini"


def distances(position, size=None):
    offsets = position[None] - position[:, None]
    if size is not None:
        offsets = nearest_image(offsets, np.array([*map(float, size.split()), 1][:3]))
    return np.linalg.norm(offsets, axis=-1) + np.diag(np.full(len(position), np.inf))


def group_sizes(linked):
    labels, previous = np.arange(len(linked)), None
    while not np.array_equal(labels, previous):
        previous = labels
        labels = np.minimum(labels, np.where(linked, labels, len(labels)).min(1))
        labels = labels[labels]
    return np.unique(labels, return_counts=True)[1]


@pytest.mark.parametrize("size, boundary, ranks, kernel", [
    ("40 30", "periodic", 5, "fastest"), ("30 40", "walls", 3, "fastest"),
    ("14 12 10", "periodic", 2, "fastest"), ("14 12 10", "walls", 1, "portable"),
    ("3 30 2", "periodic", 4, "fastest")])
def test_neighbours_and_groups(workspace, size, boundary, ranks, kernel):
    kinds = {"dense": dict(count=900, start="gaussian", start_radius=2),
             "patchy": dict(count=800, start="uniform", group_distance=1.25),
             "fine": dict(count=600, start="uniform", cohesion_radius=0.2, alignment_radius=0.2,
                          separation_radius=0.1, group_distance=0.9),
             "sparse": dict(count=25, start="uniform"), "two": dict(count=2, start="uniform")}
    run = workspace.run(sea(size, boundary, duration=0.5) + "".join(
        section(f"species.{name}", rules="steering", **keys) for name, keys in kinds.items()),
        {"agents.kernel": kernel}, ranks=ranks)
    results = run.results
    for name, keys in kinds.items():
        gaps = distances(run.fish(species=name)["position"], size if boundary != "walls" else None)
        sizes = group_sizes(gaps < keys.get("group_distance", 0.8))
        assert results[f"{name}.nearest_neighbour"] == pytest.approx(gaps.min(1).mean(), rel=1e-5)
        assert [results[f"{name}.{key}"] for key in ("groups", "solitary", "largest_group")] == [
            (sizes > 1).sum(), (sizes == 1).sum(), sizes.max()]
        assert results[f"{name}.mean_group_size"] == pytest.approx(
            sizes[sizes > 1].sum() / max((sizes > 1).sum(), 1))


def test_the_escape_measures(workspace):
    run = workspace.run(ROOT / "inputs" / "krill_current.ini", {
        "run.duration": 75, "species.krill.escapist_angle": 2,
        "species.krill.escapist_slip": "on"}, ranks=3)
    direction = np.array([np.cos(2), np.sin(2), 0])

    def angle(krill):
        return np.arccos(unit(unit(krill["velocity"][krill["escapist"] == 0]).mean(0)) @ direction)

    krill, results = run.fish(species="krill"), run.results
    others = krill["escapist"] == 0
    velocity = krill["velocity"][others]
    assert others.sum() == 300
    following = np.linalg.norm(unit(velocity) - direction, axis=1) < 0.35
    close = distances(krill["position"], "7 7")[others][:, ~others].min(1) < 0.25
    assert 0 < results["krill.following"] == pytest.approx(following.mean())
    assert 0 < results["krill.close"] == pytest.approx(close.mean())
    assert results["krill.turn"] == pytest.approx(angle(run.fish(2, "krill")) - angle(krill),
                                                  abs=1e-5)
    assert results["krill.headway"] == pytest.approx(
        ((velocity + [0.012, 0, 0]) @ direction).mean(), abs=1e-7)
    assert not run.metric("krill.turn")[:51].any()


@pytest.mark.parametrize("place", ["random", "centre", "edge"])
def test_who_escapes(workspace, place):
    run = workspace.run(KRILL, {"run.duration": 75, "species.krill.escapist_place": place}, ranks=2)
    krill = run.fish(2, "krill")
    chosen = krill["escapist"] == 1
    assert chosen.sum() == 150 and np.array_equal(run.fish(3, "krill")["escapist"], chosen)
    radii = np.linalg.norm(krill["position"] - krill["position"].mean(0), axis=1)
    assert (radii[chosen].max() < radii[~chosen].min()) == (place == "centre")
    assert (radii[chosen].min() > radii[~chosen].max()) == (place == "edge")


def test_the_swarm_follows_enough_escapists_and_the_slip_leaves_it_behind(workspace):
    def outcome(fraction, slip):
        return workspace.run(KRILL, {"run.duration": 125, "species.krill.escapist_slip": slip,
                                     "species.krill.escapist_fraction": fraction}).results

    none, few, many, slipped = outcome(0, "off"), outcome(0.02, "on"), outcome(0.3, "off"), \
        outcome(0.2, "on")
    assert none["krill.following"] < 0.2 and few["krill.following"] < 0.2
    assert many["krill.following"] > 0.8 and many["krill.close"] > 0.9
    assert slipped["krill.close"] < 0.6


def test_among_swimming_krill_a_quarter_of_the_escapists_take_four_times_as_long(workspace):
    def turn(fraction, seconds, count):
        return workspace.run(ROOT / "inputs" / "krill_swimming.ini", {
            "run.duration": 25 + seconds, "output.snapshot_every": 0, "output.metrics_every": 0,
            "species.krill.count": count, "species.krill.escapist_fraction": fraction,
        }).results["krill.turn"]

    turns = [turn(0.04, 20, 1000), turn(0.04, 20, 4000), turn(0.01, 80, 2000)]
    assert turns == pytest.approx([0.9] * 3, abs=0.15) and abs(turn(0, 80, 2000)) < 0.15


def test_tracked_fish_with_missing_values_are_skipped_and_counted(workspace):
    rows = ["frame,vy,label,x,vx,y", "1,0.1,a,1,0.2,2", "1,,b,3,0,4", "1,0,,5,0,6",
            "1,0,d,NaN,0,1", "1,0,e,1,NA,1", "1,0,f,#N/A,0,1", "1,0,g,1,0,inf", "1,0,h,1"]
    workspace.write("fish.csv", "\n".join(rows))
    run = workspace.run(sea("20 20", duration=0) + "[species.a]\nstart_file = fish.csv", ranks=2)
    assert run.fish()["position"] == pytest.approx(np.array([[1, 2, 0], [5, 6, 0]]), abs=1e-6)
    [warning] = run.summary["warnings"]
    assert "skipped 6 of 8 rows" in warning and "line 3, column vy" in warning
    assert workspace.call("check", "scenario.ini").stderr == f"baitball: warning: {warning}\n"
