"""What a plug-in's rule sees, against brute force, its alarm and kills, and a tactic's orders."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from harness import HUNT, ROOT, nearest_image, sea, section, unit
from support.plugin_helpers import assert_alike_on_three_ranks_and_across_a_restart, compile_plugin

SENSES = Path(__file__).with_name("senses.c")
BLEND = np.array([1, 2, 3])
UP = np.array([0, 0, 1])
EACH_STEP = {"dt": 0.1, "snapshot_every": 0.1, "metrics_every": 0.1}


@pytest.fixture(scope="module")
def senses(tmp_path_factory):
    return compile_plugin(SENSES, tmp_path_factory.mktemp("senses") / "libsenses.so")


@pytest.fixture
def loaded(senses, monkeypatch):
    monkeypatch.setenv("BAITBALL_PLUGINS", str(senses))


def drifters(name, count, **keys):
    return section(f"species.{name}", count=count, start="uniform", rules="none", **keys)


def by_place(values, order, is_listed):
    """For each row, the sum of the listed values, each times its place in the order."""
    listed = np.take_along_axis(np.where(is_listed, values, 0), order, axis=1)
    return listed @ np.arange(1, listed.shape[1] + 1)


# Other animals

def mixed_school(duration=0.2):
    return (sea("7 6 5", "periodic", duration, **EACH_STEP)
            + drifters("a", 600, size_variation=0.4, speed_variation=0.2, blind_zone=1)
            + drifters("b", 200, size=0.5, max_speed=2, cruise_speed=1, start_speed=2, burst_time=1)
            + drifters("c", 150, size=0.1, size_variation=0.3) + "[kin.b]\n[kin.a]\n")


@pytest.mark.parametrize("sees, nearest, kernel, ranks", [
    ("c, a, b", 7, "fastest", 2), ("b a", 1e6, "portable", 1), ("b", 0.6, "fastest", 1),
    ("a b", 0, "fastest", 1)])
def test_the_nearest_of_several_species_are_those_of_brute_force(workspace, loaded, sees, nearest,
                                                                 kernel, ranks):
    run = workspace.run(mixed_school(), {"kin.a.sees": sees, "kin.a.nearest": nearest,
                                         "agents.kernel": kernel}, ranks=ranks)
    names = sees.replace(",", "").split()
    seen = [run.fish(1, name) for name in names]
    own, told = run.fish(1), run.fish(2)

    def column(name, defaults):
        return np.concatenate([fish.get(name, defaults.get(species)) + 0 * fish["id"]
                               for species, fish in zip(names, seen)])

    offsets = nearest_image(np.concatenate([fish["position"] for fish in seen])[None]
                            - own["position"][:, None], np.array([7, 6, 5]))
    squares = (offsets**2).sum(2)
    ahead = (unit(offsets) * unit(own["velocity"].astype(float))[:, None]).sum(2)
    in_sight = (squares > 0) & (squares < 1) & (ahead > -np.cos(0.5))
    order = np.argsort(np.where(in_sight, squares, np.inf), axis=1)
    heeded = in_sight & (np.argsort(order, axis=1) < round(nearest))
    assert (in_sight.sum(1) > nearest).mean() > 0.9 or nearest == 1e6
    assert told["known"].tolist() == heeded.sum(1).tolist()
    for field, values in {
            "kin_ids": column("id", {}), "kin_squares": squares,
            "kin_tags": column("known", {"c": -1}),
            "kin_species": column("-", {name: names.index(name) for name in names}),
            "kin_sizes": column("size", {"b": 0.5}), "kin_speeds": column("max_speed", {"b": 2}),
            "kin_reserves": column("reserve", {"a": -1, "c": -1})}.items():
        assert told[field] == pytest.approx(by_place(values, order, heeded), rel=1e-5), field
    place = names.index("a") if "a" in names else -1
    assert told["own_traits"] == pytest.approx(
        place + 2 * own["size"] + 3 * own["max_speed"] - 4, abs=1e-5)


def test_what_it_sees_of_them_is_the_same_on_any_layout(workspace, senses):
    assert_alike_on_three_ranks_and_across_a_restart(
        workspace, workspace.write("s.ini", mixed_school()), [senses],
        {"kin.a.sees": "c a b", "kin.a.nearest": 5, "output.snapshot_every": 0.5}, pause=0.5, end=1)


def test_it_sees_the_sizes_that_a_start_file_gives(workspace, loaded):
    workspace.write("pair.csv", "x,y,z,size\n0,0,-1,0.1\n0.5,0,-1,0.7\n")
    run = workspace.run(sea("9 9 9", duration=0.05) + section(
        "species.a", start_file="pair.csv", size=0.4, burst_time=1) + "[kin.a]")
    assert run.fish()["kin_sizes"] == pytest.approx([0.7, 0.1])


def test_a_rule_leaves_a_swimming_school_its_group_distance(workspace, loaded):
    school = sea("40 40 40", duration=0) + section("species.a", count=200, burst_time=1)
    plain, ruled = workspace.run(school), workspace.run(school + "[kin.a]\nradius = 0.1")
    assert ruled.results["a.largest_group"] == plain.results["a.largest_group"] > 100


# Whales, bubbles and obstacles

def assert_sees(told, kind, offsets, radii, reach, faces_it=True):
    """The offsets are to each thing's core, with a row for each animal. Returns who sees what."""
    gaps = np.linalg.norm(offsets, axis=2) - radii
    near = (gaps < reach) & faces_it
    assert 0.05 < near.any(1).mean() and (near.sum(1) > 1).any() and not near.all()
    assert told[f"{kind}_count"].tolist() == near.sum(1).tolist()
    assert told[f"{kind}_gaps"] == pytest.approx(
        by_place(gaps, np.argsort(np.where(near, gaps, np.inf), axis=1), near), rel=1e-5, abs=1e-4)
    assert told[f"{kind}_ways"] == pytest.approx((near * (unit(offsets) @ BLEND + radii)).sum(1),
                                                 rel=1e-5, abs=1e-3)
    return near


def to_segments(to_centres, axes, half_lengths):
    along = np.clip(-(to_centres * axes).sum(2), -half_lengths, half_lengths)
    return to_centres + along[..., None] * axes


def test_whales_and_bubbles_are_those_of_brute_force_on_any_layout(workspace, senses):
    path = workspace.write("s.ini", HUNT.read_text() + drifters("a", 600)
                           + section("lookout.a", whales=30, bubbles=25))
    settings = {"species.herring.count": 300, "pod.start_position": "-25 0 -8", "run.dt": 0.05,
                "ocean.size": "100 100 50", "output.snapshot_every": 29.95}
    run = assert_alike_on_three_ranks_and_across_a_restart(workspace, path, [senses], settings,
                                                           pause=29.95, end=30)
    places, told = run.fish(-2)["position"][:, None], run.fish(-1)
    whales, columns = run.read("whales", -2), run.read("bubbles", -2)
    headings, length = unit(whales["velocity"].astype(float)), whales["length"]
    to_mouths = whales["position"] - places
    to_axes = to_segments(to_mouths - headings * length[:, None] / 2, headings, 0.4 * length)
    near = assert_sees(told, "whale", to_axes, 0.1 * length, 30)
    assert told["whale_motions"] == pytest.approx(
        (near * ((whales["velocity"] + 2 * to_mouths) @ BLEND)) @ np.arange(1, len(length) + 1),
        abs=1e-2)
    to_axes = to_segments(columns["position"] - places, UP, columns["height"] / 2)
    assert_sees(told, "bubble", to_axes, columns["radius"], 25)


def to_side(places, start, end, top, bottom):
    half = np.array([*np.subtract(end, start), 0]) / 2
    offsets = np.array([*start, (top + bottom) / 2]) + half - places
    offsets = to_segments(offsets, unit(half), np.linalg.norm(half))
    return to_segments(offsets, UP, (top - bottom) / 2)


@pytest.mark.parametrize("boundary, laps, ranks", [("walls", [0], 1), ("periodic", [-1, 0, 1], 2)])
def test_obstacles_are_those_of_brute_force(workspace, loaded, boundary, laps, ranks):
    run = workspace.run(
        sea("20 20 20", boundary, 0.1, **EACH_STEP) + drifters("a", 800)
        + section("lookout.a", obstacles=7)
        + section("obstacle.rock", shape="rock", centre="7 -6 -5", radius=2)
        + section("obstacle.wall", shape="wall", corners="-8 5, -3 8", top=-4, bottom=-12)
        + section("obstacle.reef", shape="polygon", corners="0 0, 4 0, 4 3, 0 3", top=-9,
                  bottom=-13), ranks=ranks)
    places = run.fish(0)["position"][:, None] + 20 * np.array([*product(laps, repeat=3)])
    corners = np.array([[0, 0], [4, 0], [4, 3], [0, 3], [0, 0]])
    sides = [to_side(places, start, end, -9, -13) for start, end in zip(corners, corners[1:])]
    outwards = np.array([[0, -1, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0]])
    to_reef = [2, 1.5, -11] - places
    offsets = [[7, -6, -5] - places, to_side(places, (-8, 5), (-3, 8), -4, -12),
               to_segments(to_reef * UP, UP, 2), *sides]
    faces_it = ([np.full(places.shape[:2], True)] * 2 + [(abs(to_reef[..., :2]) < [2, 1.5]).all(2)]
                + [side @ way <= 0 for side, way in zip(sides, outwards)])
    assert_sees(run.fish(1), "obstacle", np.hstack(offsets),
                np.repeat([2, 0, 0, 0, 0, 0, 0], len(laps)**3), 7, np.hstack(faces_it))


# Alarm

@pytest.mark.parametrize("rules, size", [("swimming", "40 40 40"), ("steering", "40 40")])
def test_one_animals_alarm_spreads_and_fades(workspace, loaded, rules, size):
    school = (sea(size, duration=12, dt=0.025, snapshot_every=1, metrics_every=0.25)
              + section("species.a", count=150, rules=rules, cruise_speed=0.3, max_speed=1,
                        calming_time=1, alarm_transfer=0.9) + "[sentry.a]\nlevel = 5\n")
    done = workspace.call("check", workspace.write("s.ini", school))
    assert done.returncode == 0 and "no effect" not in done.stderr
    run, calm = workspace.run(school), workspace.run(school, {"sentry.a.level": 0})
    frightened = run.fish(1)
    assert frightened["alarm"][3] == 1 and (frightened["alarm"] > 0.1).sum() > 10
    assert run.metric("a.speed")[4] > 1.05 * calm.metric("a.speed")[4]
    assert run.results["a.alarm"] < run.metric("a.alarm").max() / 4
    assert not calm.metric("a.alarm").any()
    assert len(size.split()) == 3 or not frightened["velocity"][:, 2].any()


# Kills

def feeding(duration=1, handling_time=0.25):
    return (sea("6 6 6", "periodic", duration, **EACH_STEP) + drifters("a", 600, max_speed=2)
            + drifters("prey", 700) + drifters("fry", 300) + drifters("b", 5)
            + "".join(section(f"relation.{name}", kind="eat", of="a", to=name, weight=0,
                              catch_distance=0.4, handling_time=handling_time)
                      for name in ("prey", "fry"))
            + section("biter.a", sees="fry prey", nearest=3, choice=1))


@cache
def all_prey(run, step):
    """Their positions and velocities, and a label that holds the species and the id."""
    fry, prey = run.fish(step, "fry"), run.fish(step, "prey")
    return (np.concatenate([fry["position"], prey["position"]]),
            np.concatenate([fry["velocity"], prey["velocity"]]),
            np.concatenate([fry["id"], 1000 + prey["id"]]))


def kills_of(run, step, is_busy):
    """Of the strikes in this step, each at the third nearest within 1 m: the winner by the prey's
    label, and the count of those who reached one and lost it."""
    places, _, labels = all_prey(run, step)
    gaps = np.linalg.norm(nearest_image(places - run.fish(step)["position"][:, None], 6), axis=2)
    place = np.minimum((gaps < 1).sum(1), 3) - 1
    aims = labels[np.argpartition(gaps, [0, 1, 2], axis=1)[np.arange(len(gaps)), place]]
    places, velocities, labels = all_prey(run, step + 1)
    hunters, reached = run.fish(step + 1), []
    for hunter in np.flatnonzero((place >= 0) & np.isin(aims, labels) & ~is_busy):
        row = np.searchsorted(labels, aims[hunter])
        offset = nearest_image(places[row] - hunters["position"][hunter], 6)
        parting = velocities[row].astype(float) - hunters["velocity"][hunter]
        ago = np.clip(offset @ parting / (parting @ parting), 0, 0.1)
        gap = np.linalg.norm(offset - parting * ago)
        reached += [(gap, hunter)] * int(gap < 0.4)
    winners = {aims[hunter]: hunter for _, hunter in sorted(reached, reverse=True)}
    return winners, len(reached) - len(winners)


@pytest.mark.parametrize("handling_time, busy_steps, ranks", [(0.25, 2, 3), (0, 0, 1)])
def test_kills_are_those_of_brute_force(workspace, loaded, handling_time, busy_steps, ranks):
    run = workspace.run(feeding(1, handling_time), ranks=ranks)
    catch, busy, lost = np.zeros(600, int), np.zeros(600, int), 0
    eaters = {}
    for step in range(9):
        told = run.fish(step + 2)
        assert told["told_catch"].tolist() == catch.tolist()
        assert told["told_handling"].tolist() == (busy > 0).tolist()
        winners, losers = kills_of(run, step, busy > 0)
        assert set(all_prey(run, step + 1)[2]) - set(all_prey(run, step + 2)[2]) == winners.keys()
        busy = np.maximum(busy - 1, 0)
        busy[list(winners.values())] = busy_steps
        catch[list(winners.values())] += 1
        lost += losers
        eaters.update(winners)
    assert lost > 20 and catch.max() > 1 and run.fish()["catch"].tolist() == catch.tolist()
    assert run.results["a.catch"] == catch.sum() == 1000 - len(all_prey(run, -1)[2])
    fates = run.table("fates.csv")
    assert len(fates) == len(eaters) and {fate["eaten_by"] for fate in fates} == {"a"}
    assert {int(fate["id"]) + 1000 * (fate["species"] == "prey"): int(fate["eater"])
            for fate in fates} == eaters
    assert run.results["fry.eaten"] == 300 - run.results["fry.count"] > 0


def test_strikes_are_settled_alike_on_any_layout_and_none_means_no_kill(workspace, senses):
    path = workspace.write("s.ini", feeding())
    run = assert_alike_on_three_ranks_and_across_a_restart(
        workspace, path, [senses], {"output.snapshot_every": 0.5}, pause=0.5, end=1)
    assert run.results["a.catch"] > 300
    done = workspace.call("run", path, "-o", "none", "--plugin", senses, "--set=biter.a.choice=2")
    assert done.returncode == 0 and workspace.result("none").results["a.catch"] == 0


# Orders

def distant_pod():
    return (sea("300 300 60", duration=4, snapshot_every=0.5, metrics_every=0.5)
            + section("species.a", count=200)
            + section("pod", tactic="gaper", count=2, start_position="-60 0 -15"))


def times_of(run, event):
    return [float(row["time"]) for row in run.events(event)]


def test_a_tactic_calls_and_opens_mouths_when_it_says(workspace, senses, monkeypatch):
    path = workspace.write("s.ini", distant_pod())
    run = assert_alike_on_three_ranks_and_across_a_restart(workspace, path, [senses],
                                                           {"gaper.call": 100}, pause=2, end=4)
    assert times_of(run, "call") == [1] and times_of(run, "mouth_open") == [3, 3]
    assert not run.metric("a.alarm")[:3].any() and run.metric("a.alarm")[4] > 0.9

    monkeypatch.setenv("BAITBALL_PLUGINS", str(senses))
    silent = workspace.run(path, {"pod.lunge": "turns"})
    assert not times_of(silent, "call") and not silent.metric("a.alarm").any()
    assert times_of(silent, "mouth_open") == [3]
    done = workspace.call("run", path, "-o", "failed", "--set=gaper.fail_at=0.5", ranks=2)
    assert done.returncode == 1 and "at t = 0.5, the tactic gaper gave an order" in done.stderr


def test_the_manuals_rule_frightens_fish_that_see_an_open_mouth(workspace, senses, monkeypatch):
    source = (ROOT / "docs/python.md").read_text().split("```c\n")[1].split("```")[0]
    wary = compile_plugin(workspace.write("wary.c", source), workspace.folder / "libwary.so")
    monkeypatch.setenv("BAITBALL_PLUGINS", f"{senses}:{wary}")
    run = workspace.run(distant_pod() + "[wary.a]\nsight = 100\n[lookout.a]\nwhales = 100",
                        {"output.snapshot_every": 0.05, "run.duration": 3.5, "pod.gape": 8})
    assert run.metric("a.alarm").tolist() == [0] * 7 + [1]
    open_shares = run.read("whales", -2)["mouth_area"] / 8
    assert run.fish()["gapes"] == pytest.approx(np.sqrt(8 / np.pi) * open_shares.sum(), rel=1e-5)


# Mistakes

@pytest.mark.parametrize("setting, message", [
    ("biter.a.choice=3", "[biter.a] gave animal 0 a strike at none of its neighbours"),
    ("biter.a.sees=fry prey b", "a strike at one of b, which no relation lets a eat"),
    ("sentry.b.level=-1", "[sentry.b] gave animal 3 an alarm that is not a number"),
])
def test_a_mistake_in_mid_run_fails_it(workspace, loaded, setting, message):
    done = workspace.call("run", workspace.write("s.ini", feeding() + "[sentry.b]"), "-o", "out",
                          "--set", setting)
    assert done.returncode == 1 and message in done.stderr, done.stderr


@pytest.mark.parametrize("lines, message", [
    ("[biter.b]", "[biter.b]: the rule strikes, but b have no prey; add a [relation.NAME]"),
    ("[relation.more]\nkind = eat\nof = a\nto = b", "biter.a.sees: a eat b, but only those that"),
    ("[rival_biter.a]", "[rival_biter.a]: [biter.a] strikes too"),
    ("[kin.b]", "[kin.b]: the rule reads the trait 'reserve', which neither"),
    ("[kin.b]\nsees = a, fry, A", "kin.b.sees: it names A twice"),
    ("[kin.b]\nsees = a fyr", "did you mean fry?"),
    ("[kin.b]\nsees = ,", "kin.b.sees: it is empty"),
    ("[lookout.a]", "its rules keep more than the limit of 16 fields"),
])
def test_a_scenario_that_cannot_do_what_the_rule_asks_is_refused(workspace, loaded, lines, message):
    refusal = workspace.refusal("check", workspace.write("s.ini", feeding() + lines))
    assert "s.ini:" in refusal and message in refusal


@pytest.mark.parametrize("option, message", [
    ("-DKIN_RADIUS=0", "rule 'kin': its nearest chooses among its neighbours, and it has none"),
    ('-DWHALE_KEY="far"', "rule 'lookout': its whale_range, 'far', is none of its keys"),
    ('-DTRAIT="top speed"', "trait 'top speed': a name takes"),
])
def test_a_malformed_rule_is_refused(workspace, option, message):
    compile_plugin(SENSES, workspace.folder / "bad.so", option)
    assert message in workspace.refusal("keys", "--plugin", "bad.so")
