"""A build without the libraries for pictures and the page, as on a bare compute cluster."""

import subprocess

import pytest

import harness
from harness import HUNT, ROOT


@pytest.mark.long
def test_it_simulates_and_says_what_it_lacks(workspace, monkeypatch):
    build = workspace.folder / "build"
    options = [f"-DBAITBALL_{name}=OFF" for name in ("PICTURES", "PAGE", "FFTW_MPI")]
    options.append("-DCMAKE_BUILD_TYPE=None")
    subprocess.run(["cmake", "-S", ROOT, "-B", build, *options], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "baitball"], check=True)
    settings = {"species.herring.count": 300, "run.duration": 1}
    usual = workspace.run(HUNT, settings)
    monkeypatch.setattr(harness, "PROGRAM", str(build / "baitball"))
    assert workspace.run(HUNT, settings).results == usual.results
    linked = subprocess.check_output(["ldd", build / "baitball"], text=True)
    assert not any(name in linked for name in ("cairo", "microhttpd", "fftw3_mpi"))
    assert "install libfftw3-mpi-dev" in workspace.refusal(
        "check", ROOT / "inputs/kinetic/4.4.1_splitting.ini", "--set=kinetic.transforms=fftw_mpi")
    assert "install libcairo2-dev" in workspace.refusal("render", usual.folder)
    assert "install libmicrohttpd-dev" in workspace.refusal("view", usual.folder)
    assert "install libmicrohttpd-dev" in workspace.refusal("run", HUNT, "-o", "out", "--live")
