"""The swimming body: its shape, its stroke, and what it leaves for a flow solver."""

import re
import struct
from collections import Counter

import numpy as np
import pytest

from harness import ROOT, unit

WHALE = ROOT / "inputs" / "right_whale.ini"
COARSE = {"body.nodes": 1500, "body.wing_panels": 2, "output.snapshot_every": 1.25}


def poses(run):
    return np.array([run.read("body", i)["position"] for i in range(len(run.snapshots))])


def normals(nodes, triangles):
    a, b, c = (nodes[..., triangles[:, k], :] for k in range(3))
    return np.cross(b - a, c - a)


def volume(nodes, triangles):
    return (normals(nodes, triangles) * nodes[..., triangles[:, 0], :]).sum((-1, -2)) / 6


def mirror_images(rest):
    known = {tuple(np.round(node, 8) + 0.0): i for i, node in enumerate(rest)}
    return [known[tuple(np.round(node * [1, -1, 1], 8) + 0.0)] for node in rest]


def assert_sound(run, length):
    """Checks the snapshots of whole strokes, without the program's own measures."""
    series, triangles = poses(run), run.read("body")["triangles"]
    assert np.linalg.norm(series[-1] - series[0], axis=1).max() < 0.005 * length
    volumes = volume(series, triangles)
    assert np.abs(volumes / volumes[0] - 1).max() < 0.05
    facing = normals(series, triangles)
    assert (facing * facing[0]).sum(-1).min() > 0
    assert np.abs(series[:, mirror_images(series[0])] * [1, -1, 1] - series).max() < 1e-6
    assert run.results["volume"] == pytest.approx(volumes[-1])
    assert run.results["area"] == pytest.approx(np.linalg.norm(facing[-1], axis=1).sum() / 2)
    assert run.results["flipped_triangles"] == 0 and run.results["largest_volume_change"] < 0.05


@pytest.mark.parametrize("whale", ["right", "humpback"])
@pytest.mark.parametrize("nodes", [500, 3000, 11000])
def test_a_generated_whale_is_closed_and_well_shaped(workspace, whale, nodes):
    body = workspace.run(WHALE, {"body.whale": whale, "body.nodes": nodes,
                                 "run.duration": 0.01}).read("body", 0)
    rest, triangles = body["position"], body["triangles"]
    assert len(rest) == pytest.approx(nodes, rel=0.1)
    assert np.ptp(rest[:, 0]) == pytest.approx(15, rel=5e-3)  # the flukes start tilted
    sides = Counter((t[k], t[k - 1]) for t in triangles.tolist() for k in range(3))
    assert all(count == 1 == sides[b, a] for (a, b), count in sides.items())
    assert len(triangles) == 2 * len(rest) - 4 and volume(rest, triangles) > 0
    edges = unit(rest[np.roll(triangles, 1, 1)] - rest[triangles])
    sharpest = np.degrees(np.arccos((-edges * np.roll(edges, 1, 1)).sum(-1).max(1)))
    assert np.median(sharpest) > 40 and np.percentile(sharpest, 2) > 15


def test_the_default_stroke_is_the_papers(workspace):
    run = workspace.run(WHALE)
    assert_sound(run, 15)
    series = poses(run)
    rest, heave = series[0], series[..., 2] - series[..., 2].mean(0)
    station = 0.5 - rest[:, 0] / 15
    snout, fluke = station.argmin(), station.argmax()
    flipper = (rest[:, 1] * (station < 0.7)).argmax()
    travel = np.ptp(heave, axis=0) / 15
    assert travel[[snout, flipper, fluke]] == pytest.approx([0.04, 0.03, 0.2], rel=0.05)
    together = np.corrcoef(heave[:, [fluke, snout, flipper]].T)[0]
    assert together[1] > 0.9 and together[2] < -0.9
    midline = np.abs(rest[:, 1]) < 0.3
    assert station[midline][travel[midline].argmin()] == pytest.approx(0.4, abs=0.03)
    depths = [np.ptp(rest[(np.abs(station - at) < 0.006) & midline, 2]) / 15
              for at in (0.1, 0.3, 0.5, 0.7)]
    # Depth over length at those stations, from the data of the whalestrike package.
    assert depths == pytest.approx([0.123, 0.194, 0.203, 0.145], rel=0.05)
    assert run.results["fluke_tip.travel"] == pytest.approx(15 * travel[fluke], rel=0.01)
    assert abs(run.results["snout.phase"]) < 0.5 and abs(run.results["flipper_tip.phase"]) > 2.6


@pytest.mark.slow
def test_a_hundred_symplectic_strokes_do_not_drift(workspace):
    run = workspace.run(WHALE, {"body.integrator": "symplectic", "run.duration": 500,
                                "body.nodes": 3000, "output.snapshot_every": 31.25,
                                "output.metrics_every": 50})
    assert run.results["strokes"] == 100
    assert_sound(run, 15)


@pytest.mark.parametrize("settings", [
    {"whale": "humpback", "frequency": 0.3, "snout_amplitude": 0.02, "fluke_amplitude": 0.25},
    {"resistance": 0.3, "damping": 2, "flipper_amplitude": 0.05, "fluke_amplitude": 0.17},
    {"pivot_stiffness": 200, "end_stiffness": 20, "snout_amplitude": 0.06, "pivot": 0.35}])
def test_the_fit_gives_the_amplitudes_asked_for(workspace, settings):
    run = workspace.run(WHALE, {**COARSE, **{f"body.{k}": v for k, v in settings.items()}})
    for key, mark, usual in [("snout", "snout", 0.04), ("flipper", "flipper_tip", 0.03),
                             ("fluke", "fluke_tip", 0.2)]:
        assert run.results[f"{mark}.amplitude"] == pytest.approx(
            settings.get(f"{key}_amplitude", usual), rel=0.05)


def test_a_body_with_no_keys_has_the_figures_of_a_wing(workspace):
    """Slender-body theory would give 16.4 kN and 64 kW at 2 m/s."""
    bare = workspace.write("bare.ini", "[run]\nmodel = body\n[body]\n")
    quick = {"run.duration": 0, "body.nodes": 800}
    free = workspace.run(bare, quick)
    assert free.results["thrust"] == pytest.approx(free.results["drag"], rel=1e-4)
    assert free.results["swim_speed"] == pytest.approx(3.85, rel=0.01)
    assert not free.summary["warnings"]
    slow = workspace.run(bare, quick | {"body.swim_speed": 2, "body.propulsion": "wing"}).results
    assert (slow["thrust"], slow["power"]) == pytest.approx((5.3e3, 17e3), rel=0.02)
    assert "always a wing" in workspace.refusal("check", bare, "--set=body.propulsion=slender_body")


def test_the_flukes_follow_the_users_angles(workspace):
    angles = workspace.write("a.csv", "Phase;Angle\r\n0;0\r\n0,25;0,3\r\n0,5;0\r\n0,75;-0,1\r\n1;0")
    series = poses(workspace.run(WHALE, {**COARSE, "body.fluke_angles": angles}))
    rest = series[0]
    tip, root = rest[:, 0].argmin(), np.abs(rest[:, 0] + 6.5).argmin()
    chord = series[:, tip] - series[:, root]
    pitch = np.unwrap(np.arctan2(chord[:, 2], -chord[:, 0]))
    assert pitch - pitch[0] == pytest.approx([0, 0.3, 0, -0.1, 0], abs=1e-6)


@pytest.mark.parametrize("rows, cause", [
    ("angle\n10\n20\n0\n-20\n", r"a\.csv:2.*radians"), ("angle\n0.1\n", "at least 4"),
    ("phase,angle\n0,0\n0.5,0\n0.2,0\n0.9,0\n", r"a\.csv:4.*out of order"), ("x\n1\n", "angle")])
def test_bad_angles_are_refused(workspace, rows, cause):
    setting = f"--set=body.fluke_angles={workspace.write('a.csv', rows)}"
    assert re.search(cause, workspace.refusal("check", WHALE, setting))


@pytest.mark.parametrize("integrator", ["euler", "symplectic"])
def test_an_unstable_step_is_refused_with_one_that_would_do(workspace, integrator):
    settings = {**COARSE, "body.integrator": integrator}
    message = workspace.refusal("run", WHALE, "-o", "out", "--set=run.dt=1",
                                *(f"--set={key}={value}" for key, value in settings.items()))
    largest = re.search(r"sure to do is ([0-9.e-]+),", message)[1]
    assert workspace.run(WHALE, {**settings, "run.dt": largest}).results["largest_strain"] < 0.3


@pytest.mark.parametrize("key, value", [
    ("body.pivot_stiffness", 1e12), ("body.end_stiffness", 1e12), ("body.resistance", 1e9),
    ("run.dt", 1e-9)])
def test_a_stroke_of_too_many_steps_is_refused(workspace, key, value):
    message = workspace.refusal("check", WHALE, "--set=body.nodes=900", f"--set={key}={value}")
    assert f"{key}: " in message and "limit of 1e+06 steps" in message


@pytest.mark.slow
def test_ranks_threads_and_a_restart_change_nothing(workspace):
    settings = {"body.nodes": 2500, "output.snapshot_every": 1.25, "body.export": "stl"}
    whole = workspace.run_everywhere(WHALE, settings, layouts=((1, 2), (3, 1)))
    part = workspace.run(WHALE, {**settings, "run.duration": 1.7})
    assert workspace.call("resume", part.folder, "--set=run.duration=5", ranks=2).returncode == 0
    assert part.results == whole.results
    assert part.table("metrics.csv") == whole.table("metrics.csv")
    assert [path.read_bytes() for path in sorted(part.folder.rglob("*.stl"))] == [
        path.read_bytes() for path in sorted(whole.folder.rglob("*.stl"))]


def test_exported_meshes_hold_the_snapshots(workspace):
    body = workspace.run(WHALE, COARSE).read("body", 1)
    for kind in ("stl", "obj"):
        run = workspace.run(WHALE, {**COARSE, "body.export": kind})
        files = sorted(run.folder.rglob(f"*.{kind}"))
        assert len(files) == 5
        if kind == "stl":
            corners = [row[3:12] for row in struct.iter_unpack("<12fH", files[1].read_bytes()[84:])]
        else:
            rows = [line.split() for line in files[1].read_text().splitlines()]
            nodes = np.array([row[1:] for row in rows if row[0] == "v"], float)
            corners = nodes[np.array([row[1:] for row in rows if row[0] == "f"], int) - 1]
        assert np.allclose(np.reshape(corners, (-1, 3, 3)), body["position"][body["triangles"]],
                           atol=1e-5)


def test_a_body_can_be_swept(workspace):
    workspace.write("s.ini", f"[sweep]\nscenario = {WHALE}\n[set]\nbody.nodes = 800\n"
                             "body.wing_panels = 2\nbody.swim_speed = 2\n"
                             "[vary]\nbody.fluke_amplitude = 0.1, 0.2\n")
    assert workspace.call("sweep", "s.ini", "-o", "out", ranks=2).returncode == 0
    rows = workspace.result("out").table("results.csv")
    assert [float(row["strouhal"]) for row in rows] == pytest.approx([0.15, 0.3], rel=0.01)
