"""Whole hunts under tactic = net. Most use a small school and a long step, to be quick."""

import importlib

import numpy as np
import pytest

from harness import HUNT, LAPS, ROOT, SMALL_HUNT, overrides, section

QUICK = {**SMALL_HUNT, "species.herring.count": 2500, "run.duration": 140,
         "output.snapshot_every": 0}


def first(run, event):
    return float(run.events(event)[0]["time"])


def at(run, name, time):
    return np.interp(time, run.metric("time"), run.metric(name))


@pytest.mark.slow
def test_a_net_holds_and_packs_a_school_that_would_swim_off(workspace):
    run = workspace.run(HUNT, {**QUICK, "species.herring.count": 6000, "run.duration": 150})
    moments = [first(run, name) for name in ("approach", "net_started", "net_complete",
                                             "ball_ready", "attack", "mouth_open", "rest")]
    assert moments == sorted(moments) and not run.events("short_of_breath")
    _, _, closed, ready, *_ = moments

    def travel(start, end):
        return np.hypot(*(at(run, f"school.{axis}", end) - at(run, f"school.{axis}", start)
                          for axis in "xy")) / (end - start)

    assert travel(0, 10) > 0.3 > 0.15 > travel(closed, ready)
    assert at(run, "school.share_in_net", ready) > 0.8 and run.metric("net.depth").max() < 23
    results = run.results
    assert 2.5 * at(run, "school.density", 0) < results["ball_density"] < 41.5
    assert 1.88 < results["lunge_speed"] < 4.79 and results["lunges"] == 7
    assert np.ptp([float(row["time"]) for row in run.events("mouth_open")]) < 1
    assert results["pod.least_distance"] > 0.15 and run.summary["warnings"] == []
    assert (run.metric("herring.count") + run.metric("fish_eaten") == 6000).all()

    ambush = workspace.run(HUNT, {**QUICK, "species.herring.count": 6000, "run.duration": 55,
                                  "pod.bubbles": "off", "pod.attack_density": 0})
    assert ambush.results["lunges"] == 7 and ambush.results["ball_density"] < 9
    assert results["fish_eaten"] > 1.3 * ambush.results["fish_eaten"] > 0


@pytest.mark.slow
def test_the_same_bits_on_any_layout_with_every_option(workspace):
    text = (HUNT.read_text() + section("current", velocity="0.1 0.05")
            + section("obstacle.rock", shape="rock", centre="-12 6 -16", radius=2))
    run = workspace.run_everywhere(text, {
        **SMALL_HUNT, "ocean.boundary": "periodic", "ocean.size": "70 70 60", "pod.count": 4,
        "pod.length_variation": 0.15, "pod.call_distance": 1, "pod.dive_time": 120,
        "bubbles.fluid": "on", "species.herring.size_variation": 0.2,
        "species.herring.burst_time": 20}, layouts=((3, 1), (1, 2)))
    assert run.results["lunges"] == 4 and run.results["fish_eaten"] > 0


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 2, 12])
def test_every_pod_closes_a_net_and_feeds(workspace, count):
    run = workspace.run(HUNT, {**QUICK, "pod.count": count, "run.duration": 160})
    assert first(run, "net_complete") < first(run, "ball_ready")
    assert run.results["lunges"] == count and run.results["fish_eaten"] > 0
    assert run.results.get("pod.least_distance", 1) > 0.15


@pytest.mark.slow
def test_a_call_raises_a_deep_school_into_the_net_and_goes_on_after_a_stop(workspace):
    deep = {**SMALL_HUNT, "species.herring.depth": 30, "run.duration": 75}
    run = workspace.run(HUNT, deep)
    began, ended = first(run, "call"), first(run, "call_ended")
    assert first(run, "net_started") < began < ended
    assert at(run, "school.depth", began) > 27 > 20 > at(run, "school.depth", ended)
    assert at(run, "school.count", ended) > 0.7 * 800

    silent = workspace.run(HUNT, {**deep, "pod.driving_call": 0})
    assert not silent.events("call") and at(silent, "school.depth", ended) > 22

    stopped = workspace.run(HUNT, {**deep, "run.duration": round((began + ended) / 2)})
    done = workspace.call("resume", stopped.folder, "--set", "run.duration=75", ranks=2)
    assert done.returncode == 0 and stopped.results == run.results
    assert stopped.table("events.csv") == run.table("events.csv")


@pytest.mark.slow
def test_a_call_packs_a_loose_ball_only_once_the_attack_begins(workspace):
    loose = {**QUICK, "species.herring.separation_radius": 0.9, "species.herring.count": 1500,
             "run.duration": 200}
    silent = workspace.run(HUNT, {**loose, "pod.loose_density": 0})
    calling = workspace.run(HUNT, loose)
    ready = float(silent.events("ball_ready", "short_of_breath")[0]["time"])
    struck = first(calling, "mouth_open")
    assert at(calling, "school.density", ready - 2) == at(silent, "school.density", ready - 2)
    assert at(calling, "school.density", struck) > 1.3 * at(silent, "school.density", struck)


def test_the_study_finds_the_indices_of_a_known_function(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    linear_effects = importlib.import_module("hunt_estimates").linear_effects
    random = np.random.default_rng(1)
    inputs = random.uniform(-1, 1, (4000, 20)) * np.arange(1, 21)
    output = 2 * inputs[:, 0] - inputs[:, 1] / 2 + random.normal(0, 1, 4000)
    effects, errors, explained = linear_effects(inputs, output)
    exact = np.array([0.5 ** 0.5, -0.125 ** 0.5, *[0] * 18])
    assert (abs(effects - exact) < 3.5 * errors).all() and errors.max() < 0.011
    assert explained == pytest.approx(0.625, abs=0.03)


def test_only_breath_forces_an_attack_and_whales_surface_between_hunts(workspace):
    """With no bubbles the net is never tight, so the pod would wait for ever."""
    run = workspace.run(HUNT, {
        **SMALL_HUNT, "pod.bubbles": "off", "pod.count": 2, "pod.hunts": 2, "pod.dive_time": 90,
        "pod.filter_time": 5, "pod.breathing_time": 10, "run.duration": 200,
        "output.snapshot_every": 1})
    assert not run.events("ball_ready") and len(run.events("short_of_breath")) == 2
    assert run.results["hunts"] == 2 and run.metric("pod.breath").min() >= 0
    second = float(run.events("approach")[-1]["time"])
    assert run.read("whales", int(second))["position"][:, 2].min() > -2


def test_whales_that_take_turns_never_lunge_at_once(workspace):
    run = workspace.run(HUNT, {**SMALL_HUNT, "pod.count": 3, "pod.lunge": "turns",
                               "pod.attack_density": 0})
    events = [row["event"] for row in run.events("lunge", "mouth_shut")]
    assert events == ["lunge", "mouth_shut"] * 3


@pytest.mark.parametrize("scenario, settings, parts", [
    (LAPS, {}, ["rules = steering", "depends on the step", "rules = swimming"]),
    (HUNT, {"pod.net_laps": 2}, ["pod.net_laps has no effect", "tactic = laps"])])
def test_a_warning_names_the_cure(workspace, scenario, settings, parts):
    done = workspace.call("check", scenario, *overrides(settings))
    assert done.returncode == 0 and all(part in done.stderr for part in parts), done.stderr
