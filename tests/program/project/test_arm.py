"""A build for 64-bit ARM, run under QEMU, passes the kernels' tests and gives the bits of x86."""

import platform
import subprocess

import numpy as np
import pytest

import harness
from harness import HUNT, ROOT

pytestmark = pytest.mark.long

BUILD = ROOT / "build-arm"
NEAR_POD = {"species.herring.count": 400, "run.duration": 40, "run.dt": 0.1}


@pytest.fixture(scope="module", autouse=True)
def built():
    if platform.machine() != "x86_64":
        pytest.skip("it compares with x86")
    subprocess.run([ROOT / "tests" / "arm" / "build.sh"], check=True)


@pytest.mark.parametrize("name", ["test_kernels", "test_springs", "test_turning"])
def test_kernels_agree_with_their_plain_forms(name):
    subprocess.run([BUILD / "run", BUILD / "tests" / name], check=True)


@pytest.mark.parametrize("scenario, settings", [
    (HUNT, {**NEAR_POD, "bubbles.fluid": "on", "pod.call_distance": 2}),
    (HUNT, {**NEAR_POD, "species.herring.rules": "steering", "species.herring.like": "herring"}),
    (ROOT / "inputs" / "pond.ini", {"run.duration": 5}),
    (ROOT / "inputs" / "krill.ini", {"run.duration": 50}),
    (ROOT / "inputs" / "zonal" / "torus.ini", {"run.duration": 10}),
], ids=["swimming", "steering", "pond", "krill", "zonal"])
def test_animals_have_the_same_bits_as_with_avx2(workspace, monkeypatch, scenario, settings):
    here = workspace.run(scenario, {**settings, "agents.kernel": "avx2"})
    program = workspace.write("arm", f'#!/bin/sh\nexec "{BUILD}/run" "{BUILD}/baitball" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setattr(harness, "PROGRAM", str(program))
    there = workspace.run(scenario, settings)
    assert there.summary["performance"]["kernel"] == "portable"
    assert here.results.get("net.columns", 1) > 0
    names = [name.removesuffix(".polarisation") for name in here.results
             if name.endswith(".polarisation") and name != "school.polarisation"]
    assert names
    for name in names:
        ours, theirs = here.fish(species=name), there.fish(species=name)
        assert not np.array_equal(ours["velocity"], here.fish(0, name)["velocity"])
        for field in ours:
            assert np.array_equal(ours[field], theirs[field]), field
