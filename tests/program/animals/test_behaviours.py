"""The rules of the two steering papers and of the zonal model, alone and together."""

import itertools

import numpy as np
import pytest

from harness import COASTING, NO_RULES, ROOT, clip, sea, section, unit
from support import plain_rules


def menagerie(size, boundary, duration, origin):
    """Species that between them use every rule that needs no random number."""
    flat = len(size.split()) == 2
    common = dict(count=350, start="uniform", cruise_speed=0.7)
    steering = dict(common, rules="steering")
    return "".join([
        sea(size, boundary, duration),
        section("current", velocity="0.2 -0.1", deep_velocity="none" if flat else "-0.3 0",
                depth=4),
        section("species.blind", **steering, blind_zone=2, cohesion_radius=1.5,
                alignment_radius=1.1, seek_target=origin, seek_radius=4, upstream_weight=0.4,
                safe_distance=0.5),
        section("species.varied", **steering, size_variation=0.5, speed_variation=0.3,
                flee_target=origin, flee_radius=3, escapist_fraction=0.3, escapist_slip="on",
                escapist_angle=2, escapist_pitch=0 if flat else 0.4, escapist_blend=0.6),
        section("species.zonal", **common, rules="zonal", heading_noise=0, turning_rate=20,
                blind_zone=1.5, separation_radius=0.3, alignment_radius=0.9, cohesion_radius=2.5,
                escapist_fraction=0.2, escapist_place="edge", seek_target=origin, seek_weight=0.3),
        section("species.shark", count=30, start="uniform", max_speed=3, blind_zone=1, **COASTING),
        section("relation.join", kind="school", of="blind", to="varied", weight=0.5),
        section("relation.tag_along", kind="school", of="zonal", to="blind"),
        section("relation.fear", kind="avoid", of="varied", to="shark", radius=3.5, weight=2),
        section("relation.hunger", kind="eat", of="shark", to="varied", catch_distance=0.8),
        section("relation.play", kind="chase", of="blind", to="zonal", radius=1, speed=0.9),
        section("relation.none", kind="ignore", of="zonal", to="shark")])


SEAS = [("30 24", "periodic", "13 3"), ("9 7 6", "periodic", "4 0 -1"),
        ("26 6 22", "periodic", "0 0 -1"), ("12 10 8", "walls", "1 1 -4")]


@pytest.mark.parametrize("size, boundary, origin", SEAS)
def test_one_step_is_the_documented_rule(workspace, size, boundary, origin):
    text = menagerie(size, boundary, 0.05, origin)
    for kernel, ranks in (("fastest", 3), ("portable", 1)):
        run = workspace.run(text, {"agents.kernel": kernel}, ranks=ranks)
        world = plain_rules.World(run)
        for name in ("blind", "varied", "zonal", "shark"):
            animals = plain_rules.Animals(world, name)
            alive = plain_rules.survivors(animals)
            velocity = plain_rules.next_velocity(animals)
            position = animals.position + 0.05 * (velocity + world.current(animals.position))
            found = run.fish(species=name)
            assert np.array_equal(found["id"], np.flatnonzero(alive))
            beyond = np.abs(position + [0, 0, world.size[2] / 2]) > world.size / 2
            free = (world.periodic | ~beyond.any(1))[alive]
            assert np.abs(found["velocity"] - velocity[alive])[free].max() < 3e-4, name
            assert np.abs(world.shortest(found["position"] - position[alive]))[free].max() < 2e-5
        assert 0 < run.results["varied.eaten"] == run.results["shark.catch"]


@pytest.mark.slow
@pytest.mark.parametrize("size, boundary, origin", SEAS[::3])
def test_every_rule_keeps_the_same_bits(workspace, size, boundary, origin):
    text = menagerie(size, boundary, 2, origin) + "".join([
        section("species.restless", rules="steering", count=1500, start="uniform", wander_weight=1,
                containment_weight=1, combining="monte_carlo", combining_time=0.3,
                size_variation=0.2,
                escapist_fraction=0.1, escapist_time=1, escapist_place="centre"),
        section("relation.weave", kind="dodge", of="restless", to="restless"),
        section("relation.snack", kind="eat", of="shark", to="restless"),
        section("obstacle.rocks", shape="rock", count=15, radius="0.2 1"),
        section("obstacle.reef", shape="polygon", corners="-3 -3, 1 -4, 0 -1")])
    settings = {"species.zonal.heading_noise": 0.1, "species.blind.combining": "direct_alternate"}
    serial = workspace.run_everywhere(text, settings, layouts=((1, 2), (2, 2), (4, 1)))
    if serial.summary["performance"]["kernel"] == "avx512":
        narrow = workspace.run(text, {**settings, "agents.kernel": "avx2"})
        assert narrow.snapshots[-1].read_bytes() == serial.snapshots[-1].read_bytes()
        assert narrow.results == serial.results


PAPER = {"containment": 0.6, "alignment": 0.7, "avoidance": 0.2, "cohesion": 1.3, "separation": 0.4}


def test_each_method_applies_each_rule_as_often_as_it_should(workspace):
    """Thousands of fish in one predicament, in which each of five rules pulls another way."""
    count = 4000
    starts = np.outer(np.arange(count) * 4 - 2 * count + 1, [1, 0, 0])
    workspace.write_fish(np.vstack([starts + [0, -4, 0], starts + [0.1, -3.75, 0]]),
                         np.repeat([[0.3, -0.3, 0], [-0.5, 0, 0]], count, axis=0))
    workspace.write("rocks.csv", "x,y\n" + "".join(f"{x + 0.4},-4.3\n" for x in starts[:, 0]))
    text = (sea(f"{4 * count} 10", duration=0.01, dt=0.01)
            + section("species.a", rules="steering", start_file="fish.csv", cruise_speed=0.5)
            + section("obstacle.rocks", shape="rock", file="rocks.csv", radius=0.1))

    def change(method, weights):
        settings = {f"species.a.{rule}_weight": weights.get(rule, 0) for rule in PAPER}
        run = workspace.run(text, {"species.a.combining": method, **settings})
        return run.fish()["velocity"][:count] - [0.3, -0.3, 0]

    alone = np.array([change("weighted_sum", {rule: 1})[0] for rule in PAPER])
    weights = np.array(list(PAPER.values()))
    assert np.abs(change("weighted_sum", PAPER) - weights @ alone).max() < 1e-5

    def applied(method, strengths):
        subsets = np.array(list(itertools.product((0, 1), repeat=len(PAPER))))
        misses = np.abs(change(method, PAPER)[:, None] - subsets * strengths @ alone).max(-1)
        assert misses.min(1).max() < 1e-5
        return subsets[misses.argmin(1)]

    drawn = applied("monte_carlo", 1)
    assert set(drawn.sum(1)) == {1}
    assert drawn.mean(0) == pytest.approx(weights / 3.2, abs=0.025)
    assert applied("direct_alternate", np.maximum(weights, 1)).mean(0) == pytest.approx(
        np.minimum(weights, 1), abs=0.025)


def test_a_drawn_rule_is_kept_for_the_combining_time_at_any_step(workspace):
    """Lone fish seek a far target or flee it, so the sign of their acceleration shows the draw."""
    def seeking(dt):
        run = workspace.run(sea("1e3 1e3", duration=2, dt=dt, snapshot_every=0.125) + section(
            "species.a", count=640, start_speed=0, response_time=100, **COASTING,
            combining="monte_carlo", combining_time=0.5, seek_target="400 0", seek_weight=3,
            flee_target="400 0", flee_radius=1e3, flee_weight=1))
        return np.diff([run.fish(index)["velocity"][:, 0] for index in range(17)], axis=0) > 0

    coarse = seeking(0.125)
    changes = coarse[1:] != coarse[:-1]
    assert coarse.mean() == pytest.approx(0.75, abs=0.03)
    assert all(len(set(np.flatnonzero(own) % 4)) <= 1 for own in changes.T)
    assert changes.mean(1) == pytest.approx(2 * 0.75 * 0.25 / 4, abs=0.04)  # never all at once
    on_the_beat = np.arange(640) % 16 == 0  # their intervals begin with a step, at either size
    assert np.array_equal(coarse[:, on_the_beat], seeking(0.125 / 4)[:, on_the_beat])


def test_the_papers_weights_need_a_safe_distance_to_keep_bodies_apart(workspace):
    def touching(safe_distance):
        places = workspace.run(ROOT / "inputs" / "pond_monte_carlo.ini", {
            "run.duration": 30, "output.snapshot_every": 0, "species.minnow.combining_time": 0.2,
            "species.minnow.safe_distance": safe_distance}).fish(species="minnow")["position"]
        return np.mean(np.sort(np.linalg.norm(places - places[:, None], axis=-1))[:, 1] < 0.1)

    assert touching(0) > 0.15 and touching(0.2) < 0.01


@pytest.mark.parametrize("method", ["weighted_sum", "direct_alternate", "monte_carlo"])
def test_the_weights_make_animals_solitary_or_schooling(workspace, method):
    common = dict(count=200, start="uniform", combining=method, cruise_speed=0.6, group_distance=1,
                  rules="steering", cohesion_radius=2, alignment_radius=2, separation_radius=2)
    results = workspace.run(
        sea("40 40", duration=60, snapshot_every=0, metrics_every=0)
        + section("species.lone", **common, separation_weight=1, containment_weight=1,
                  cohesion_weight=0.1, alignment_weight=0.1)
        + section("species.social", **common, separation_weight=0.1, containment_weight=0.1,
                  cohesion_weight=1, alignment_weight=1)).results
    assert results["lone.solitary"] > 180 and results["social.solitary"] < 10
    assert results["lone.largest_group"] < 5 and results["social.mean_group_size"] > 6
    assert results["lone.nearest_neighbour"] > 5 * results["social.nearest_neighbour"]


def test_the_pond_has_a_solitary_and_a_schooling_species(workspace):
    results = workspace.run(ROOT / "inputs" / "pond.ini", {"run.duration": 40}).results
    assert results["perch.solitary"] >= 45 and results["minnow.mean_group_size"] > 20


@pytest.mark.parametrize("state, polarisation, rotation", [
    ("swarm", (0, 0.3), (0, 0.3)), ("torus", (0, 0.3), (0.55, 1)),
    ("parallel", (0.9, 1), (0, 0.3))])
def test_the_three_zonal_states(workspace, state, polarisation, rotation):
    run = workspace.run(ROOT / "inputs" / "zonal" / f"{state}.ini", {"output.snapshot_every": 0})
    assert polarisation[0] <= run.metric("fish.polarisation")[-100:].mean() <= polarisation[1]
    assert rotation[0] <= run.metric("fish.rotation")[-100:].mean() <= rotation[1]
    assert run.results["fish.largest_group"] == 100


@pytest.mark.parametrize("size", ["1e4 1e4", "1e4 1e4 1e4"])
def test_wandering_and_noise_turn_a_fish_smoothly_and_without_bias(workspace, size):
    axes = len(size.split())
    common = dict(count=2000, start="uniform", start_heading="1 0 0", **NO_RULES)
    run = workspace.run(
        sea(size, "periodic", duration=20, snapshot_every=0)
        + section("species.a", **common, rules="steering", wander_weight=1)
        + section("species.b", **common, rules="zonal", heading_noise=0.02, turning_rate=50))
    assert run.metric("a.polarisation")[1] > 0.8 and run.results["a.polarisation"] < 0.1
    assert run.results["a.speed"] > 1
    # Each step adds a variance of 0.02^2 on every axis across the heading.
    headings = unit(run.fish(species="b")["velocity"]).mean(0)
    assert headings == pytest.approx([np.exp(-400 * 0.02**2 * (axes - 1) / 2), 0, 0], abs=0.025)


def test_containment_turns_fish_before_a_wall(workspace):
    workspace.write_fish([[0, 0, 0]], [[0.6, -0.8, 0]])
    common = dict(rules="steering", start_file="fish.csv", max_speed=1, containment_weight=1)
    run = workspace.run(sea("100 10", duration=8, metrics_every=0.05)
                        + section("species.a", **common)
                        + section("species.b", **common, containment="follow"))
    assert run.metric("a.centre_y").min() > -3.5 and run.metric("b.centre_y").min() > -4
    assert unit(run.fish()["velocity"])[0, 1] > 0.45
    assert 0 <= unit(run.fish(species="b")["velocity"])[0, 1] < 0.1


def test_a_fast_predator_cannot_leap_over_its_prey(workspace):
    workspace.write_fish([[-7, 0, 0]], [[10, 0, 0]], "shark.csv")
    workspace.write_fish([[0, 0.09, 0], [1, -0.11, 0], [-7.5, 0, 0]], np.zeros((3, 3)))
    run = workspace.run(
        sea("100 100", duration=3, dt=1) + section("species.a", start_file="fish.csv", **COASTING)
        + section("species.shark", rules="steering", start_file="shark.csv", max_speed=10)
        + section("relation.meal", kind="eat", of="shark", to="a", weight=0, catch_distance=0.1))
    assert run.fish()["id"].tolist() == [1, 2]


def test_fleeing_saves_prey_and_whales_still_count_their_own(workspace):
    text = (sea("30 30 10", duration=15, metrics_every=5, snapshot_every=0)
            + section("species.a", rules="steering", count=1500, cruise_speed=0.4, max_speed=1.5)
            + section("species.tuna", count=10, start_radius=8, max_speed=1.4, **COASTING)
            + section("relation.meal", kind="eat", of="tuna", to="a", radius=10)
            + section("relation.fear", kind="avoid", of="a", to="tuna", weight=3))
    wary, blithe = (workspace.run(text, {"relation.fear.kind": kind}).results
                    for kind in ("avoid", "ignore"))
    assert 3 * wary["a.eaten"] < blithe["a.eaten"] == 1500 - blithe["a.count"]
    hunt = workspace.run(text + "[pod]\ncount = 2").results
    assert hunt["a.count"] + hunt["tuna.count"] + hunt["a.eaten"] + hunt["fish_eaten"] == 1510


def test_traits_span_their_range_and_stay_with_the_animal(workspace):
    run = workspace.run(sea("1e3 1e3", "periodic", duration=1) + section(
        "species.a", count=3000, start="uniform", size_variation=0.5, speed_variation=0.25,
        cruise_speed=1.2))
    first, last = run.fish(0), run.fish()
    assert np.array_equal(first["size"], last["size"])
    assert np.quantile(last["size"], [0, 0.5, 1]) == pytest.approx([0.1, 0.2, 0.3], abs=0.006)
    assert np.quantile(last["max_speed"], [0, 0.5, 1]) == pytest.approx([0.9, 1.2, 1.5], abs=0.02)
    assert abs(np.corrcoef(last["size"], last["max_speed"])[0, 1]) < 0.06
    assert np.linalg.norm(first["velocity"], axis=1) == pytest.approx(first["max_speed"], rel=1e-5)
    assert clip(last["velocity"], last["max_speed"]) == pytest.approx(last["velocity"], abs=1e-6)
