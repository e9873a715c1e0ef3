"""The kinetic solver: known values, orders of accuracy, conservation and parallel runs."""

import csv

import numpy as np
import pytest

from harness import overrides
from support.kinetic_helpers import FLOCK, SPLITTING, grid, scenario, u_of, write_start

SHORT = {"output.snapshot_every": 0, "output.metrics_every": 0}


@pytest.mark.slow
def test_the_values_of_an_independent_solver(workspace):
    """The numbers are from a solver that was written apart from this one, and is not kept here.

    Its turning term matched direct quadrature of the thesis's Eqs. 2.26 to 2.55 to 1e-13, the
    check that tests/support/quadrature.c makes of ours. It was given the start below, L = 4, the
    seven interactions of section 4.4.1, and speeds of 1 for the prey and 1.5 for the predator.
    The points (x, y, heading) are (0, 0, 0), (-1, 0.5, pi/2) and (1.5, -1, -3 pi/4), and this
    grid resolves them to 1e-6.
    """
    x, y, phi = grid(24, 24, 64)
    start = write_start(
        workspace,
        prey=(0.5 + 0.2 * np.cos(np.pi * x / 2 + phi) + 0.1 * np.sin(np.pi * (x / 2 + y) - 2 * phi)
              + 0.1 * np.cos(phi - 1)),
        predator=0.1 + 0.05 * np.sin(np.pi * y / 2) + 0.03 * np.cos(np.pi * x - phi))
    settings = {f"density.{name}.{key}": value for name in ("prey", "predator")
                for key, value in (("start", "file"), ("start_file", start), ("mass", "auto"))}
    settings.update({**SHORT, "kinetic.cells": 24, "kinetic.headings": 64})
    points = ([12, 15, 6], [12, 6, 21], [32, 48, 8])

    run = workspace.run(SPLITTING, {**settings, "run.duration": 0.5, "density.predator.speed": 1.5,
                                    "kinetic.tolerance": 1e-6}, threads=2)
    assert u_of(run, name="prey")[points] == pytest.approx([0.543735, 0.406335, 0.660990], abs=1e-6)
    assert u_of(run, name="predator")[points] == pytest.approx([0.099154, 0.102337, 0.055904],
                                                               abs=1e-6)

    # With no speed, a very short run shows the turning term alone.
    run = workspace.run(SPLITTING, {**settings, "run.duration": 1e-8, "kinetic.tolerance": 1e-10,
                                    "density.prey.speed": 0, "density.predator.speed": 0})
    for name, rates in (("prey", [-0.38788001, -1.25369625, 0.26854923]),
                        ("predator", [-0.08464078, 0.00632593, -0.05798021])):
        change = u_of(run, name=name) - u_of(run, 0, name)
        assert change[points] / 1e-8 == pytest.approx(rates, abs=2e-7)


@pytest.mark.parametrize("density, velocity", [
    ({"speed": 1.3}, None),
    ({"velocity": "0.7 -2"}, (0.7, -2)),
    ({"motion": "stationary"}, (0, 0))])
def test_transport_is_exact(workspace, density, velocity):
    def wave(x, y, phi):
        return 2 + np.sin(2 * np.pi * (2 * x / 5 - y / 3) + 1) * np.cos(phi)

    x, y, phi = grid(10, 7, 9, 5, 3)
    write_start(workspace, a=wave(x, y, phi))
    run = workspace.run(scenario("10 7", 9, 1.23, "5 3", start_file="start.h5", **density))
    vx, vy = velocity or (1.3 * np.cos(phi), 1.3 * np.sin(phi))
    assert np.abs(u_of(run) - wave(x - 1.23 * vx, y - 1.23 * vy, phi)).max() < 1e-13


@pytest.mark.parametrize("precision", ["single", "double"])
def test_mass_is_conserved(workspace, precision):
    run = workspace.run(scenario(duration=5, more=FLOCK), {"kinetic.precision": precision})
    assert run.results["a.polarisation"] > 0.3
    assert u_of(run).sum() == pytest.approx(u_of(run, 0).sum(), rel=1e-13)
    assert run.metric("a.mass") == pytest.approx(64 * np.pi, rel=1e-13)


MEETING = scenario(duration=0.4, start="gaussian", start_radius=0.8, start_heading=0.3, mass=40,
                   more=FLOCK + "[density.b]\nstart = gaussian\nstart_radius = 0.8\nmass = 10\n"
                   "velocity = 3 1\n[interaction.flee]\nkind = repulsion\nof = a\nto = b\n"
                   "strength = 10\n")


def test_fourth_order_in_time(workspace):
    fixed = {"kinetic.adaptive": "off", "kinetic.tolerance": 1e-12}
    *coarse, fine = (u_of(workspace.run(MEETING, {**fixed, "run.dt": dt}))
                     for dt in (0.02, 0.01, 0.005, 0.001))
    errors = np.array([np.linalg.norm(u - fine) for u in coarse])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(4, abs=0.25)


def test_the_tolerance_bounds_the_error_and_sets_the_work(workspace):
    runs = {tolerance: workspace.run(MEETING, {"kinetic.tolerance": tolerance, "run.dt": 1})
            for tolerance in (1e-3, 1e-5, 1e-7, 1e-10)}
    exact = u_of(runs.pop(1e-10))
    for tolerance, run in runs.items():
        assert np.linalg.norm(u_of(run) - exact) < 2 * tolerance * np.linalg.norm(exact)
    work = [run.summary["performance"]["rhs_evaluations"] for run in runs.values()]
    assert work[0] < work[1] < work[2]


@pytest.mark.parametrize("key, sizes", [("cells", (12, 18, 36, 72)), ("headings", (8, 16, 32, 64))])
@pytest.mark.slow
def test_spectral_convergence(workspace, key, sizes):
    """Refining raises the order of convergence, which no fixed-order method would."""
    text = scenario(16, 12, 0.1, start="gaussian", start_radius=0.5, start_heading=0.3, mass=10,
                    start_spread=1, more=FLOCK)
    settings = {"kinetic.adaptive": "off", "kinetic.tolerance": 1e-12, "kinetic.plans": "estimated"}
    *coarse, fine = (u_of(workspace.run(text, {**settings, f"kinetic.{key}": size}, threads=2))
                     for size in sizes)
    errors = np.array([np.abs(u - fine[tuple(slice(None, None, a // b) for a, b in
                                             zip(fine.shape, u.shape))]).max() for u in coarse])
    orders = np.log(errors[:-1] / errors[1:]) / np.log(np.divide(sizes[1:3], sizes[:2]))
    assert orders[1] > orders[0] + 2 and errors[-1] < 1e-5 * fine.max()


def stability(workspace, path, *arguments, **launch):
    done = workspace.call("stability", path, *arguments, **launch)
    rows = csv.DictReader(line for line in done.stdout.splitlines() if not line.startswith("#"))
    rates = {(int(row["nx"]), int(row["ny"])): float(row["growth_rate"]) for row in rows}
    return rates, done.stdout


def with_law(text, law):
    return text.replace("\nkind = ", f"\nturning_law = {law}\nkind = ")


@pytest.mark.parametrize("law, ranks, growing", [("sine", 2, [(0, 0), (1, 0), (0, 1), (1, 1)]),
                                                 ("linear", 1, [(1, 0), (0, 1), (1, 1)])])
def test_measured_growth_agrees_with_stability(workspace, law, ranks, growing):
    text = scenario(8, 24, 6, size="4 3", start_noise=1e-9, start_grain=1.5, mass=150, more=(
        FLOCK + "[density.b]\nmass = 5\nspeed = 1.5\nstart_noise = 0\n"
        "[interaction.flee]\nkind = repulsion\nof = a\nto = b\nblind_zone = 2\n"
        "[interaction.chase]\nkind = attraction\nof = b\nto = a\nblind_zone = 1\n"))
    run = workspace.run(with_law(text, law), {"output.snapshot_every": 1, "kinetic.tolerance": 1e-8,
                                              "run.dt": 0.05})
    rates, _ = stability(workspace, "scenario.ini", ranks=ranks)
    before, after = (np.fft.fft2(u_of(run, index) - u_of(run, index).mean(), axes=(0, 1))
                     for index in (-2, -1))
    for nx, ny in growing:
        measured = np.log(np.linalg.norm(after[ny, nx]) / np.linalg.norm(before[ny, nx]))
        assert rates[nx, ny] > 0.5
        assert measured == pytest.approx(rates[nx, ny], rel=0.01)


@pytest.mark.parametrize("name, unstable", [
    ("4.1.1_oval_swarm", True), ("4.1.3_cluster", True), ("4.2.1_predator", False)])
def test_stability_gives_a_verdict(workspace, name, unstable):
    """`unstable` is what the thesis reports. It gives no mass; a separate linear analysis agreed
    with it at a mean rho of 10, and found that nothing breaks up at 3.14."""
    path = SPLITTING.with_name(name + ".ini")
    for mean_rho, expected in ((10, unstable), (3.14, False)):
        _, text = stability(workspace, path, "--set", f"density.prey.mass={16 * mean_rho}")
        assert ("groups will form" in text) == expected
        assert ("will not form groups" in text) != expected


@pytest.mark.slow
@pytest.mark.parametrize("cells, size, precision, layouts", [
    ("24 40", "3 5", "single", ((1, 2), (2, 2), (3, 1), (4, 1))),
    ("24 40", "3 5", "double", ((2, 1), (3, 2), (4, 1))),
    ("6 2", "4 4", "single", ((4, 1),)),
    ("3 3", "4 2", "double", ((4, 1),))])
def test_any_ranks_and_threads_agree(workspace, cells, size, precision, layouts):
    settings = {"run.duration": 0.2, "output.snapshot_every": 0, "kinetic.cells": cells,
                "kinetic.headings": 12, "ocean.size": size, "kinetic.precision": precision,
                "density.predator.start": "gaussian", "density.predator.start_radius": 0.5,
                "density.predator.start_centre": "1.4 -2.3", "density.predator.start_heading": 1}
    serial = workspace.run(SPLITTING, settings)
    for ranks, threads in layouts:
        run = workspace.run(SPLITTING, settings, ranks=ranks, threads=threads)
        for name in ("prey", "predator"):
            difference = np.abs(u_of(run, name=name) - u_of(serial, name=name)).max()
            assert difference <= (0 if precision == "single" else 1e-12)
        assert run.results == pytest.approx(serial.results, rel=1e-10, abs=1e-10)


@pytest.mark.slow
def test_exchanges_and_back_ends_change_no_result(workspace):
    settings = {"run.duration": 0.03, "output.snapshot_every": 0, "kinetic.cells": "14 32",
                "kinetic.headings": 12, "kinetic.plans": "estimated",
                "kinetic.tolerance": 1e-14, "kinetic.adaptive": "off", "run.dt": 0.01}
    runs = [workspace.run(SPLITTING, {**settings, "kinetic.exchange_memory": megabytes}, ranks=2)
            for megabytes in (0, 0.6, 256)]
    sent = [run.summary["performance"]["traffic"]["messages"]["most"] for run in runs]
    assert sent[0] > sent[1] > sent[2] and sent[2] < sent[0] / 2
    received = runs[0].summary["performance"]["received_bytes"]
    assert 0 < received["rank_0"] < 1.05 * received["mean"]
    expected = u_of(runs[0], name="prey")
    assert all(np.array_equal(u_of(run, name="prey"), expected) for run in runs)

    settings["kinetic.transforms"] = "fftw_mpi"
    if "this build lacks" in workspace.call("check", SPLITTING, *overrides(settings)).stderr:
        pytest.skip("built without FFTW's MPI libraries")
    for ranks in range(1, 6):
        run = workspace.run(SPLITTING, settings, ranks=ranks, threads=1 + ranks % 2)
        assert 0 < np.abs(u_of(run, name="prey") - expected).max() < 1e-12 * expected.max()


def test_the_linear_law_on_ranks_and_across_a_restart(workspace):
    text, settings = with_law(MEETING, "linear"), {"output.metrics_every": 0.2}
    sine, whole = workspace.run(MEETING, settings), workspace.run(text, settings)
    assert np.abs(u_of(whole) - u_of(sine)).max() > 0.05 * u_of(sine).max()
    part = workspace.run(text, {**settings, "run.duration": 0.2})
    assert "turning_law" in workspace.refusal("resume", part.folder,
                                              "--set=interaction.flee.turning_law=sine")
    assert workspace.call("resume", part.folder, "--set=run.duration=0.4", ranks=2).returncode == 0
    assert np.array_equal(u_of(part), u_of(whole))


def check_all_finite(run):
    assert all(np.isfinite(values).all() for values in run.read("density/a").values())
    assert all(np.isfinite(run.metric(name)).all() for name in run.results)


def test_a_group_below_the_resolution_is_warned_of_once(workspace):
    workspace.write("s.ini", scenario(12, 8, 4, mass=300, more=FLOCK))
    done = workspace.call("run", "s.ini", "-o", "out", "--set=output.metrics_every=0.25", ranks=2)
    assert done.stderr.count("under-resolved") == done.stderr.count("baitball: warning")
    assert done.stderr.count("raise kinetic.cells,") == 1
    run = workspace.result("out")
    assert any("kinetic.cells" in warning for warning in run.summary["warnings"])
    assert run.metric("a.high_modes")[0] < 1e-10
    check_all_finite(run)


@pytest.mark.parametrize("settings, cure", [
    (["density.a.mass=3000"], "raise kinetic.cells"),
    (["density.a.mass=400", "kinetic.adaptive=off"], "lower run.dt")])
def test_a_diverging_run_stops_with_its_last_good_state(workspace, settings, cure):
    workspace.write("s.ini", scenario(12, 8, 20, more=FLOCK))
    options = [f"--set={setting}" for setting in settings]
    done = workspace.call("run", "s.ini", "-o", "out", *options, ranks=2)
    assert done.returncode == 1 and done.stderr.count("diverged") == 1 and cure in done.stderr
    run = workspace.result("out")
    assert run.summary["status"] == "failed" and 0 < run.summary["time"] < 20
    assert run.metric("time")[-1] == pytest.approx(run.summary["time"]) and len(run.snapshots) == 2
    assert u_of(run).sum() == pytest.approx(u_of(run, 0).sum(), rel=1e-10)
    check_all_finite(run)


def test_steps_land_on_the_output_times(workspace):
    run = workspace.run(MEETING, {"output.metrics_every": 0.07, "output.snapshot_every": 0.1,
                                  "run.duration": 0.3})
    assert run.metric("time").tolist() == [0, 0.07, 0.14, 0.21, 0.28, 0.3]
    assert len(run.snapshots) == 4
    assert workspace.run(run.folder / "input.ini").contents() == run.contents()


def test_wisdom_is_kept_and_a_damaged_store_is_harmless(workspace):
    text = scenario(more=FLOCK).replace("[kinetic]", "[kinetic]\ntransforms = fftw")
    first = workspace.run(text, {"kinetic.precision": "double"})
    store = workspace.folder / "cache" / "baitball" / "wisdom-double"
    assert "fftw_codelet" in store.read_text()
    assert workspace.run(text, {"kinetic.precision": "double"}).contents() == first.contents()
    store.write_text("(rubbish")
    assert u_of(workspace.run(text, {"kinetic.precision": "double"})) == pytest.approx(u_of(first))
