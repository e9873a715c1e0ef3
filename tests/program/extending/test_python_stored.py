"""What a release has stored opens from Python too."""

import pytest

from cluster.test_stored_formats import FOLDER, LAPS, copied, ended_cases, stored, succeed
from harness import Run
from support.python_helpers import baitball


@stored("runs/*", "import")
def test_a_folder_opens(workspace, path):
    run = copied(workspace, path)
    opened = baitball.open(run.folder)
    assert opened.results == run.results and len(opened.metrics) > 0 and opened.snapshots
    assert opened.outcome and "nan" not in opened.outcome.lower()


@stored("sweeps/*/stopped", "sweep")
def test_a_sweep_opens(workspace, path):
    run = copied(workspace, path)
    succeed(workspace, "sweep", "out/sweep.ini", "-o", "out", "--tables")
    assert len(baitball.open(run.folder).results) == len(ended_cases(path)) > 0


@pytest.mark.filterwarnings("ignore")
def test_an_old_hunt_loads_with_its_catch():
    path = FOLDER / "runs/laps_mid_lunge"
    with baitball.Simulation.load(path) as simulation:
        assert simulation.measures["fish_eaten"] == Run(path).results["fish_eaten"] > 0
        assert any(LAPS in line for line in simulation.warnings)
        assert simulation.get("species.herring.energy") == 250e3
