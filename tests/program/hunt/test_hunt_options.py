"""The bubble-net paper's future work, each against a known value or limit."""

import numpy as np
import pytest

from harness import COASTING, HUNT, SMALL_HUNT, sea, section

TINY_HUNT = {**SMALL_HUNT, "species.herring.count": 600, "output.snapshot_every": 1}


def series(run, group, name):
    return [run.read(group, i)[name] for i in range(len(run.snapshots))]


def test_an_endless_burst_drains_the_reserve_exponentially(workspace):
    run = workspace.run(sea("50 50", "periodic", duration=20, dt=0.01) + section(
        "species.a", count=20, cruise_speed=0.3, start_speed=1.2, burst_time=4, recovery_time=16,
        **COASTING))
    reserve = 0.2 + 0.8 * np.exp(-run.metric("time") * (1 / 4 + 1 / 16))
    assert run.metric("a.reserve") == pytest.approx(reserve, abs=2e-3)
    assert run.metric("a.speed") == pytest.approx(0.3 + 0.9 * reserve, abs=5e-3)
    assert run.fish()["reserve"] == pytest.approx(reserve[-1], abs=2e-3)


def test_speed_and_turning_follow_a_fishs_size(workspace):
    scenario = sea("500 500", duration=0.05) + section(
        "species.a", count=200, size_variation=0.5, speed_exponent=0.5, turning_exponent=-1,
        seek_target="200 0", start_speed=0, **COASTING)
    fish = workspace.run(scenario).fish()
    factor = fish["size"] / 0.2
    assert fish["max_speed"] == pytest.approx(1.2 * factor ** 0.5, rel=1e-5)
    assert np.linalg.norm(fish["velocity"], axis=1) == pytest.approx(
        0.05 * np.minimum(fish["max_speed"] / 0.2, 5) / factor, rel=1e-4)
    late = workspace.run(scenario, {"run.duration": 5}).fish()
    assert np.linalg.norm(late["velocity"], axis=1) == pytest.approx(fish["max_speed"], rel=1e-3)


def test_whales_of_varied_length_have_mouths_and_speeds_to_match(workspace):
    run = workspace.run(HUNT, {**TINY_HUNT, "pod.length_variation": 0.2, "run.duration": "auto"})
    whales = run.read("whales", 0)
    factor = whales["length"] / 13
    assert 0.1 < np.ptp(factor) < 0.4
    assert np.linalg.norm(whales["velocity"], axis=1) == pytest.approx(2 * factor ** 0.5)
    widest = np.max(series(run, "whales", "mouth_area"), axis=0) / factor ** 2
    assert [np.median(widest), widest.max()] == pytest.approx([5.3, 5.3])
    for lunge in run.table("lunges.csv"):
        capacity = 10 ** -2.1515 * whales["length"][int(lunge["whale"])] ** 3.246
        assert float(lunge["volume"]) <= capacity + 1e-3


def test_a_whale_at_a_steady_speed_spends_its_drag_and_its_rest(workspace):
    run = workspace.run(HUNT, {**TINY_HUNT, "run.duration": 2, "ocean.size": "900 900 60",
                               "pod.start_position": "-400 0 -2"})
    # The defaults of [pod] in docs/keys.md, in the formula of docs/hunt.md.
    power = 1025 / 2 * 0.006 * 0.467 * 13 ** 2 * 2 ** 3 / 0.2 + 3.4 * (0.7683 * 13 ** 4.17) ** 0.75
    assert run.results["energy_spent_per_whale"] == pytest.approx(2 * power, rel=0.01)
    assert run.read("whales")["stroke_phase"] == pytest.approx(2 * np.pi * 2 * 0.25 * 2 / 2.6, 0.01)


def test_a_call_fades_with_distance(workspace):
    """Lone fish far from any whale settle at an alarm of call_distance over their distance."""
    run = workspace.run(HUNT.read_text() + section(
        "species.a", count=300, start="uniform", max_speed=1e-3, alarm_transfer=0,
        calming_time=0.1, rules="steering"),
        {**TINY_HUNT, "pod.call_distance": 4, "pod.bubbles": "off", "run.duration": 35,
         "pod.blowers": 1,
         "ocean.size": "200 200 60"})
    assert run.results["pod.stage"] in (3, 4)
    distance = np.linalg.norm(run.fish()["position"] - run.read("whales")["position"][-1], axis=1)
    far = distance > 45
    assert run.fish()["alarm"][far] == pytest.approx(4 / distance[far], rel=0.03)


def test_alarm_passes_among_steering_fish_beyond_the_reach_of_the_whales(workspace):
    text = (section("run", duration=2)
            + section("species.a", rules="steering", count=3000, start_radius="14 2 2",
                      cruise_speed=0.2)
            + section("pod", count=2, cruise_speed=0.1, start_position="-17 0 -30"))
    for transfer, passes in ((0.95, True), (0, False)):
        fish = workspace.run(text, {"species.a.alarm_transfer": transfer}).fish()
        speed = np.linalg.norm(fish["velocity"], axis=1)
        x = fish["position"][:, 0]
        beyond = (x > -9) & (x < -7)
        assert (fish["alarm"][beyond].mean() > 0.2) == passes
        assert (speed[beyond].mean() > 1.5 * speed[x > 8].mean()) == passes
        assert fish["alarm"][x > 8].max() < 0.01
        assert fish["alarm"].max() > 0.3


def test_the_plume_lifts_fish_and_a_current_carries_everything(workspace):
    floats = section("species.a", count=4000, start_centre="0 0 -16", start_radius="16 16 4",
                     start_density=0.1, max_speed=1e-4, **COASTING)
    run = workspace.run(HUNT.read_text() + floats + section("current", velocity="0.05 0"),
                        {**TINY_HUNT, "bubbles.fluid": "on", "run.duration": 30, "run.dt": 0.05,
                         "pod.blowers": 1, "output.snapshot_every": 0.05 * 599})
    before, after = run.read("bubbles", -2), run.read("bubbles")
    count = len(before["radius"])
    assert after["position"][:count, :2] - before["position"][:, :2] == pytest.approx(
        np.tile([0.05 * 0.05, 0], (count, 1)))
    start, moved = run.fish(-2)["position"], run.fish()["position"] - run.fish(-2)["position"]
    offsets = start[:, None] - before["position"]
    offsets[..., 2] = np.maximum(np.abs(offsets[..., 2]) - before["height"] / 2, 0)
    nearness = np.maximum(1 - (offsets ** 2).sum(-1) / (before["radius"] + 1.5) ** 2, 0)
    lift = (nearness ** 2 * before["upwelling"]).max(1)
    assert lift.max() > 0.1 and moved[:, 2] / 0.05 == pytest.approx(lift, abs=2e-4)
    assert moved[:, 0] / 0.05 == pytest.approx(0.05, abs=2e-4)


def test_all_options_together_keep_their_bits_on_any_ranks_and_across_a_restart(workspace):
    scenario = HUNT.read_text() + section("current", velocity="0.05 0.02")
    settings = {**SMALL_HUNT, "species.herring.count": 1200, "run.duration": 50,
                "species.herring.burst_time": 10, "species.herring.size_variation": 0.2,
                "species.herring.speed_exponent": 0.5, "species.herring.turning_exponent": -1,
                "pod.length_variation": 0.1, "pod.call_distance": 3,
                "bubbles.fluid": "on", "species.herring.escapist_fraction": 0.01,
                "species.herring.escapist_time": 40}
    whole = workspace.run_everywhere(scenario, settings, layouts=((3, 1),))
    assert whole.results["herring.reserve"] < 0.9
    part = workspace.run(scenario, {**settings, "run.duration": 33})
    assert workspace.call("resume", part.folder, "--set=run.duration=50", ranks=2).returncode == 0
    assert part.snapshots[-1].read_bytes() == whole.snapshots[-1].read_bytes()
