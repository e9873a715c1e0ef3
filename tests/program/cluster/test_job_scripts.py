"""What the job scripts decide, with stand-ins for Slurm's commands that fail on demand."""

import os
import subprocess
import time

import pytest

from harness import PROGRAM, ROOT, sea

ENDLESS = sea("9 9", duration=1e7, snapshot_every=0) + "[species.a]\ncount = 5\n"

# Each logs its call, and fails as often as its variable says.
PROLOGUE = """#!/bin/bash
name=${0##*/}
echo "$name $*" >>calls.log
failures=FAILURES_$name
if (($(grep -c "^$name" calls.log) <= ${!failures:-0})); then
    echo "${REFUSAL:-Socket timed out on send/recv operation}" >&2
    exit 1
fi
"""
STAND_INS = {
    "squeue": 'case ${*: -1} in %L) echo 0:01 ;; %T) echo "${STATE:-RUNNING}" ;;\n'
              '%V) date --date "@$SUBMITTED" +%FT%T ;; esac',
    "srun": 'echo "$OMP_PLACES" >places.log; eval "${BEFORE_PROGRAM:-}"\n'
            '"${@:3}" --max-walltime "${LIMIT:-0:00:00.1}"; status=$?\n'
            'eval "${AFTER_PROGRAM:-}"; exit $status',
    "scontrol": "", "sleep": ""}


class Job:
    def __init__(self, workspace):
        self.workspace = workspace
        for name, body in STAND_INS.items():
            workspace.write(f"bin/{name}", PROLOGUE + body).chmod(0o755)
        workspace.write("s.ini", ENDLESS)
        workspace.write("study.ini", "[sweep]\nscenario = s.ini\n")

    def attempt(self, kind="run", restarts=0, **variables):
        """Returns the exit status. The messages and Slurm's calls are kept."""
        log = self.workspace.write("calls.log", "")
        setting = self.workspace.setting(1)
        setting["env"] = {name: value for name, value in setting["env"].items()
                          if not name.startswith(("SLURM", "OMP_PLACES"))} | {
            "PATH": f"{self.workspace.folder}/bin:{os.environ['PATH']}", "BAITBALL": PROGRAM,
            "BAITBALL_ROOT": str(ROOT), "SLURM_JOB_ID": "7", "OMP_PROC_BIND": "false",
            "SUBMITTED": str(int(time.time()) - 100),
            **({"SLURM_RESTART_COUNT": str(restarts)} if restarts else {}),
            **{name: str(value) for name, value in variables.items()}}
        words = {"run": ["run.sbatch", "s.ini", "out"], "resume": ["run.sbatch", "out"],
                 "sweep": ["sweep.sbatch", "study.ini", "out"]}[kind]
        done = subprocess.run([ROOT / "jobs" / words[0], *words[1:]], capture_output=True,
                              timeout=120, **setting)
        self.said, self.calls = done.stderr, log.read_text().splitlines()
        return done.returncode

    def arguments_of(self, name):
        return [call.partition(" ")[2] for call in self.calls if call.startswith(name)]

    @property
    def requeued(self):
        return self.arguments_of("scontrol") != []


@pytest.fixture
def job(workspace):
    return Job(workspace)


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_a_controller_that_times_out_is_asked_again_less_and_less_often(job, kind):
    assert job.attempt(kind, FAILURES_squeue=2, FAILURES_scontrol=8) == 75
    assert "--max-walltime 0:0:01" in job.arguments_of("srun")[0]
    assert job.arguments_of("scontrol") == ["requeue 7"] * 9
    assert job.arguments_of("sleep") == "1 2 1 2 4 8 16 32 60 60".split()
    assert (job.workspace.folder / "places.log").read_text() == "cores\n"


@pytest.mark.parametrize("variables, status, requeues, part", [
    ({"FAILURES_squeue": 99}, 75, True, "queueing job 7 again"),
    ({"FAILURES_squeue": 99, "FAILURES_srun": 1}, 75, True, "queueing job 7 again"),
    ({"FAILURES_srun": 1, "REFUSAL": "the run failed"}, 1, False, "the run failed"),
    ({"STATE": "COMPLETING"}, 75, False, "Slurm has it as COMPLETING"),
    ({"FAILURES_scontrol": 99, "BAITBALL_PATIENCE": 0}, 75, True, "submit it again"),
    ({"FAILURES_scontrol": 99, "REFUSAL": "operation is disabled"}, 75, True, "submit it again"),
    ({"BEFORE_PROGRAM": "trap '' USR1; /bin/sleep 1.1; kill -TERM $PPID; exit 75",
      "STATE": "COMPLETING"}, 75, True, "queueing job 7 again"),
], ids=["no answer", "no step", "failed", "ending", "patience", "forbidden", "past the limit"])
def test_only_a_real_end_ends_the_chain_and_it_says_so(job, variables, status, requeues, part):
    assert (job.attempt(**variables), job.requeued) == (status, requeues) and part in job.said
    assert len(job.arguments_of("scontrol")) <= 1


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_a_job_that_gets_nowhere_twice_in_a_row_stops_requeueing(job, kind):
    early = {"BEFORE_PROGRAM": "exit 75"}
    for restarts, variables in enumerate([early, {}, {}, early]):
        assert job.attempt(kind, restarts, **variables) == 75 and job.requeued, job.said
    assert job.attempt(kind, 4, **early) == 75 and not job.requeued
    assert "no progress in two attempts" in job.said


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_a_launch_that_ran_nothing_is_not_taken_for_the_end(job, kind):
    job.attempt(kind)
    assert job.attempt(kind, 1, BEFORE_PROGRAM="exit 0") == 75 and job.requeued


@pytest.mark.parametrize("first, later", [("run", "resume"), ("sweep", "sweep")])
def test_a_stop_file_stops_every_job_submitted_before_it(job, first, later):
    now = int(time.time())
    job.attempt(first)
    os.utime(job.workspace.write("out/STOP", ""), (now - 50, now - 50))

    def starts(**variables):
        assert job.attempt(later, **variables) == 75
        assert bool(job.arguments_of("srun")) == job.requeued != ("not starting" in job.said)
        return job.requeued

    assert not starts(SUBMITTED=now - 60)
    assert not starts(SUBMITTED=now - 40, restarts=1)
    assert not starts(SUBMITTED=now - 40, FAILURES_squeue=99)
    assert starts(SUBMITTED=now - 40) and not (job.workspace.folder / "out" / "STOP").exists()
    assert not starts(SUBMITTED=now - 60)


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_a_stop_file_that_is_made_as_the_job_starts_is_obeyed(job, kind):
    assert job.attempt(kind, BEFORE_PROGRAM="mkdir out; touch out/STOP") == 75
    assert not job.requeued and "a stop file was made" in job.said


def test_a_case_that_is_killed_for_memory_is_set_aside_and_the_rest_go_on(job):
    """srun then exits with 1. A limit on processor time stands in for the kernel's killer."""
    job.workspace.write("study.ini", "[sweep]\nscenario = s.ini\n[vary]\nrun.duration = 1, 1e7, 2")
    assert job.attempt("sweep", LIMIT="0:01:00", BEFORE_PROGRAM="ulimit -t 1",
                       AFTER_PROGRAM="((status < 128)) || status=1") == 0, job.said
    rows = job.workspace.result("out").table("results.csv")
    assert [row["status"] for row in rows] == ["finished", "crashed", "finished"]
    assert "memory" in rows[1]["reason"] and "the sweep died" in job.said


def test_a_run_that_is_killed_for_memory_says_so(job):
    assert job.attempt(BEFORE_PROGRAM="mkdir out; touch out/.lock; exit 1") == 1
    assert "the run died" in job.said and "memory" in job.said and not job.requeued


@pytest.mark.parametrize("status", [1, 137])
def test_a_sweep_that_the_watchdog_ended_is_not_started_again(job, status):
    ending = ("mkdir -p out/records; touch out/records/0-of-1.lock; "
              f"echo 'baitball: cannot write out/x: Disk quota exceeded' >&2; exit {status}")
    assert job.attempt("sweep", BEFORE_PROGRAM=ending) == 1 and "Disk quota" in job.said
    assert len(job.arguments_of("srun")) == 1 and not job.requeued


@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_srun_ends_the_other_ranks_and_a_slow_one_does_not_break_the_chain(job, kind):
    """Once the first rank has exited with 75, srun kills the rest, and reports the signal."""
    assert job.attempt(kind, AFTER_PROGRAM="status=$((SLURM_KILL_BAD_EXIT ? 137 : 3))") == 75
    assert job.requeued and "died" not in job.said
