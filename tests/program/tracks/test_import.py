"""`baitball import` as a whole: the measures, several species, and starts from a frame."""

import json

import h5py
import numpy as np
import pytest

from harness import Run, sea, section
from support.plain_tracks import Tracks
from support.python_helpers import baitball
from support.track_files import cruising, long_rows, saved, table, wandering

UNITS = ("--fps", 25, "--scale", 0.01)
PLACES = wandering()


def imported(workspace, files, *options, **launch):
    paths = [workspace.write(name, content) for name, content in files.items()]
    done = workspace.call("import", *paths, "-o", "real", "--set", "output.snapshot_every=0.8",
                          *options, **launch)
    assert done.returncode == 0, done.stderr
    return Run(workspace.folder / "real")


def positions_in(run):
    with h5py.File(run.folder / "imported_tracks.h5") as file:
        frame, animal, place = (file["imported"][name][:] for name in ("frame", "id", "position"))
    places = np.full((frame.max() + 1, animal.max() + 1, 3), np.nan)
    places[frame, animal] = place
    return places


@pytest.mark.parametrize("dimensions, lag", [(2, 1), (3, 2)])
def test_the_measures_are_those_of_numpy(workspace, dimensions, lag):
    places = wandering(60, 50, dimensions)
    run = imported(workspace, {"a.npy": saved(np.save, places)}, *UNITS, "--species", "cod",
                   "--smooth", 2 * lag / 25, ranks=lag)
    plain = Tracks(places / 100, 25, lag)
    rows = run.table("metrics.csv")
    np.testing.assert_allclose(run.metric("time"), np.arange(60) / 25)
    for name, expected in dict(plain.by_frame(), lost=np.isnan(places[..., 0]).sum(1)).items():
        found = [float(row[f"cod.{name}"] or "nan") for row in rows]
        np.testing.assert_allclose(found, expected, atol=1e-6, err_msg=name)
    for name, expected in plain.pooled().items():
        assert run.results[f"cod.{name}"] == pytest.approx(expected, rel=0.005), name
    assert run.results["cod.correlation_length"] == pytest.approx(plain.correlation_length(), 0.06)
    stored = json.loads((run.folder / "distributions.json").read_text())["entries"]["cod"]
    neighbours = stored["neighbour_map"]
    assert np.array_equal(neighbours["counts"], plain.neighbour_map(neighbours["radius"]))
    speeds = plain.speed[~np.isnan(plain.speed)]
    assert abs(stored["speed"]["counts"]
               - np.histogram(speeds, stored["speed"]["edges"])[0]).sum() <= 2
    fish = run.fish(1, "cod")
    np.testing.assert_allclose(fish["position"], plain.place[20, fish["id"]], atol=1e-12)
    central = (fish["velocity_sides"] == 2)[:, None]
    np.testing.assert_allclose(np.where(central, fish["velocity"], np.nan),
                               plain.velocity[20, fish["id"]])


def test_a_swarm_a_school_and_a_mill_are_told_apart(workspace):
    angles = np.arange(12) * np.pi / 6 + 0.02 * np.arange(50)[:, None]
    mill = np.stack([np.cos(angles), np.sin(angles)], 2)
    school = mill[-1] + 0.02 * np.arange(1, 31)[:, None, None]
    swarm = school[-1] + 0.02 * np.arange(1, 21)[:, None, None] * mill[-1]
    places = np.concatenate([mill, school, swarm])
    results = imported(workspace, {"a.npy": saved(np.save, places)}, *UNITS).results
    shares = [results[f"fish.{state}_share"] for state in ("mill", "school", "swarm")]
    assert shares == pytest.approx([0.5, 0.3, 0.2], abs=0.025)


def test_tracks_on_a_map_and_above_the_surface_are_moved_and_say_so(workspace):
    places = wandering(dimensions=3) + [5e5, 6e6, 900]
    run = imported(workspace, {"a.npy": saved(np.save, places)}, "--fps", 1, "--scale", 1)
    np.testing.assert_allclose(positions_in(run) + run.summary["import"]["origin"], places)
    assert np.nanmax(positions_in(run)[..., 2]) == 0
    assert "far from zero" in str(run.summary["warnings"])


@pytest.mark.parametrize("lag", [1, 3])
def test_no_difference_spans_a_jump(workspace, lag):
    places = wandering(60)
    places[30:, [2, 3]] = places[30:, [3, 2]]
    run = imported(workspace, {"a.npy": saved(np.save, places)}, *UNITS, "--smooth", 2 * lag / 25)
    apart = np.concatenate([places, places[:, 2:4]], 1)
    apart[30:, 2:4] = apart[:30, 6:] = np.nan
    assert run.summary["import"]["jumps"] == 2
    for name, expected in Tracks(apart / 100, 25, lag).pooled().items():
        assert run.results[f"fish.{name}"] == pytest.approx(expected, rel=0.01), name


def test_animals_with_clocks_of_their_own_are_measured_at_their_times(workspace):
    """They circle side by side, 30 m apart, and each is fixed about once a minute."""
    random = np.random.default_rng(1)
    rows = [(time, animal, radius * np.cos(time / 1000), radius * np.sin(time / 1000))
            for animal, radius in enumerate((2000, 2030))
            for time in 60 * (np.arange(100) + random.uniform(0, 0.4, 100))]
    baitball.import_tracks(workspace.write("a.csv", table("time,id,x,y", rows)),
                           workspace.folder / "real", columns={"x": "x (m)", "y": "y (m)"},
                           set={"output.snapshot_every": 0})
    run = workspace.result("real")
    assert run.summary["import"]["positions"] == 200 and not run.summary["import"]["even"]
    assert np.isin(run.metric("time").round(4), np.round(
        [it[0] - min(rows)[0] for it in rows], 4)).all()
    for name, expected in dict(speed=2.015, turning_rate=1e-3, neighbour_distance=30).items():
        assert run.results[f"fish.median_{name}"] == pytest.approx(expected, rel=0.02), name
    workspace.write("sea.ini", sea("9 9", duration=600, dt=1 / run.summary["import"]["frame_rate"])
                    + section("species.a", count=2, rules="none"))
    workspace.write("fit.ini", "[sweep]\nscenario = sea.ini\n[vary]\nspecies.a.count = 2, 3\n"
                    "[goal]\nmatch = real\nfit_on = 9000 .. 9900\n")
    last = max(rows)[0] - min(rows)[0]
    assert abs(float(workspace.refusal("check", "fit.ini").split()[-1]) - last - 60) < 30


def test_each_species_is_measured_apart_and_starts_its_own(workspace):
    rows = [(frame / 25, name, animal, speed * x / 100, y / 100, -speed)
            for name, speed, count in (("herring", 1, 3), ("whale", 3, 2))
            for frame, animal, x, y in long_rows(cruising(30, count))]
    run = imported(workspace, {"a.csv": table("time,species,id,x,y,z", rows)}, "--format=run")
    assert [run.results[f"{name}.{measure}"] for name in ("herring", "whale")
            for measure in ("count", "speed", "median_speed", "median_neighbour_distance")
            ] == pytest.approx([3, 0.5, 0.5, 0.4, 2, 1.5, 1.5, 0.4], rel=0.01)
    assert "whale: 2 animals" in workspace.call("status", "real", "--outcome=plain").stdout
    text = sea("20 20 9", duration=0) + section("species.herring", start_file="real")
    np.testing.assert_allclose(workspace.run(text).fish(0, "herring")["position"],
                               np.array(rows[:3])[:, 3:].astype(float), atol=1e-6)
    workspace.write("other.ini", text.replace("herring", "cod"))
    assert "none is called cod" in workspace.refusal("check", "other.ini")


def test_a_runs_own_tracks_give_its_measures_even_across_periodic_faces(workspace):
    run = workspace.run(sea("6 6", "periodic", duration=20, follow=20, follow_every=0.5)
                        + section("tracking", frame_rate=2) + section("species.a", count=20))
    again = imported(workspace, {}, run.folder / "tracks.csv", "--set=output.snapshot_every=0")
    x = [float(row["x"]) for row in run.table("tracks.csv") if row["id"] == "0"]
    y = [float(row["y"]) for row in run.table("tracks.csv") if row["id"] == "0"]
    assert np.abs(np.diff([x, y])).max() > 5 and again.summary["import"]["jumps"] == 0
    assert again.results["a.median_speed"] == pytest.approx(run.results["a.median_speed"], 0.01)


def test_a_species_starts_from_any_frame(workspace):
    imported(workspace, {"a.npy": saved(np.save, PLACES)}, *UNITS)
    plain = Tracks(PLACES / 100, 25)
    text = sea("2 2", duration=0) + section("species.a", start_file="real")
    for frame, ranks in ((0, 1), (25, 2)):
        fish = workspace.run(text, {"species.a.start_frame": frame}, ranks=ranks).fish(0)
        seen = ~np.isnan(plain.place[frame, :, 0])
        np.testing.assert_allclose(fish["position"], plain.place[frame, seen], atol=1e-6)
        velocity = plain.velocity[frame] if frame else 25 * (plain.place[1] - plain.place[0])
        known = ~np.isnan(velocity[seen, 0])
        np.testing.assert_allclose(fish["velocity"][known], velocity[seen][known], atol=1e-5)
    for setting, words in (("species.a.start_frame=40", "frames 0 to 39"),
                           ("species.a.start_frame=7", "no animal is seen"),
                           ("ocean.size=0.1 0.1", "--origin")):
        assert words in workspace.refusal("check", "scenario.ini", "--set", setting)
    assert "holds an import" in workspace.refusal("resume", "real", "--set", "run.duration=9")


def test_it_says_what_it_read_and_a_refusal_writes_nothing(workspace):
    rows = [(*row, row[0] % 2) for row in long_rows(cruising())[1:]]
    words = ("import", workspace.write("a.csv", table("frame,id,x,y,track", rows)), "-o", "out",
             "--set=output.snapshot_every=0", *UNITS)
    assert "--column id=id or --column id=track" in workspace.refusal(*words)
    said = " ".join(workspace.call(*words, "--column", "id=id").stdout.split())
    for part in ("id = 'id'", "Not read: 'track'", "30 frame(s) of 3 animal(s) in 2D",
                 "1.16 s and 0.58 by 0.8 m", "second: 25, from --fps", "unit: 0.01, from --scale",
                 "1 of 90 positions are missing"):
        assert part in said
