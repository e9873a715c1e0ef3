"""A build with MPICH does what the usual one does."""

import os
import shutil
import subprocess

import pytest

import harness
from harness import ROOT, overrides, wait_for
from support.faulty_storage import SCHOOL, suffer_sample
from support.other_builds import suffer_the_rest
from support.private_slurm import private_slurm


pytestmark = pytest.mark.long

KINETIC = ROOT / "studies/thesis/inputs/mill_scenario.ini"
OTHER_LAUNCHER = os.environ.get("MPIEXEC", "mpirun")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if not shutil.which("mpicc.mpich") or not shutil.which("h5pcc.mpich"):
        pytest.skip("it needs Debian's libmpich-dev and libhdf5-mpich-dev")
    build = tmp_path_factory.mktemp("mpich")
    subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DMPI_EXECUTABLE_SUFFIX=.mpich",
                    "-DMPI_C_COMPILER=mpicc.mpich",
                    f"-DHDF5_C_COMPILER_EXECUTABLE={shutil.which('h5pcc.mpich')}",
                    "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-O1"], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "baitball", "-j2"], check=True)
    linked = subprocess.check_output(["ldd", build / "baitball"], text=True)
    assert "libmpich" in linked and "hdf5_mpich" in linked and "libmpi.so" not in linked
    return str(build / "baitball")


@pytest.fixture
def use_mpich(program, monkeypatch):
    def switch():
        monkeypatch.setattr(harness, "PROGRAM", program)
        monkeypatch.setenv("MPIEXEC", "mpirun.mpich")
    return switch


def test_it_gives_the_same_files_and_resumes_the_other_builds(workspace, use_mpich):
    workspace.write("rocks.csv", "x,y,radius\n3,3,1\n")
    coarse = {"kinetic.cells": 16, "run.duration": 0.3}
    usual, densities = workspace.run(SCHOOL), workspace.run(KINETIC, coarse)
    begun = workspace.run(SCHOOL, {"run.duration": 0.1})
    use_mpich()
    assert workspace.run(SCHOOL, ranks=3, threads=2).contents() == usual.contents()
    assert workspace.run(KINETIC, coarse, ranks=2).results == pytest.approx(
        densities.results, rel=1e-4, abs=1e-6)
    begun.folder = begun.folder.rename(workspace.folder / "ufs:12:30")
    done = workspace.call("resume", "ufs:12:30", *overrides({"run.duration": 0.25}), ranks=2)
    assert done.returncode == 0 and begun.contents() == usual.contents(), done.stderr


@pytest.mark.parametrize("name, count", [("run", 25), ("sweep", 10)])
def test_it_survives_faults(storage, use_mpich, name, count):
    use_mpich()
    suffer_sample(storage, name, 2, count)


def test_it_survives_full_disks_failed_reads_and_mounts_without_locks(storage, use_mpich):
    use_mpich()
    suffer_the_rest(storage)


def test_the_wrong_launcher_is_refused(workspace, use_mpich, monkeypatch):
    use_mpich()
    monkeypatch.setenv("MPIEXEC", OTHER_LAUNCHER)
    done = workspace.call("run", KINETIC, "-o", "out", ranks=2)
    assert done.returncode == 2 and "use the mpirun of" in done.stderr


def test_under_slurm_it_needs_pmi_and_says_so(workspace, program, tmp_path_factory):
    words = ("--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1", ROOT / "jobs/run.sbatch",
             ROOT / "inputs/krill.ini", "out", "--set=run.duration=5")
    with private_slurm(tmp_path_factory.mktemp("slurm")) as slurm:
        slurm.environment |= {"BAITBALL": program, "SLURM_MPI_TYPE": "none"}
        assert slurm.wait_until_over(slurm.submit(workspace, *words)) == ["FAILED"]
        assert "SLURM_MPI_TYPE" in (workspace.folder / "job.log").read_text()
        slurm.environment["SLURM_MPI_TYPE"] = "pmi2"
        assert slurm.wait_until_over(slurm.submit(workspace, *words)) == ["COMPLETED"]
    assert workspace.result("out").summary["provenance"]["ranks"] == 2


def test_under_pmi2_a_crash_ends_the_step(workspace, program, tmp_path_factory):
    """Nothing but Slurm tells the other rank, which would wait until the time limit."""
    words = ("--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1", ROOT / "jobs/run.sbatch",
             ROOT / "inputs/krill.ini", "out", "--set=run.duration=1e6")
    with private_slurm(tmp_path_factory.mktemp("slurm")) as slurm:
        slurm.environment |= {"BAITBALL": program, "SLURM_MPI_TYPE": "pmi2"}
        job = slurm.submit(workspace, *words)
        wait_for((workspace.folder / "out/metrics.csv").exists)
        slurm.signal_holder(workspace.folder / "out/.lock", "KILL")
        assert slurm.wait_until_over(job) == ["FAILED"]
    assert "the run died" in (workspace.folder / "job.log").read_text()
