"""Signals, the stop file, the time limit, the folder's lock, and `baitball status`."""

import os
import signal
import threading
import time

import h5py
import pytest

from harness import children_of, sea, wait_for

ENDLESS = sea("20 20 20", duration=1e7, snapshot_every=0, metrics_every=5) + "[species.a]"


def is_stepping(run):
    return (run.folder / "metrics.csv").exists() and len(run.table("metrics.csv")) > 1


def assert_stopped(run, process, cause):
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 75, errors
    assert errors.count(f"baitball: stopped by {cause} at t = ") == 1
    assert (run.summary["status"], run.summary["reason"]) == ("stopped", cause)
    with h5py.File(run.folder / "checkpoint.h5") as file:
        assert file.attrs["time"] == run.summary["time"] > 0
    assert not (run.folder / ".lock").exists() and not (run.folder / "STOP").exists()


@pytest.mark.parametrize("name, ranks, target", [
    ("SIGTERM", 1, "program"), ("SIGINT", 1, "program"), ("SIGUSR1", 2, "launcher"),
    ("SIGUSR1", 3, "last rank"), ("SIGTERM", 2, "last rank")])
def test_a_signal_to_any_process(workspace, name, ranks, target):
    run = workspace.result("out")
    with workspace.background("run", workspace.write("s.ini", ENDLESS), "-o", "out",
                              ranks=ranks) as process:
        wait_for(lambda: is_stepping(run))
        os.kill(max(children_of(process)) if target == "last rank" else process.pid,
                getattr(signal, name))
        assert_stopped(run, process, name)


def test_a_live_run_is_reported_guarded_and_stopped_by_a_file(workspace):
    run = workspace.result("my run's")
    start = ("run", workspace.write("s.ini", ENDLESS), "-o", run.folder.name,
             "--set=output.checkpoint_wall_seconds=0.2")
    with workspace.background(*start) as process:
        wait_for(lambda: (run.folder / "checkpoint.previous.h5").exists())
        wait_for(lambda: "remaining" in workspace.call("status", run.folder).stdout)
        report = workspace.call("status", run.folder).stdout
        assert f"status: running, as process {process.pid} " in report and "a.count" in report
        for second in ((*start, "--overwrite"), ("resume", run.folder)):
            done = workspace.call(*second)
            assert done.returncode == 2 and f"in use by process {process.pid} " in done.stderr
        (run.folder / "STOP").touch()
        assert_stopped(run, process, "the stop file")
    report = workspace.call("status", run.folder.name, ranks=2).stdout
    assert report.count("status: stopped by the stop file") == 1
    assert "baitball resume 'my run'\\''s'\n" in report and "checkpoint: t = " in report


def test_the_time_limit_needs_no_signal(workspace):
    run = workspace.result("out")
    times = [0]
    for start in (("run", workspace.write("s.ini", ENDLESS), "-o", "out"), ("resume", "out")):
        with workspace.background(*start, "--max-walltime", "0-0:00:01", ranks=2) as process:
            assert_stopped(run, process, "the time limit")
        times.append(run.summary["time"])
    assert times[2] > times[1]


def test_a_holder_on_another_node_is_known_by_its_beat(workspace):
    """As on a file system whose locks do not reach between nodes."""
    workspace.run(ENDLESS, {"run.duration": 0.1})
    lock, over = workspace.folder / "run1" / ".lock", threading.Event()

    def beat():
        while not over.wait(0.1):
            with open(lock, "r+") as file:
                file.write(f"far-node\nprocess 7 on far-node\n\n{time.time():.6f}\n")

    lock.write_text("far-node\nprocess 7 on far-node\n\n0\n")
    heart = threading.Thread(target=beat)
    heart.start()
    try:
        assert "in use by process 7 on far-node" in workspace.refusal("resume", "run1")
        assert "status: running" in workspace.call("status", "run1").stdout
    finally:
        over.set()
        heart.join()
    assert workspace.call("resume", "run1").returncode == 0 and not lock.exists()


def test_sharing_cores_is_pointed_out(workspace):
    workspace.write("s.ini", ENDLESS)
    cores = len(os.sched_getaffinity(0))
    for threads, warns in ((cores, False), (cores + 1, True)):
        done = workspace.call("run", "s.ini", "--set=run.duration=0", threads=threads)
        assert done.returncode == 0 and ("sharing cores" in done.stderr) == warns


@pytest.mark.parametrize("variables, advice", [
    ({"SLURM_STEP_NUM_TASKS": "4"}, "SLURM_MPI_TYPE"), ({"PMI_SIZE": "4"}, "use the mpirun"),
    ({"SLURM_STEP_NUM_TASKS": "1"}, None), ({"SLURM_STEP_NUM_TASKS": "4", "PMI_SIZE": "1"}, None)])
def test_a_rank_that_mpi_has_left_alone_is_refused(workspace, monkeypatch, variables, advice):
    workspace.write("s.ini", "[run]\nduration = 0\n[species.a]")
    workspace.write("study.ini", "[sweep]\nscenario = s.ini")
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert workspace.call("check", "s.ini").returncode == 0
    for words in (("run", "s.ini", "-o", "run"), ("sweep", "study.ini", "-o", "study")):
        if advice:
            assert advice in workspace.refusal(*words)
        else:
            assert workspace.call(*words).returncode == 0
