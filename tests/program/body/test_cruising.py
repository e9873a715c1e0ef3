"""The cruising stroke, judged from its snapshots, and the flukes as a wing."""

import re

import numpy as np
import pytest

from body.test_body import WHALE, mirror_images, normals, volume
from body.test_meshes import FACES, NODES, fish, obj
from commands.test_outcome import told
from harness import ROOT, overrides

CRUISING = ROOT / "inputs" / "right_whale_cruising.ini"
PHASES = 16
COARSE = {"body.nodes": 1500, "body.wing_panels": 4, "run.duration": 5, "run.dt": 5 / PHASES,
          "output.snapshot_every": 5 / PHASES, "output.metrics_every": 5 / PHASES}
STRAIGHT = {"body.fluke_amplitude": 1e-12, "body.fluke_pitch": 0, "body.swim_speed": 2,
            "run.duration": 0}
OMEGA = 2 * np.pi * 0.2


def body(**keys):
    return {f"body.{key}": value for key, value in keys.items()}


def swim(workspace, **keys):
    return workspace.run(CRUISING, COARSE | body(**keys))


def figures(workspace, scenario=CRUISING, **keys):
    """The wing's figures need no stroke."""
    return workspace.run(scenario, {"body.nodes": 1500, "body.wing_panels": 4, "run.duration": 0}
                         | body(**keys)).results


def rest_shape(workspace, **keys):
    read = workspace.run(CRUISING, COARSE | body(**keys) | STRAIGHT).read("body", 0)
    return read["position"], read["triangles"]


def series(run, name="position"):
    return np.array([run.read("body", i)[name] for i in range(len(run.snapshots))])


def harmonic(values):
    """The complex amplitude of a stroke's samples, of which the last repeats the first."""
    return np.fft.fft(values[:-1], axis=0)[1] * 2 / (len(values) - 1)


def assert_sound(run, rest, triangles):
    poses = series(run)
    assert volume(poses, triangles) == pytest.approx(volume(rest, triangles), rel=1e-9)
    assert (normals(poses, triangles) * normals(rest, triangles)).sum(-1).min() > 0
    assert run.results["flipped_triangles"] == 0 and run.results["largest_volume_change"] < 1e-9
    return poses


def test_the_shipped_whale_recoils_against_its_head_and_flukes(workspace):
    run = workspace.run(CRUISING, {"output.snapshot_every": 0.625})
    rest, triangles = rest_shape(workspace, nodes=11000)
    poses = assert_sound(run, rest, triangles)
    assert run.results["strokes"] == 2 and (poses[8:] == poses[:9]).all()
    assert np.abs(poses[:, mirror_images(rest)] * [1, -1, 1] - poses).max() < 1e-6
    assert np.abs(poses[..., 1] - rest[:, 1]).max() < 5e-4  # bending alone all but keeps the volume

    station = 0.5 - rest[:, 0] / 15
    heave = harmonic(poses[:9, :, 2])
    tip, snout = heave[station.argmax()], heave[station.argmin()]
    flipper = heave[(rest[:, 1] * (station < 0.7)).argmax()]
    corners = rest[triangles]
    cones = np.linalg.det(corners)
    centre = 0.5 - (cones * corners[..., 0].sum(1) / 4).sum() / cones.sum() / 15
    trunk = heave[np.abs(station - centre) < 0.02].mean()
    assert 0.38 < centre < 0.45
    assert np.ptp(poses[:, np.abs(station - 0.4) < 0.03, 2], axis=0).min() > 0.15
    assert tip == pytest.approx(-1.5j, abs=0.015)
    assert 2 * abs(trunk) > 0.02 * 15 and abs(np.angle(-trunk / tip)) < 0.5
    assert abs(np.angle(snout / tip)) < 0.5 and abs(np.angle(-flipper / tip)) < 0.6
    assert run.results["trunk.travel"] == pytest.approx(2 * abs(trunk), rel=0.03)
    assert run.results["trunk.phase"] == pytest.approx(np.angle(trunk / tip), abs=0.1)
    assert run.results["thrust"] == pytest.approx(run.results["drag"], rel=1e-4)
    assert "acceleration" in (run.folder / "snapshots.xmf").read_text()


def with_slivers(nodes, faces):
    """Each quad gets a node just inside one of its long sides, which bending carries across it."""
    nodes, split = list(nodes), [face for face in faces if len(face) == 3]
    for a, b, c, d in (face for face in faces if len(face) == 4):
        split += [[a, b, c], [a, c, len(nodes)], [c, d, len(nodes)], [d, a, len(nodes)]]
        nodes.append(0.49 * (nodes[a] + nodes[d]) + 0.02 * nodes[c])
    return np.array(nodes), split


def test_velocities_and_accelerations_are_the_derivatives_of_the_positions(workspace):
    """Fourier's derivative is exact only for a motion that is smooth and periodic."""
    mesh = workspace.write("fish.obj", obj(*with_slivers(*fish(14, 6))))
    for keys in ({"nodes": 600}, {"mesh": mesh}):
        run = workspace.run(CRUISING, COARSE | body(**keys) | {
            "run.dt": 5 / 32, "output.snapshot_every": 5 / 32})
        position, velocity, acceleration = (
            series(run, name)[:-1] for name in ("position", "velocity", "acceleration"))
        rate = 1j * OMEGA * np.arange(17)[:, None, None]
        for order, found in ((1, velocity), (2, acceleration)):
            derivative = np.fft.irfft(rate ** order * np.fft.rfft(position, axis=0), axis=0)
            assert np.abs(derivative - found).max() < 1e-6 * np.abs(found).max()
        assert np.abs(acceleration).max() < 1.5 * OMEGA ** 2 * 1.5


def section_moments(rest, triangles, x):
    """The area of the cut at x, and its second moments about its centroid in y and in z."""
    corners = rest[triangles]
    ends = np.roll(corners, -1, 1)
    below, next_below = corners[..., 0] < x, ends[..., 0] < x
    with np.errstate(all="ignore"):
        cuts = corners + (ends - corners) * ((x - corners[..., :1]) / (ends - corners)[..., :1])
    a, b = cuts[~below & next_below][:, 1:], cuts[below & ~next_below][:, 1:]
    parts = (a[:, :1] * b[:, 1:] - a[:, 1:] * b[:, :1]) / 2
    first = (parts * (a + b)).sum(0) / 3
    return parts.sum(), *((parts * (a * a + a * b + b * b)).sum(0) / 6 - first ** 2 / parts.sum())


def test_the_recoil_balances_the_forces_on_the_body(workspace):
    """For a gentle stroke. The body's inertia comes from its surface, and the water's from the
    slender-body force -D(m Dh), with D = d/dt + U d/ds, integrated by parts."""
    keys = {"nodes": 4000, "fluke_amplitude": 0.002, "fluke_pitch": 0.005, "swim_speed": 2.5}
    rest, triangles = rest_shape(workspace, **keys)
    run = swim(workspace, **keys)
    moved = harmonic(series(run))
    behind = 7.5 - rest[:, 0]
    spine = np.polynomial.Chebyshev.fit(behind[behind < 13.2], moved[behind < 13.2, 2], 16)
    ends = np.polynomial.Polynomial.fit(behind[behind > 13], moved[behind > 13, 2], 1)
    s = (np.arange(200) + 0.5) * 15 / 200
    area, across, upright = np.array([section_moments(rest, triangles, 7.5 - at) for at in s]).T
    trunk = s < 0.87 * 15
    height, slope = np.where(trunk, spine(s), ends(s)), spine.deriv()(s) * trunk
    added = area * np.sqrt(across / upright) * trunk * (1j * OMEGA * height + 2.5 * slope)
    arm = s - (area * s).sum() / area.sum()
    inertia = -OMEGA ** 2 * area * height + 1j * OMEGA * added
    needed = {"lift": inertia, "moment": arm * inertia - OMEGA ** 2 * upright * slope - 2.5 * added}
    for name, parts in needed.items():
        given = harmonic(run.metric(f"flukes.{name}"))
        assert 1025 * parts.sum() * 15 / 200 == pytest.approx(given, rel=0.05), name


def test_the_flukes_yield_to_their_load_along_span_and_chord(workspace):
    rest, _ = rest_shape(workspace)
    flukes = rest[:, 0] < -0.37 * 15
    x, y = (-0.37 * 15 - rest[flukes, 0]) / (0.13 * 15), rest[flukes, 1] / rest[flukes, 1].max()
    shapes = np.transpose([x ** 0, x, rest[flukes, 2],
                           x ** 2 * 0.13 * 15, y ** 2 * rest[flukes, 1].max()])

    def bends(run):
        return np.linalg.lstsq(shapes, harmonic(series(run)[:, flukes, 2]), rcond=None)[0][3:]

    run = swim(workspace)
    lift = harmonic(run.metric("flukes.lift"))
    for name, found in zip(("chord", "span"), bends(run)):
        assert abs(found) > 0.04 and abs(np.angle(found / lift)) < np.pi / 2
        assert harmonic(run.metric(f"flukes.{name}_bend")) == pytest.approx(found, rel=0.15)
    assert np.abs(bends(swim(workspace, span_flexibility=0, chord_flexibility=0))).max() < 1e-4


def with_fin(nodes, axis):
    """The tail is drawn out into a thin fin, along y or z."""
    grow = np.clip((-1 - nodes[:, :1]) / 0.9, 0, 1) ** 2
    return nodes * (1 + grow * np.where(np.arange(3) == axis, 14, [0, -0.6, -0.6]))


AWKWARD = {
    "flukes": (with_fin(NODES, 1), FACES), "upright_tail": (with_fin(NODES, 2), FACES),
    "coarse": fish(7, 5), "slivers": with_slivers(*fish(14, 6)),
    "fat": (NODES * [1, 3, 3], FACES),
    "banana": (NODES + NODES[:, :1] ** 2 * [0, 0.1, 0.2], FACES),
    "two_pieces": (np.vstack([NODES, NODES / 4 + [0.5, 0, 0.8]]),
                   FACES + [[i + len(NODES) for i in face] for face in FACES])}


@pytest.mark.parametrize("name", AWKWARD)
def test_any_mesh_cruises(workspace, name):
    keys = {"mesh": workspace.write("a.obj", obj(*AWKWARD[name])), "length": "auto",
            "mesh_forward": "+x", "mesh_up": "+z"}
    run = swim(workspace, **keys)
    assert_sound(run, *rest_shape(workspace, **keys))
    assert run.results["fluke_tip.amplitude"] == pytest.approx(0.2, rel=0.03)
    assert np.isfinite(list(run.results.values())).all()


def test_half_a_body_cruises_too(workspace):
    half = [face for face in FACES if NODES[face, 1].min() > -1e-9]
    run = swim(workspace, mesh=workspace.write("a.obj", obj(NODES, half)), mesh_up="+z")
    assert run.results["flipped_triangles"] == 0 and run.results["largest_strain"] < 0.5


def test_drag_is_that_of_a_streamlined_body_and_thrust_meets_it_at_one_speed(workspace):
    free = figures(workspace)
    speed = free["sustained_speed"]
    slower, faster = (figures(workspace, swim_speed=share * speed) for share in (0.98, 1.02))
    assert slower["sustained_speed"] == speed == free["swim_speed"]
    assert slower["thrust"] > slower["drag"] and faster["thrust"] < faster["drag"]
    # By hand: the Reynolds number is 3.5e7, which makes friction 0.00244, and thickness adds 15%.
    assert free["drag"] / (1025 / 2 * speed ** 2 * free["area"]) == pytest.approx(0.0028, rel=0.03)
    dragged = figures(workspace, drag_coefficient=0.01)
    assert dragged["thrust"] == pytest.approx(
        0.01 * 1025 / 2 * dragged["sustained_speed"] ** 2 * free["area"], rel=0.01)


def test_the_closing_lines_give_the_recoil_and_the_speed(workspace):
    _, text = told(workspace, CRUISING, COARSE)
    assert "trunk recoils by 2." in text and "sustains 2." in text and "Lighthill" not in text


def test_similar_bodies_swim_alike(workspace):
    large = figures(workspace, drag_coefficient=0.004)
    small = figures(workspace, drag_coefficient=0.004, length=1.5, frequency=4, water_density=1000)
    assert small["sustained_speed"] == pytest.approx(2 * large["sustained_speed"], rel=1e-5)
    assert small["power"] == pytest.approx(large["power"] * 0.08 / 1.025, rel=1e-4)


def lighthills_means(run, speed):
    """Thrust and power by elongated-body theory, from the motion of the trailing edge."""
    poses, velocities = series(run)[:-1], series(run, "velocity")[:-1]
    tip, rim = len(NODES) - 1, np.isclose(NODES[:, 0], NODES[:-2, 0].min())
    assert poses[0, tip, 0] == pytest.approx(poses[0, :, 0].min(), abs=1e-3)
    before = np.isclose(NODES[:, 0], np.unique(NODES[:-2, 0])[1])
    edge = poses[:, rim].mean(1) - poses[:, before].mean(1)
    heave, slope = velocities[:, tip, 2], -edge[:, 2] / edge[:, 0]
    added_mass = 1025 * np.pi * np.ptp(poses[0, rim, 1]) ** 2 / 4
    return (added_mass / 2 * np.mean(heave ** 2 - (speed * slope) ** 2),
            added_mass * speed * np.mean(heave * (heave + speed * slope)))


def test_slender_flukes_have_lighthills_thrust_in_either_stroke(workspace):
    """The two theories share no code. Lighthill's has every harmonic, and the wing's fifteen."""
    nodes = NODES.copy()
    nodes[:, 1:] = np.sign(nodes[:, 1:]) * np.abs(nodes[:, 1:]) / np.abs(nodes[:, 1:]).max(0)
    rings = np.abs(nodes[:-2, 1:]).reshape(-1, 12, 2).max(1).repeat(12, 0)
    nodes[:-2, 1:] *= np.interp(nodes[:-2, :1], [-1.9, -1.4], [0.004, 0.001]) / rings
    nodes[:-2, 2] *= np.interp(nodes[:-2, 0], [-1.4, 0], [1, 50])
    nodes[-1, 0] = -1.9
    keys = body(mesh=workspace.write("a.obj", obj(nodes)), mesh_forward="+x", mesh_up="+z",
                fluke_amplitude=0.02, swim_speed=5, wing_panels=8)
    flat = body(fluke_angles=workspace.write("a.csv", "angle\n0\n0\n0\n0\n"), flipper_amplitude=0,
                snout_amplitude=0)
    for scenario, own in ((CRUISING, body(fluke_pitch=0.01, span_flexibility=0)), (WHALE, flat)):
        run = workspace.run(scenario, keys | own | {"run.duration": 5,
                                                    "output.snapshot_every": 0.05})
        assert (run.results["thrust"], run.results["power"]) == pytest.approx(
            lighthills_means(run, 5), rel=0.05), scenario


@pytest.mark.long
def test_the_wing_is_near_a_method_for_large_amplitudes(workspace):
    lines = workspace.study("stroke/vortex_rings.py").splitlines()[3:]
    rows = np.array([line.strip("| ").split(" | ")[1:] for line in lines], float)
    assert (np.abs(rows[:, ::2] / rows[:, 1::2] - 1).max(1) < [0.05, 0.1, 0.35]).all()


@pytest.mark.slow
@pytest.mark.parametrize("scenario, keys", [
    (CRUISING, {"nodes": 9000}), (WHALE, {"nodes": 800})],
    ids=["cruising", "springs"])
def test_ranks_threads_and_a_restart_change_nothing(workspace, scenario, keys):
    settings = body(wing_panels=4, **keys) | {"run.duration": 5, "output.snapshot_every": 2.5}
    whole = workspace.run_everywhere(scenario, settings, layouts=((2, 2),))
    part = workspace.run(scenario, settings | {"run.duration": 2.5})
    assert workspace.call("resume", part.folder, "--set=run.duration=5").returncode == 0
    assert part.results == whole.results and part.table("metrics.csv") == whole.table("metrics.csv")
    assert part.snapshots[-1].read_bytes() == whole.snapshots[-1].read_bytes()


@pytest.mark.parametrize("keys, cause", [
    ({"fluke_amplitude": 0.5}, "fluke_amplitude: the spine would be steeper"),
    ({"fluke_amplitude": 0.001}, "fluke_amplitude: the flukes' bending alone"),
    ({"span_flexibility": 3, "swim_speed": 6}, "span_flexibility: .*over the limit")])
def test_an_impossible_stroke_is_refused(workspace, keys, cause):
    assert re.search(cause, workspace.refusal("check", CRUISING, *overrides(COARSE | body(**keys))))


@pytest.mark.parametrize("keys, warning", [
    ({}, None), ({"swim_speed": 0.8}, "would stall"),
    ({"drag_coefficient": 5}, "too little thrust"), ({"snout_amplitude": 0.1}, "snout_amplitude")])
def test_figures_that_cannot_be_trusted_get_one_warning(workspace, keys, warning):
    done = workspace.call("run", CRUISING, "-o", "out", *overrides(COARSE | body(**keys)))
    warnings = re.findall("baitball: warning: .*", done.stderr)
    assert done.returncode == 0 and [warning in line for line in warnings] == [True] * bool(warning)
