"""A state that ceases to be finite fails the run, and the last good one is written."""

import numpy as np
import pytest

from harness import overrides, sea, section

# The sharks take a sprat in every step, and so also in the one that fails.
HUNT = (sea("100 100 40", duration=30, dt=0.1, snapshot_every=0, metrics_every=0)
        + section("species.a", count=60, depth=8, start_density=0.02, bubble_distance=30)
        + section("species.bait", count=100, depth=8)
        + section("species.sprat", count=400, rules="none")
        + section("species.shark", count=1, rules="none")
        + section("relation.meal", kind="eat", of="shark", to="sprat", catch_distance=20,
                  handling_time=0.1)
        + section("pod", count=3, start_position="-12 0 -12"))
# This is zero as a float, and so is the density round a lone fish, which is divided by it.
BAD_FISH = "species.a.crossing_density", 1e-46


@pytest.mark.parametrize("setting, who", [(BAD_FISH, "species a"),
                                          (("pod.efficiency", 1e-310), "whale")])
def test_the_run_fails_alike_on_any_ranks(workspace, setting, who):
    workspace.write("hunt.ini", HUNT)
    for ranks in (1, 3):
        done = workspace.call("run", "hunt.ini", "-o", f"on{ranks}", *overrides(dict([setting])),
                              ranks=ranks)
        assert done.returncode == 1 and f"of {who}" in done.stderr, done.stderr
        assert "is not finite" in done.stderr and "The last good state is written" in done.stderr
    one, three = workspace.result("on1"), workspace.result("on3")
    assert one.summary["status"] == "failed" and one.contents() == three.contents()
    assert np.isfinite(one.fish()["velocity"]).all()
    assert one.results["sprat.eaten"] == one.summary["performance"]["steps"] > 0


def test_a_sweep_records_the_case_as_diverged(workspace):
    workspace.write("hunt.ini", HUNT)
    workspace.write("sweep.ini", section("sweep", scenario="hunt.ini")
                    + "[vary]\n{} = {}, 30\n".format(*BAD_FISH))
    workspace.call("sweep", "sweep.ini", "-o", "out")
    assert [row["status"] for row in workspace.result("out").table("results.csv")] == [
        "diverged", "finished"]
