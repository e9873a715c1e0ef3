"""A build with MPICH and a serial HDF5 does what the usual one does."""

import os
import random
import shutil
import subprocess

import pytest

import harness
from faulty_storage import SCHOOL, Trial
from harness import ROOT, overrides
from private_slurm import private_slurm


pytestmark = pytest.mark.long

KINETIC = ROOT / "inputs" / "sweeps" / "mill_scenario.ini"
OTHER_LAUNCHER = os.environ.get("MPIEXEC", "mpirun")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if not shutil.which("mpicc.mpich") or not shutil.which("h5cc"):
        pytest.skip("it needs Debian's libmpich-dev and libhdf5-dev")
    build = tmp_path_factory.mktemp("mpich")
    subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DMPI_EXECUTABLE_SUFFIX=.mpich",
                    "-DMPI_C_COMPILER=mpicc.mpich", "-DHDF5_PREFER_PARALLEL=OFF",
                    "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-O1"], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "baitball"], check=True)
    linked = subprocess.check_output(["ldd", build / "baitball"], text=True)
    assert "libmpich" in linked and "hdf5_serial" in linked and "libmpi.so" not in linked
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


@pytest.mark.parametrize("name", ["run", "sweep"])
def test_it_survives_faults_and_a_mount_without_locks(storage, use_mpich, name):
    use_mpich()
    trial, chance = Trial(storage, name, 2), random.Random(1)
    faults = trial.faults(chance)
    assert 1 in [trial.suffer(fault)[0] for fault in chance.sample(faults, 10)]
    assert trial.suffer(next(fault for fault in faults
                             if fault.kind == "lock" and fault.lasts))[0] == 0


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
