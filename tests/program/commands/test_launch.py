"""How the program starts its libraries."""

import re

import pytest

from harness import overrides
from support.kinetic_helpers import SPLITTING


@pytest.mark.parametrize("transforms", ["fftw", "fftw_mpi"])
def test_fftw_has_its_threads_before_any_other_call(workspace, monkeypatch, transforms):
    """The loader reports each function of a library as the program first calls it."""
    words = overrides({"kinetic.transforms": transforms, "kinetic.cells": 8, "run.duration": 0})
    if "this build lacks" in workspace.call("check", SPLITTING,
                                            "--set=kinetic.transforms=fftw_mpi").stderr:
        pytest.skip("built without FFTW's MPI libraries")
    monkeypatch.setenv("LD_DEBUG", "bindings")
    done = workspace.call("run", SPLITTING, "-o", "out", *words)
    called = re.findall(r"binding file \S*/baitball .* symbol `(fftwf?_\w+)'", done.stderr)
    assert done.returncode == 0
    assert called.index("fftw_init_threads") < called.index("fftw_plan_many_dft")
