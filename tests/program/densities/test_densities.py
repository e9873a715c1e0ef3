"""Starts, measures and bad input of the kinetic model."""

import h5py
import numpy as np
import pytest

from harness import HUNT
from support.kinetic_helpers import grid, scenario, u_of, write_start


def start(workspace, cells=48, headings=32, ranks=1, **keys):
    return workspace.run(scenario(cells, headings, 0, **keys), ranks=ranks)


def test_a_random_start_is_the_same_field_on_a_finer_grid(workspace):
    coarse, fine = (u_of(start(workspace, cells, cells // 2)) for cells in (32, 64))
    assert coarse.mean() == pytest.approx(2) and coarse.std() == pytest.approx(2 * 0.15)
    assert coarse.min() > 0
    assert np.abs(fine[::2, ::2, ::2] - coarse).max() < 1e-12
    other = workspace.run(scenario(32, 16, 0), {"run.seed": 2})
    assert np.abs(u_of(other) - coarse).max() > 0.5


@pytest.mark.parametrize("centre", [(0.25, -0.5), (2, 2), (1.75, 0)])
def test_a_gaussian_measures_the_same_across_periodic_faces(workspace, centre):
    run = start(workspace, start="gaussian", mass=3, start_heading=2, start_spread=0.6,
                start_centre=f"{centre[0]} {centre[1]}", ranks=3)
    expected = {"mass": 3, "peak": 3 / (np.pi * 0.09), "polarisation": np.exp(-0.36 / 4),
                "heading": 2, "rotation": 0, "groups": 1, "aspect_ratio": 1, "length_to_width": 1,
                "spread": 0.3 * np.sqrt(np.pi) / 2, "group_share": 0.8, "second_group_share": 0,
                "lowest": 0, "high_modes": 0}
    measured = {name: run.results[f"a.{name}"] for name in expected}
    assert measured == pytest.approx(expected, abs=0.02)
    for measure in ("centre", "group"):
        found = np.array([run.results[f"a.{measure}_{axis}"] for axis in "xy"])
        assert np.abs(np.sin(np.pi * (found - centre) / 4)).max() < 1e-6
    density = run.read("density/a")
    assert density["rho"] == pytest.approx(density["u"].sum(2) * 2 * np.pi / 32)


@pytest.mark.parametrize("heading, spin", [(1.5707963, 1), (-1.5707963, -1), (0, 0)])
def test_a_ring_on_a_corner_circulates(workspace, heading, spin):
    results = start(workspace, start="ring", start_radius=0.9, start_heading=heading,
                    start_centre="2 -2", ranks=2).results
    assert results["a.spin"] == pytest.approx(spin * np.exp(-0.25 / 4), abs=1e-3)
    assert results["a.rotation"] == abs(results["a.spin"])
    assert results["a.polarisation"] < 1e-6 and results["a.groups"] == 1
    assert results["a.group_size"] == pytest.approx(0.92, abs=0.02)


def test_the_shape_of_a_slanted_group_on_a_face(workspace):
    x, y, phi = grid(64, 64, 8)
    along, across = (x + y) / np.sqrt(2), (y - x) / np.sqrt(2)
    u = np.exp(-(along / 0.3) ** 2 - (across / 0.6) ** 2) * (1 + np.cos(phi - np.pi / 4))
    write_start(workspace, a=np.roll(u, 30, axis=1))
    results = start(workspace, 64, 8, start_file="start.h5", ranks=4).results
    assert results["a.aspect_ratio"] == pytest.approx(2, rel=0.04)
    assert results["a.length_to_width"] == pytest.approx(0.5, rel=0.04)


def test_groups_add_up_and_densities_overlap(workspace):
    results = start(workspace, start="gaussian", mass=2, start_centre="-1 0", more=(
        "[group.more]\nof = a\nstart = gaussian\nstart_centre = 1 1\n"
        "[density.b]\nstart = gaussian\nstart_centre = -1 0.3\n[density.none]\nmass = 0\n")).results
    assert results["a.mass"] == pytest.approx(3) and results["a.groups"] == 2
    assert results["a.group_share"] > 2 * results["a.second_group_share"] > 0.3
    assert results["a.overlap.b"] == pytest.approx(np.exp(-0.5) * 2 / np.sqrt(5), abs=1e-6)
    assert results["b.overlap.none"] == results["none.groups"] == 0


@pytest.mark.parametrize("cells, headings", [("20 12", 12), ("45 31", 25), ("8 6", 6)])
def test_a_snapshot_starts_a_run_shifted_and_on_another_grid(workspace, cells, headings):
    def wave(x, y, phi):
        return 3 + np.cos(np.pi * x + 2 * phi) + np.sin(np.pi * y / 2 - phi)

    write_start(workspace, old=wave(*grid(20, 12, 12)))
    first = start(workspace, "20 12", 12, start_file="start.h5", start_name="old")
    run = start(workspace, cells, headings, start_file=first.snapshots[0], start_shift="0.3 -1.1",
                ranks=3)
    x, y, phi = grid(*map(int, cells.split()), headings)
    assert np.abs(u_of(run) - wave(x - 0.3, y + 1.1, phi)).max() < 1e-12


TWO = "[run]\nmodel = kinetic\n[density.prey]\n[density.food]\nmotion = stationary\n"
RULE = TWO + "[interaction.i]\nof = prey\n"


@pytest.mark.parametrize("text, parts", [
    (RULE + "kind = attraction\nto = fod", ["bad.ini:9", "did you mean food"]),
    (RULE + "kind = repulsion\nturning = 0.5", ["bad.ini:9", "write -0.5"]),
    (RULE + "kind = alignment\nturning = -0.5", ["bad.ini:9", "wrong sign"]),
    (RULE + "kind = attraction\nturning = 2", ["bad.ini:9", "-1 to 1"]),
    (RULE + "kind = attraction\nwidth = 1e4", ["bad.ini:9", "limit"]),
    (RULE, ["interaction.i.kind", "attraction, repulsion or alignment"]),
    (TWO + "[interaction.i]\nkind = attraction", ["interaction.i.of", "name one"]),
    (TWO + "[interaction.i]\nkind = attraction\nof = food", ["bad.ini:8", "cannot turn"]),
    (TWO + "[group.g]\nof = pray", ["bad.ini:7", "did you mean prey"]),
    (TWO + "[density.c]\nmotion = carried", ["bad.ini:7", "velocity"]),
    (TWO + "start = file", ["bad.ini:6", "start_file"]),
    (TWO + "start = gaussian\nstart_radius = 1e-5\nstart_centre = 0.01 0", ["food.mass", "widen"]),
    (TWO + "[ocean]\nsize = 4 4 4", ["bad.ini:7", "two numbers"]),
    (TWO + "[ocean]\nboundary = walls", ["bad.ini:7", "periodic"]),
    (TWO + "[kinetic]\ncells = 10.5", ["bad.ini:7", "whole"]),
    (TWO + "[kinetic]\ncells = 16384\nheadings = 256", ["bad.ini:7", "memory"]),
    (TWO + "[kinetic]\ntolerance = 1e-9\nprecision = single", ["bad.ini:8", "double"]),
    ("[run]\nmodel = kinetic", ["[density.prey]"]),
])
def test_a_bad_scenario(workspace, text, parts):
    message = workspace.refusal("run", workspace.write("bad.ini", text))
    assert [part for part in parts if part not in message] == [], message


def with_nan():
    u = np.ones((5, 4, 4))
    u[4, 1, 2] = np.nan
    return u


@pytest.mark.parametrize("datasets, part", [
    ({"a": np.ones((8, 8))}, "(y, x, heading)"),
    ({"a": np.ones((8, 0, 8))}, "empty"),
    ({"b": np.ones((8, 8, 8))}, "no dataset /density/a/u"),
    ({"a": np.full((2, 2, 2), b"x")}, "real numbers"),
    ({"a": with_nan()}, "[4, 1, 2]"),
    ({"a": -np.ones((4, 4, 4))}, "negative")])
def test_a_bad_start_file(workspace, datasets, part):
    write_start(workspace, **datasets)
    path = workspace.write("bad.ini", scenario(start_file="start.h5"))
    message = workspace.refusal("check", path, ranks=3 if "[" in part else 1)
    assert "bad.ini:13" in message and part in message


def test_a_start_file_that_is_newer_cut_short_or_missing(workspace):
    scenario_path = workspace.write("bad.ini", scenario(start_file="start.h5"))
    path = write_start(workspace, a=np.ones((8, 8, 8)))
    with h5py.File(path, "a") as file:
        file.attrs["format_version"] = 3
    assert "later baitball" in workspace.refusal("run", scenario_path)
    path.write_bytes(path.read_bytes()[:3000])
    assert "not a whole HDF5 file" in workspace.refusal("run", scenario_path)
    path.unlink()
    assert "No such file" in workspace.refusal("run", scenario_path)


def test_a_start_file_too_large_for_memory_is_refused_unread(workspace):
    with h5py.File(workspace.folder / "start.h5", "w") as file:
        file.create_dataset("density/a/u", (16384, 16384, 64), float)
    path = workspace.write("bad.ini", scenario(headings=256, start_file="start.h5"))
    assert "memory" in workspace.refusal("run", path)


def test_stability_needs_something_that_moves(workspace):
    assert "model = kinetic" in workspace.refusal("stability", HUNT)
    still = workspace.write("still.ini", scenario(motion="stationary"))
    assert "motion = dynamic" in workspace.refusal("stability", still)
