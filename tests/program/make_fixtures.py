"""Writes the fixtures that are missing, with the program that the environment's BAITBALL names.

tests/fixtures/README.md says which release wrote those that are there.
"""

import json
import math
import shutil
import signal
import tempfile
from pathlib import Path

import h5py

from harness import ROOT, Workspace, overrides, section, wait_for

FOLDER = ROOT / "tests" / "fixtures" / "format_1"
QUIET = section("output", snapshot_every=0, metrics_every=5)

SWIMMERS = dict(rules="swimming", start_density=5.5, start_heading="2 1 0", cruise_speed=0.35,
                response_time=0.27, separation_radius=0.65, sensing_radius=2.5, level_weight=0.25,
                depth=12, depth_range=14, depth_weight=0.05, reaction_distance=4)
NET = (QUIET + section("species.herring", count=200, **SWIMMERS)
       + section("pod", tactic="net", count=3, hunts=1, start_position="-20 0 -8", call_distance=2)
       + section("bubbles", spacing=2, radius=1))
LAPS = (QUIET + section("species.herring", count=200, depth=8, cruise_speed=0.3)
        + section("pod", count=3, net_laps=1, start_position="-20 0 -8", prey_energy="250 kJ")
        + section("bubbles", spacing=2, radius=1))
MINNOWS = (section("ocean", size="20 20") + section("tracking", sample=10)
           + section("species.minnow", rules="swimming", count=30, size=0.1, cruise_speed=0.3,
                     response_time=0.25, start_density=10)
           + section("species.pike", rules="swimming", count=1, size=0.6, start_centre="-1.5 0",
                     start_radius=0.01, start_heading="1 0", response_time=0.25)
           + section("relation.strike", kind="eat", of="pike", to="minnow", catch_distance=0.3)
           + section("relation.fear", kind="avoid", of="minnow", to="pike", speed=0.7))
BODY = section("run", model="body") + QUIET + section("body", nodes=500, frequency=1)
LAYER = (section("run", model="coupled", dt=0.1) + QUIET
         + section("ocean", size="48 48 40", boundary="periodic")
         + section("kinetic", cells=32, headings=8) + section("layer", depth=8, thickness=8)
         + section("density.krill", speed=0.25, start="gaussian", start_radius=6, mass=500)
         + section("pod", tactic="net", count=2))
SCHOOL = QUIET + section("species.a", count=40)

# Each is saved at a time, or just after the first of some event.
RUNS = {
    "net_mid_lunge": (NET, "mouth_open"),
    "laps_circling": (LAPS, "net_started"),
    "laps_mid_lunge": (LAPS, "mouth_open"),
    "filmed": (section("run", dt=0.025) + QUIET + MINNOWS, 1),
    "slender_body": (BODY, 1.25),
    "layer": (LAYER, 12),
}

STUDY = ["sweep", "study.ini"]
HALF = [*STUDY, "--shard=0/2"]
BRIEF = section("run", duration=0.5)
FIT = ("[vary]\nspecies.a.max_speed = 0.5 .. 2\n"
       "[goal]\nmatch = tracks\njudging_runs = 2\na.median_speed = match\n")
TABLE = "pod.prey_energy,pod.lunge\n1e5,together\n2e5,together\n"

# The scenario, what follows it in the sweep file, the command that began the sweep, and that which
# ends it. Without the first, a signal stops the sweep in the middle of a case.
SWEEPS = {
    "no_rules": (SCHOOL, "[set]\nrun.duration = 1.5\noutput.checkpoint_every = 0.05\n"
                 "[vary]\nspecies.a.cohesion_radius = 1, 2, 3\n", None, STUDY),
    "fright_and_film": (BRIEF + QUIET + MINNOWS, "[vary]\nrelation.fear.speed = none, 0.7\n"
                        "run.dt = 0.025, 0.02, 0.0125\n", HALF, STUDY),
    "prey_energy": (section("run", duration=140) + NET, "design = table\ntable = design.csv\n",
                    HALF, STUDY),
    "fit": (BRIEF + SCHOOL, "design = optimise\nbatch = 5\nsamples = 10\n" + FIT,
            [*STUDY, "--set=sweep.samples=5"], STUDY),
    "converge": (BRIEF + SCHOOL, None, ["converge", "scenario.ini", "--replicates=1"],
                 ["converge", "scenario.ini", "--replicates=2"]),
    "density": (section("run", model="kinetic", duration=0.1) + QUIET
                + section("kinetic", cells=16, headings=8) + "[density.a]\n",
                "[vary]\ndensity.a.speed = 0.5, 1\n", HALF, STUDY),
    "layer": (LAYER, "[set]\nrun.duration = 0.5\n[vary]\npod.count = 2, 3\n", HALF, STUDY),
    "laps": (BRIEF + LAPS, "[vary]\npod.tactic = net, laps\npod.net_laps = 1, 2\n",
             [*HALF, "--set=pod.patience=50"], [*STUDY, "--set=pod.patience=50"]),
    "slender_body": (BODY, "[set]\nrun.duration = 0.05\n[vary]\nbody.stroke = cruising, springs\n",
                     HALF, STUDY),
    "long_step": (section("run", duration=1, dt=0.1) + QUIET
                  + section("species.a", count=40, rules="swimming", response_time=2),
                  "[vary]\nspecies.a.response_time = 2, 0.1, 1\n", HALF, STUDY),
}


def call(workspace, *arguments):
    done = workspace.call(*arguments)
    assert done.returncode == 0, done.stderr


def write_json(path, content):
    path.write_text(json.dumps(content, indent=1) + "\n")


def keep(folder, place):
    """A fixture says nothing of the machine that made it."""
    if (folder / "summary.json").exists():
        summary = json.loads((folder / "summary.json").read_text())
        summary["provenance"] = {name: summary["provenance"][name]
                                 for name in ("version", "revision")}
        write_json(folder / "summary.json", summary)
    shutil.copytree(folder, place, ignore=shutil.ignore_patterns("*.previous.h5"))


def make_run(workspace, folder, scenario, moment):
    if isinstance(moment, str):
        moment = float(workspace.run(scenario, {"run.duration": 200}).events(moment)[0]["time"]) + 3
    keep(workspace.run(scenario, {"run.duration": moment}).folder, folder)


def make_later(workspace, path):
    """The measures a few steps on, before another processor's rounding has had time to grow."""
    checkpoint = workspace.write("run/checkpoint.h5", path.with_name("checkpoint.h5").read_bytes())
    with h5py.File(checkpoint) as file:
        time = round(float(file.attrs["time"] * (1 + 3 / file.attrs["step"])), 6)
    call(workspace, "resume", "run", f"--set=run.duration={time}")
    write_json(path, {"time": time, "results": workspace.result("run").results})


def make_import(workspace, folder):
    rows = [f"{frame},{fish},{(1 + fish / 4) * math.cos(frame / 25 + fish):.4f},"
            f"{(1 + fish / 4) * math.sin(frame / 25 + fish):.4f}\n"
            for frame in range(24) for fish in range(4)]
    workspace.write("tracks.csv", "frame,id,x,y\n" + "".join(rows))
    call(workspace, "import", "tracks.csv", "-o", "out", "--fps=25", "--scale=1", "--species=a",
         *overrides({"output.snapshot_every": 0}))
    keep(workspace.folder / "out", folder)


def stop_in_a_case(workspace, name, *options):
    with workspace.background(*STUDY, "-o", name, *options) as process:
        wait_for((workspace.folder / name / "checkpoints/1.h5").exists, pause=0)
        process.send_signal(signal.SIGUSR1)
        assert process.wait() == 75, "it ended before it could be stopped"
    return workspace.folder / name / "checkpoints/1.h5"


def make_sweep(workspace, folder, scenario, study, first, last):
    """A case that cannot load its checkpoint silently begins again, and gives the same row. To
    show which happened, the checkpoint comes from a sweep of another seed."""
    inputs = [workspace.write("scenario.ini", scenario)]
    if study:
        inputs.append(workspace.write("study.ini", "[sweep]\nscenario = scenario.ini\n" + study))
    if study and "design.csv" in study:
        inputs.append(workspace.write("design.csv", TABLE))
    shutil.copytree(FOLDER / "import", workspace.folder / "tracks")
    if first:
        call(workspace, *first, "-o", "out")
    else:
        shutil.copy(stop_in_a_case(workspace, "other", "--set=sweep.seed=2"),
                    stop_in_a_case(workspace, "out"))
    keep(workspace.folder / "out", folder / "stopped")
    call(workspace, *last, "-o", "out")
    for path in [*inputs, workspace.folder / "out/results.csv"]:
        shutil.copy(path, folder)


def make(path, maker, *arguments):
    if not path.exists():
        with tempfile.TemporaryDirectory(prefix="study") as scratch:
            maker(Workspace(Path(scratch)), path, *arguments)
        print("wrote", path.relative_to(ROOT))


def main():
    for name, recipe in RUNS.items():
        make(FOLDER / "runs" / name, make_run, *recipe)
    for checkpoint in FOLDER.rglob("checkpoint.h5"):
        make(checkpoint.with_name("later.json"), make_later)
    make(FOLDER / "import", make_import)
    for name, recipe in SWEEPS.items():
        make(FOLDER / "sweeps" / name, make_sweep, *recipe)


if __name__ == "__main__":
    main()
