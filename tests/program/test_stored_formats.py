"""What a release has stored opens in every later one. Never rewrite these fixtures; add to them."""

import json
import shutil

import pytest

from harness import ROOT

FIXTURES = ROOT / "tests" / "fixtures"


def named(path):
    return str(path.relative_to(FIXTURES))


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*/*/checkpoint.h5")), ids=named)
def test_a_checkpoint_goes_on_as_it_did(workspace, path):
    """A few steps on, so that another processor's rounding has had no time to grow."""
    later = json.loads((path.parent / "later.json").read_text())
    workspace.write("run/checkpoint.h5", path.read_bytes())
    done = workspace.call("resume", "run", f"--set=run.duration={later['time']}", ranks=2)
    assert done.returncode == 0 and "metrics.csv lacks" in done.stderr
    results = workspace.result("run").results
    assert {name: results[name] for name in later["results"]} == pytest.approx(
        later["results"], rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*/sweep")), ids=named)
def test_a_sweep_keeps_its_rows_and_can_be_extended(workspace, path):
    shutil.copytree(path, workspace.folder / "out")
    run = workspace.result("out")
    stored = run.table("results.csv")
    done = workspace.call("sweep", "out/sweep.ini", "-o", "out", "--set=sweep.samples=15")
    assert done.returncode == 0, done.stderr
    rows = run.table("results.csv")
    assert len(rows) == 15 > len(stored)
    assert [{name: row[name] for name in old} for old, row in zip(stored, rows)] == stored


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*/first_inputs/*.ini")), ids=named)
def test_a_resolved_input_keeps_every_value(workspace, path):
    done = workspace.call("check", path)
    assert done.returncode == 0
    assert set(path.read_text().splitlines()) <= set(done.stdout.splitlines())
