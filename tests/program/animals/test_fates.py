"""fates.csv, the measures of who is eaten, and tracks.csv."""

import numpy as np
import pytest

from harness import COASTING, HUNT, SMALL_HUNT, nearest_image, sea, section

DT = 0.05
FOLLOWED = {"output.follow": 20, "output.follow_every": 0.1}


def column(rows, name, kind=float):
    return np.array([kind(row[name]) for row in rows])


def places(rows):
    return np.transpose([column(rows, axis) for axis in "xyz"])


def plain_places(position, distance, period):
    """Each animal's centrality and the size of its group, from every pair. `period` may be None."""
    def offsets(to, start):
        return to - start if period is None else nearest_image(to - start, period)

    linked = np.linalg.norm(offsets(position[:, None], position), axis=2) < distance
    labels = np.arange(len(position))
    while not np.array_equal(labels, lower := np.where(linked, labels, len(labels)).min(axis=1)):
        labels = lower
    centrality, sizes = np.zeros(len(labels)), np.bincount(labels)[labels]
    for label in np.unique(labels[sizes > 1]):
        members = position[labels == label]
        centre = members.mean(axis=0) if period is None else period * np.angle(
            np.exp(2j * np.pi * members / period).sum(axis=0)) / (2 * np.pi)
        # The same bins: eight bits of the fraction of the square.
        bins = np.float32((offsets(members, centre) ** 2).sum(axis=1)).view(np.uint32) >> 15
        further = (bins > bins[:, None]).sum(axis=1) + ((bins == bins[:, None]).sum(axis=1) - 1) / 2
        centrality[labels == label] = further / (len(members) - 1)
    return centrality, sizes


def shoals(size, boundary, handling_time):
    """A school that lies across the faces and the ranks, amid small groups and loners."""
    corner = " ".join(["5.5", "4.5", "-1"][:len(size.split())])
    return "".join([
        sea(size, boundary, duration=1, snapshot_every=DT, metrics_every=0.5),
        section("species.a", count=600, start="gaussian", start_centre=corner, start_radius=1.7,
                start_heading="none", size_variation=0.3, speed_variation=0.2, max_speed=1,
                group_distance=0.3 * len(size.split()) - 0.3, look_back=0.2, **COASTING),
        *(section(f"species.{name}", count=25, start="uniform", max_speed=3, **COASTING)
          + section(f"relation.{name}", kind="eat", of=name, to="a", catch_distance=0.35,
                    handling_time=handling_time) for name in ("pike", "perch"))])


@pytest.mark.parametrize("size, boundary, handling_time", [
    ("12 10", "periodic", 0), ("12 10", "walls", 0.1), ("12 10 6", "periodic", 0.1),
    ("12 10 6", "walls", 0)])
def test_each_fate_is_what_the_snapshots_show(workspace, size, boundary, handling_time):
    run = workspace.run_everywhere(shoals(size, boundary, handling_time), FOLLOWED, ((3, 2),))
    period = np.array([12, 10, 6]) if boundary == "periodic" else None
    fates, states = run.table("fates.csv"), [run.fish(step) for step in range(21)]
    noted = {step: plain_places(states[step]["position"], 0.3 * len(size.split()) - 0.3, period)
             for step in range(0, 20, 4)}
    assert {1, 2} < set(noted[0][1]) and noted[0][1].max() > 200 and len(fates) > 30
    scores = {"size": [], "speed": [], "centrality": []}
    for step, (before, after) in enumerate(zip(states, states[1:])):
        rows = [row for row in fates if round(float(row["time"]) / DT) == step + 1]
        ids = column(rows, "id", int)
        assert ids.tolist() == np.setdiff1d(before["id"], after["id"]).tolist()
        then = max(step // 4 * 4 - 4, 0)
        centrality, group_size = (
            values[np.searchsorted(states[then]["id"], before["id"])] for values in noted[then])
        eaten = np.searchsorted(before["id"], ids)
        assert column(rows, "noted_at") == pytest.approx(then * DT)
        assert column(rows, "group_size").tolist() == group_size[eaten].tolist()
        assert column(rows, "centrality") == pytest.approx(centrality[eaten], abs=0.006)
        for name in ("size", "max_speed"):
            assert column(rows, name) == pytest.approx(before[name][eaten], rel=1e-5)
        hunters = {name: run.fish(step, name)["position"] for name in ("pike", "perch")}
        for row, index in zip(rows, eaten):
            gap = hunters[row["eaten_by"]][int(row["eater"])] - before["position"][index]
            way = places([row])[0] - before["position"][index]
            gap, way = (it if period is None else nearest_image(it, period) for it in (gap, way))
            assert np.linalg.norm(gap) < 0.35 + 4.2 * DT and np.linalg.norm(way) < 1.21 * DT
            assert float(row["speed"]) == pytest.approx(
                np.linalg.norm(before["velocity"][index]), rel=1e-4)
        for name, values in zip(scores, (before["size"], before["max_speed"], centrality)):
            scores[name] += list((values[eaten] - values.mean()) / values.std())
    for name, values in scores.items():
        assert run.results[f"a.{name}_selection"] == pytest.approx(np.mean(values), abs=2e-3)
    for name in ("pike", "perch"):
        assert run.results[f"a.eaten_by_{name}"] == run.results[f"{name}.catch"] == sum(
            row["eaten_by"] == name for row in fates) > 0


def still_school(workspace, hunters, velocity, duration=2):
    """A disc of radius 5, through which some predators swim straight."""
    workspace.write_fish(hunters, np.tile(velocity, (len(hunters), 1)), "pike.csv")
    return workspace.run(
        sea("40 40", duration=duration, snapshot_every=0)
        + section("species.a", count=4000, start_radius=5, start_speed=0, size_variation=0.4,
                  group_distance=0.6, **COASTING)
        + section("species.pike", start_file="pike.csv", max_speed=10, **COASTING)
        + section("relation.meal", kind="eat", of="pike", to="a", weight=0,
                  catch_distance=0.25)).results


def test_selection_on_place_is_found_where_it_is_planted_and_nowhere_else(workspace):
    # Centrality is uniform, so its deviation is 1 / sqrt(12), and it is 1 - (r / 5)^2 in a disc.
    x, y = np.meshgrid(np.linspace(-5, 5, 400), np.linspace(-0.25, 0.25, 50))
    for height in (0, 4.5):
        depths = 1 - (x**2 + (y + height) ** 2) / 25
        expected = (depths[depths > 0].mean() - 0.5) * 12**0.5
        results = still_school(workspace, [[-7, height, 0]], [10, 0, 0])
        assert abs(expected) > 0.5
        assert results["a.centrality_selection"] == pytest.approx(expected, abs=0.2)
        assert abs(results["a.size_selection"]) < 3 / results["a.eaten"] ** 0.5
    lattice = [[x + 0.3, y + 0.2, 0] for x in range(-6, 6) for y in range(-6, 6)]
    null = still_school(workspace, lattice, [0, 0, 0], duration=DT)
    for name in ("centrality", "size"):
        assert abs(null[f"a.{name}_selection"]) < 3 / null["a.eaten"] ** 0.5 < 0.12


@pytest.mark.parametrize("exponent", [1, -1])
def test_a_pursuer_selects_whichever_size_is_slow(workspace, exponent):
    workspace.write_fish([[-3, 0, 0]], [[1, 0, 0]], "pike.csv")
    results = workspace.run(
        sea("100 20", duration=15, snapshot_every=0, metrics_every=0)
        + section("species.a", count=300, start_radius=0.1, start_heading="1 0", max_speed=1,
                  size_variation=0.5, speed_exponent=exponent, **COASTING)
        + section("species.pike", start_file="pike.csv", max_speed=1, **COASTING)
        + section("relation.meal", kind="eat", of="pike", to="a", weight=0,
                  catch_distance=0.3)).results
    assert exponent * results["a.size_selection"] < -1 and results["a.speed_selection"] < -0.7


def test_without_a_kill_there_is_no_result_and_without_a_predator_no_table(workspace):
    calm = sea("30 30", duration=0.2) + section("species.a", count=20, size_variation=0.1)
    assert not {"fates.csv", "tracks.csv"} & workspace.run(calm).contents().keys()
    run = workspace.run(calm + section("species.pike", count=0)
                        + section("relation.meal", kind="eat", of="pike", to="a"))
    assert run.table("fates.csv") == [] and run.results["a.eaten_by_pike"] == 0
    assert not [name for name in run.results if name.endswith("selection")]


def test_more_rows_than_a_batch_keep_their_order(workspace):
    """Rank 0 takes 8,192 at a time."""
    run = workspace.run_everywhere(
        sea("100 100", duration=3 * DT, snapshot_every=0, metrics_every=0)
        + section("species.a", count=22000, start="uniform", look_back="none", **COASTING)
        + section("species.pike", count=250, start="uniform", **COASTING)
        + section("relation.meal", kind="eat", of="pike", to="a", weight=0, catch_distance=3),
        {"output.follow": 9000, "output.follow_every": DT}, ((3, 1),))
    for name in ("fates.csv", "tracks.csv"):
        keys = [(float(row["time"]), row["species"], int(row["id"])) for row in run.table(name)]
        assert keys == sorted(set(keys)) and len(keys) > 10000
    fates = run.table("fates.csv")
    assert len(fates) == run.results["a.eaten"] and {row["centrality"] for row in fates} == {""}


def test_a_hunt_logs_each_whales_catch_and_follows_the_pod(workspace):
    run = workspace.run(HUNT, {**SMALL_HUNT, "run.duration": "auto", "output.follow": 5,
                               "output.follow_every": 0.33})
    fates, tracks = run.table("fates.csv"), run.table("tracks.csv")
    assert len(fates) == run.results["fish_eaten"] == run.results["herring.eaten_by_whale"] > 0
    assert {row["eaten_by"] for row in fates} == {"whale"}
    assert np.bincount(column(fates, "eater", int), minlength=7).tolist() == [
        run.results[f"whale_{number}.fish_eaten"] for number in range(7)]
    assert set(column(fates, "noted_at")) <= set(column(run.events("lunge"), "time"))
    assert fates[0]["noted_at"] == run.events("lunge")[0]["time"]
    assert np.diff(np.unique(column(tracks, "time"))) == pytest.approx(0.3)
    whales, herring = ([row for row in tracks if row["time"] == "30" and row["species"] == name]
                       for name in ("whale", "herring"))
    assert places(whales) == pytest.approx(run.read("whales", 3)["position"], abs=1e-6)
    fish = run.fish(3, "herring")
    assert places(herring) == pytest.approx(fish["position"][:5], abs=1e-6)
    assert column(herring, "vy") == pytest.approx(fish["velocity"][:5, 1], rel=1e-5)


@pytest.mark.parametrize("size, boundary", [
    ("6 5", "periodic"), ("6 5 4", "periodic"), ("6 5 4", "walls")])
def test_imported_tracks_measure_as_the_run_did(workspace, size, boundary):
    run = workspace.run(
        sea(size, boundary, duration=8, follow=40, follow_every=0.2)
        + section("tracking", frame_rate=5)
        + section("species.a", count=40, start="uniform", depth="none", cruise_speed=1))
    leaps = np.abs(np.diff(places(run.table("tracks.csv")).reshape(-1, 40, 3), axis=0)) > 2
    assert leaps.any() == (boundary == "periodic")
    done = workspace.call("import", run.folder / "tracks.csv", "-o", "again")
    assert done.returncode == 0, done.stderr
    again = workspace.result("again")
    assert again.summary["import"]["jumps"] == 0
    for name in ("median_speed", "median_turning_rate", "mean_polarisation", "mean_rotation"):
        assert again.results[f"a.{name}"] == pytest.approx(run.results[f"a.{name}"], rel=1e-4)
    # The run has not yet measured the last of its 41 frames, in which there are neighbours too.
    assert again.results["a.median_neighbour_distance"] == pytest.approx(
        run.results["a.median_neighbour_distance"], rel=0.01)
    assert again.fish(0)["position"] == pytest.approx(run.fish(0)["position"], abs=1e-6)
    start = {"species.a.start": "file", "species.a.start_file": "again",
             "species.a.start_frame": int(leaps.any(axis=(1, 2)).argmax()), "run.duration": 0}
    assert workspace.run(workspace.folder / "scenario.ini", start).results["a.speed"] < 1.2


def test_whales_that_hunt_a_density_are_followed_and_imported(workspace):
    run = workspace.run(
        section("run", model="coupled", duration=20, dt=0.2) + section("output", follow_every=1)
        + section("ocean", size="48 48 40") + section("kinetic", cells=32, headings=4)
        + section("density.krill", speed=0, mass=14000) + section("pod", count=2), ranks=2)
    tracks = run.table("tracks.csv")
    assert "fates.csv" not in run.contents() and len(tracks) == 2 * 21
    assert places(tracks[-2:]) == pytest.approx(run.read("whales")["position"], abs=1e-6)
    done = workspace.call("import", run.folder / "tracks.csv", "-o", "again")
    assert done.returncode == 0, done.stderr
    again = workspace.result("again")
    assert again.fish(-1, "whale")["position"] == pytest.approx(places(tracks[-2:]), abs=1e-6)
    paths = places(tracks).reshape(-1, 2, 3)
    speeds = np.linalg.norm(nearest_image(paths[2:] - paths[:-2], 48), axis=2) / 2
    assert again.results["whale.median_speed"] == pytest.approx(np.median(speeds), rel=0.02)


def test_rows_after_the_last_checkpoint_are_written_once(workspace):
    text, saving = shoals("12 10", "periodic", 0), {**FOLLOWED, "output.checkpoint_every": 0.35}
    whole, run = workspace.run(text, saving), workspace.run(text, saving, ranks=2)
    for name in ("checkpoint.h5", "summary.json"):
        (run.folder / name).unlink()
    for name in ("fates.csv", "tracks.csv"):
        (run.folder / name).write_bytes((run.folder / name).read_bytes()[:-9])
    assert workspace.call("resume", run.folder).returncode == 0
    assert run.contents() == whole.contents()


def test_a_users_own_tracks_are_never_replaced(workspace):
    own = workspace.write("out/tracks.csv", "time,species,id,x,y,z\n0,cod,1,2,3,4\n")
    content = own.read_bytes()
    path = workspace.write("calm.ini", sea("30 30", duration=0.5) + section("species.a", count=9))
    assert workspace.call("run", path, "-o", "out").returncode == 0
    done = workspace.call("run", path, "-o", "out", "--overwrite", "--set=output.follow=2")
    assert done.returncode == 2 and "tracks.csv was not written by baitball" in done.stderr
    assert own.read_bytes() == content
    own.unlink()
    assert workspace.call("resume", "out").returncode == 0
    assert len(workspace.result("out").table("tracks.csv")) == 4
    assert workspace.call("run", path, "-o", "out", "--overwrite").returncode == 0
    assert not own.exists()


def test_a_sweep_has_the_results_and_none_of_the_tables(workspace):
    text = shoals("12 10", "walls", 0)
    workspace.write("scenario.ini", text)
    workspace.write("study.ini", section("sweep", scenario="scenario.ini", replicates=1)
                    + section("vary", **{"output.follow": "0, 20"}))
    done = workspace.call("sweep", "study.ini", "-o", "out")
    assert done.returncode == 0, done.stderr
    out = workspace.result("out")
    assert not [name for name in out.contents() if "fates" in name or "tracks" in name]
    rows = out.table("results.csv")
    run = workspace.run(text, {"run.seed": rows[1]["seed"]})
    for name in ("a.eaten_by_pike", "a.size_selection", "a.centrality_selection"):
        assert float(rows[1][name]) == pytest.approx(run.results[name], rel=1e-9)
