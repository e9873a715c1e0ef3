"""Random mixes of options give the same bytes on 1 rank and on 3, and across a restart.

A draw follows from its number alone. The scenario of one that fails is in pytest's report.
"""

import random

import pytest

from harness import section


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def between(self, low, high):
        return round(self.uniform(low, high), 3)

    def some(self, share, *groups):
        """The keys of each group, with that chance."""
        return {key: value for group in groups if self.chance(share)
                for key, value in group.items()}


def habits(dice, rules):
    keys = dice.some(
        0.25, dict(size_variation=0.1, speed_variation=0.1), dict(blind_zone=dice.between(0.5, 2)),
        dict(burst_time=dice.between(1, 8), recovery_time=10, cruise_speed=0.35, max_speed=1.5),
        dict(wander_weight=0.5),
        dict(escapist_fraction=0.1, escapist_time=dice.between(0, 3),
             escapist_place=dice.choice(["random", "centre", "edge"])))
    if rules == "swimming":
        keys |= dice.some(0.4, dict(kick_rate=1, kick_speed=0.1, kick_turn=0.4))
    if rules == "steering":
        keys |= dice.some(0.5, dict(combining=dice.choice(["direct_alternate", "monte_carlo"])))
    return dict(rules=rules) | keys


def relation(dice, of, to):
    kind = dice.choice(["avoid", "dodge", "school", "chase", "eat", "eat"])
    meal = dict(catch_distance=0.3, handling_time=dice.choice([0, 0.5])) if kind == "eat" else {}
    return section(f"relation.{of}_{to}", kind=kind, of=of, to=to, **meal)


def extras(dice, size):
    """Sections that any scenario may have."""
    flow = " ".join(str(dice.between(-0.1, 0.1)) for _ in "xy")
    return "".join(text for text in (
        section("current", velocity=flow),
        section("obstacle.rocks", shape="rock", count=4, radius=size / 40,
                response=dice.choice(["bounce", "follow"])),
        section("tracking", sample=20, **dice.some(0.5, dict(position_noise=0.01, lost_share=0.1),
                                                   dict(smoothing=2), {"from": 1})))
        if dice.chance(0.3))


def frame(dice, duration, rules, **ocean):
    changes = dict(changes=f"{dice.randrange(40)} species.a.cohesion_weight=0.4, "
                           f"{dice.randrange(80)} species.a.wander_weight=0.3")
    return (section("run", seed=dice.randrange(1000), duration=duration,
                    **dice.some(0.3 * (rules in ("swimming", "steering")), changes))
            + section("output", snapshot_every=2 if duration == 6 else 40, metrics_every=1)
            + section("agents", balance_every=dice.choice([0, 3, 10]))
            + section("ocean", **ocean, **dice.some(
                0.7, dict(boundary=dice.choice(["walls", "periodic"])))))


def pond(dice):
    names = "abc"[:dice.randint(1, 3)]
    rules = [dice.choice(["swimming", "swimming", "steering", "zonal", "none"]) for _ in names]
    text = frame(dice, 6, rules[0], size=dice.choice(["24 18", "20 16 12"])) + extras(dice, 20)
    for name, own in zip(names, rules):
        like = dict(like=dice.choice(["herring", "krill", "zebrafish", "none"]))
        text += section(f"species.{name}", count=dice.randint(5, 150), **habits(dice, own),
                        **dice.some(0.5, like, dict(start="uniform")), depth="none")
    return text + "".join(relation(dice, of, to) for of in names for to in names
                          if of != to and dice.chance(0.6))


def hunt(dice, deep=False):
    pod = dict(count=dice.randint(2, 5), hunts=dice.choice([1, 1, 2]), breathing_time=10,
               start_position="-25 0 -4") | dice.some(
        0.3, dict(lunge="turns"), dict(call_distance=10), dict(length_variation=0.1),
        dict(school_density=dice.between(1, 3)), dict(abandon_share=0.8),
        dict(dive_time=dice.randint(70, 140)), dict(survey_every=dice.choice([0.3, 2])))
    rules = dice.choice(["swimming"] * 4 + ["steering"] * (not deep))
    text = (frame(dice, dice.choice(["auto", 130]), rules, size="160 160 60") + extras(dice, 160)
            + section("species.a", count=dice.randint(150, 400), **habits(dice, rules),
                      depth=dice.randint(50, 57) if deep else dice.randint(8, 16))
            + section("pod", **pod) + section("bubbles", fluid=dice.choice(["on", "off"])))
    if dice.chance(0.25):
        text += section("species.b", count=4, depth=12) + relation(dice, "b", "a")
    return text


def deep_hunt(dice):
    """The pod calls to drive the school up. That may scatter it, and the pod then breaks off."""
    return hunt(dice, deep=True)


def differences(found, expected):
    files, wanted = found.contents(), expected.contents()
    return ([name for name in sorted(files.keys() | wanted.keys())
             if files.get(name) != wanted.get(name)]
            + ["results"] * (found.results != expected.results))


def compare(workspace, kind, number):
    dice = Dice(f"{kind.__name__} {number}")
    text = kind(dice).replace("[output]\n", section(
        "output", follow=dice.choice([0, 3, 30]), follow_every=dice.choice([0.01, 0.7])))
    print(text)
    whole = workspace.run(text)
    assert len(whole.table("fates.csv") if "fates.csv" in whole.contents() else []) == sum(
        value for name, value in whole.results.items() if ".eaten_by_" in name)
    assert differences(workspace.run(text, ranks=3), whole) == []
    first, second = dice.choice([(1, 2), (2, 1), (1, 3)])
    pause = dice.between(0.1, 0.9) * whole.summary["time"]
    part = workspace.run(text, {"run.duration": pause}, ranks=first)
    duration = text.split("duration = ")[1].split()[0]
    done = workspace.call("resume", part.folder, f"--set=run.duration={duration}", ranks=second)
    assert done.returncode == 0, done.stderr
    assert differences(part, whole) == [], (pause, first, second)


def draws(usual, most):
    return [pytest.param(number, marks=[pytest.mark.long] * (number >= usual))
            for number in range(most)]


@pytest.mark.parametrize("number", draws(4, 120))
def test_a_pond(workspace, number):
    compare(workspace, pond, number)


@pytest.mark.slow
@pytest.mark.parametrize("number", draws(1, 40))
def test_a_hunt(workspace, number):
    compare(workspace, hunt, number)


@pytest.mark.slow
@pytest.mark.parametrize("number", draws(1, 20))
def test_a_deep_hunt(workspace, number):
    compare(workspace, deep_hunt, number)
