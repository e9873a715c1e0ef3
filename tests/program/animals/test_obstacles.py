"""Animals steer round obstacles, and never pass through them."""

import numpy as np
import pytest

from harness import COASTING, nearest_image, sea, section, unit

STAR = np.array([[(3 if i % 2 else 0.4) * np.cos(i * np.pi / 7) + 5,
                  (3 if i % 2 else 0.4) * np.sin(i * np.pi / 7) - 4] for i in range(14)])
PEN = np.array([[-8, 1], [-2, 2], [-7.9, 2.5], [-3, 8], [-9, 7]])


def corners(points):
    return ", ".join(f"{x!r} {y!r}" for x, y in points.tolist())


def inside(outline, points):
    """By the winding number."""
    spokes = (outline[None] - points[:, None, :2]) @ [1, 1j]
    return np.abs(np.angle(np.roll(spokes, -1, axis=1) / spokes).sum(1)) > np.pi


@pytest.mark.parametrize("size, boundary, dt, response", [
    ("20 20", "walls", 0.3, "follow"), ("20 20", "walls", 40, "bounce"),
    ("20 20", "periodic", 9, "follow"), ("20 20 16", "periodic", 7, "bounce"),
    ("20 20 16", "walls", 2, "follow")])
def test_nothing_tunnels(workspace, size, boundary, dt, response):
    deep = len(size.split()) == 3
    run = workspace.run(
        sea(size, boundary, duration=40 * dt, dt=dt, snapshot_every=dt, metrics_every=0)
        + section("current", velocity="0.1 0.05")
        + section("species.a", count=1500, start="uniform", response_time=2 * dt, wander_weight=1,
                  wander_time=dt, wander_radius=3, avoidance_weight=0, **COASTING)
        + section("obstacle.pen", shape="wall", corners=corners(np.vstack([PEN, PEN[0]])),
                  response=response)
        + section("obstacle.star", shape="polygon", corners=corners(STAR), response=response,
                  **({"top": -4, "bottom": -9} if deep else {}))
        + section("obstacle.rocks", shape="rock", count=25, radius="0.01 1.5")
        + section("obstacle.corner", shape="rock", centre="10 10 0", radius=2), ranks=2)
    marks = run.read("obstacles")
    rocks = marks["kind"] == 0
    assert rocks.sum() == 26
    places = [run.fish(index)["position"] for index in range(len(run.snapshots))]
    penned = inside(PEN, places[0])
    assert penned.sum() > 30
    for place in places:
        assert np.array_equal(inside(PEN, place), penned)
        level = (place[:, 2] > -9) & (place[:, 2] < -4) if deep else True
        assert not (inside(STAR, place) & level).any()
        offsets = place[:, None] - marks["position"][rocks]
        if boundary == "periodic":
            offsets = nearest_image(offsets, np.array([20, 20, 16]))
        assert (np.linalg.norm(offsets, axis=-1) >= marks["radius"][rocks]).all()
    # Those that slide along walls can come to rest in a corner; those that bounce never stick.
    assert np.mean((places[-1] == places[-2]).all(1)) < (0.01 if response == "bounce" else 0.15)
    assert not deep or inside(STAR, places[-1]).any()


def paths(workspace, starts, velocity, obstacles, size="40 20", duration=12, **species):
    """Of fish that heed nothing else, by time and fish."""
    workspace.write_fish(np.array(starts, float), np.tile(velocity, (len(starts), 1)))
    run = workspace.run(
        sea(size, duration=duration, snapshot_every=0.25, metrics_every=0) + obstacles
        + section("species.a", start_file="fish.csv", max_speed=1, **COASTING, **species))
    states = [run.fish(index) for index in range(len(run.snapshots))]
    return (np.array([state[name] for state in states]) for name in ("position", "velocity"))


@pytest.mark.parametrize("size, z", [("40 20", 0), ("40 20 20", -10)])
def test_a_rock_is_passed_sideways(workspace, size, z):
    rock = section("obstacle.rock", shape="rock", centre=f"0 0 {z}", radius=1)
    place, velocity = paths(workspace, [[-5, 0.3, z], [-5, -0.3, z], [-5, 0, z], [-5, 1.5, z]],
                            [1, 0, 0], rock, size)
    assert np.linalg.norm(place - [0, 0, z], axis=-1).min() > 1.1
    assert velocity[..., 0].min() > 0.2
    assert np.sign(place[-1, :3, 1]).tolist() == [1, -1, -1]
    assert place[-1, 3] == pytest.approx([7, 1.5, z], abs=1e-4)


@pytest.mark.parametrize("response, leaving", [("bounce", (0.45, 0.8)), ("follow", (0, 0.1))])
def test_a_wall_is_bounced_off_or_followed(workspace, response, leaving):
    wall = section("obstacle.wall", shape="wall", corners="-10 0, 10 0", response=response)
    place, velocity = paths(workspace, [[-8, 3, 0], [9, 3, 0]], [0.6, -0.8, 0], wall, duration=8)
    assert place[:, 0, 1].min() > 0.5
    assert leaving[0] <= unit(velocity[-1, 0])[1] <= leaving[1] and velocity[-1, 0, 0] > 0
    assert velocity[-1, 1] == pytest.approx([0.6, -0.8, 0]), "it passes the end undisturbed"


def test_a_hard_bounce_is_a_reflection(workspace):
    wall = section("obstacle.wall", shape="wall", corners="-5 -5, 5 5")
    place, velocity = paths(workspace, [[-3, 0, 0]], [1, 0, 0], wall, duration=7,
                            avoidance_weight=0)
    assert place[-1, 0] == pytest.approx([0, 4, 0], abs=1e-4)
    assert velocity[-1, 0] == pytest.approx([0, 1, 0], abs=1e-6)


def test_a_prism_is_passed_over_and_turned_from(workspace):
    reef = section("obstacle.reef", shape="polygon", corners="-3 -3, 3 -3, 3 3, -3 3", top=-6)
    place, _ = paths(workspace, [[-8, 0, -4], [-8, 0, -8]], [1, 0, 0], reef, "40 20 12")
    assert place[-1, 0, 0] == pytest.approx(4, abs=1e-4) and place[:, 1, 0].max() < -3.3
    place, _ = paths(workspace, [[0, 0, -2]], [0, 0, -1], reef, "40 20 12", duration=5)
    assert -5.7 < place[:, 0, 2].min() < -4.5


def test_a_tight_cluster_of_three_is_avoided_as_one_shape(workspace):
    def widest_swerve(others):
        workspace.write_fish(np.array(others, float), np.zeros((len(others), 3)), "others.csv")
        text = (section("species.b", start_file="others.csv", size=0.02, **COASTING)
                + section("relation.r", kind="dodge", of="a", to="b", cluster_distance=2))
        place, _ = paths(workspace, [[-5, 0.01, 0]], [1, 0, 0], text, size="40 20", duration=9,
                         avoidance_radius=2)
        return np.abs(place[:, 0, 1]).max()

    pair = [[0, 0.7, 0], [0, -0.7, 0]]
    assert widest_swerve(pair) == pytest.approx(0.01, abs=1e-4), "it slips between two"
    assert widest_swerve([*pair, [0, -2.8, 0]]) == pytest.approx(0.01, abs=1e-4)
    assert widest_swerve([*pair, [0.3, -0.8, 0]]) > 0.8


def test_animals_that_meet_head_on_both_give_way(workspace):
    workspace.write_fish([[-3, 0, 0], [3, 0, 0]], [[1, 0, 0], [-1, 0, 0]])
    run = workspace.run(sea("40 20", duration=6, metrics_every=0.05)
                        + section("species.a", start_file="fish.csv", max_speed=1, **COASTING)
                        + section("relation.r", kind="dodge", of="a", to="a"))
    assert run.metric("a.nearest_neighbour").min() > 0.2
    assert np.sign(run.fish()["position"][:, :2]).tolist() == [[1, -1], [-1, 1]]


def test_a_bank_holds_the_animals_within_it(workspace):
    run = workspace.run(
        sea("20 20", duration=20) + section("species.a", count=200, start="uniform")
        + section("obstacle.bank", shape="polygon", corners=corners(PEN), solid="outside"))
    assert inside(PEN, run.fish(0)["position"]).all() and inside(PEN, run.fish()["position"]).all()


def test_shapes_from_a_spreadsheet(workspace):
    rows = "Reefs\r\nID;X;Y\r\n7;0;0\r\n7;2,5;0\r\n7;0;2\r\n7;0;0\r\n3;5;5\r\n3;5;6\r\n3;6;6\r\n"
    workspace.write("reefs.csv", rows.encode("utf-8-sig"))
    text = (sea("20 20", duration=0) + section("species.a", start="uniform")
            + section("obstacle.reefs", shape="polygon", file="reefs.csv"))
    marks = workspace.run(text).read("obstacles")
    assert marks["shape"].tolist() == [0, 0, 0, 1, 1, 1] and marks["position"][1, 0] == 2.5

    workspace.write("reefs.csv", rows + "4;0;0\n4;1;1\n4;1;0\n4;0;1\n")
    assert "reefs.csv:10: the polygon crosses" in workspace.refusal("check", "scenario.ini")
    workspace.write("reefs.csv", rows + "4;0;\n")
    assert "reefs.csv:10: column y" in workspace.refusal("check", "scenario.ini")
    workspace.write("reefs.csv", rows)
    workspace.write_fish([[9, 9, 0], [0.5, 0.5, 0]], np.zeros((2, 3)))
    assert "fish.csv:3" in workspace.refusal("check", "scenario.ini", "--set=species.a.start=file",
                                             "--set=species.a.start_file=fish.csv")
