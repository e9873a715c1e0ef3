"""The Python package of the build under test, in this process or in one of its own."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

from harness import PROGRAM, sea, section

PACKAGES = Path(PROGRAM).parent / "python"
sys.path.insert(0, str(PACKAGES))

import baitball  # noqa: E402,F401

# Every kind of field that an animal can carry, and a species that eats another.
MIXED = (sea("24 20 12", duration=100)
         + section("species.a", count=400, rules="swimming", size_variation=0.2, start_density=2)
         + section("species.b", count=60, rules="steering", escapist_fraction=0.3,
                   escapist_time=0.6, max_speed=3, cruise_speed=2, start_density=1, burst_time=1)
         + section("relation.meal", kind="eat", of="b", to="a", radius=2)
         + section("obstacle.rock", shape="rock", centre="9 7 -6", radius=1))


def run_python(workspace, code, *arguments, ranks=1, status=0, flags=(), **environment):
    """`code` is a script's path or its text. Returns what it prints."""
    script = code if isinstance(code, Path) else workspace.write("script.py", textwrap.dedent(code))
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    setting = workspace.setting(1)
    setting["env"].update(PYTHONPATH=f"{PACKAGES}:{Path(__file__).parents[1]}", **environment)
    done = subprocess.run([*launcher, sys.executable, "-B", *flags, script, *map(str, arguments)],
                          capture_output=True, timeout=120, **setting)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def bits_of(state):
    """Every array of a simulation or a snapshot, with agents in order of id."""
    groups = {name: state.agents(name[8:]) if name.startswith("species/") else state.group(name)
              for name in state.groups}
    return {f"{name}/{array}": (group[array].dtype.name, group[array].shape, group[array].tobytes())
            for name, group in groups.items() for array in group}


def assert_same_bits(first, second):
    found, expected = (it if isinstance(it, dict) else bits_of(it) for it in (first, second))
    assert found.keys() == expected.keys() and expected
    assert [name for name in found if found[name] != expected[name]] == []


def meddle(simulation, seed=0):
    """Every kind of change, to a simulation of MIXED."""
    random = np.random.default_rng(seed)
    for name in ("a", "b"):
        fish = simulation.agents(name)
        some = random.permutation(len(fish))[:30]
        places = random.uniform([-12, -10, -12], [6, 10, 0], (30, 3))
        simulation.set_agents(name, fish.id[some], position=places, alarm=random.random(30))
        simulation.set_agents(name, velocity=-fish.velocity)
        simulation.add_agents(name, fish.position[:20] * 0.99, fish.velocity[:20])
        simulation.remove_agents(name, fish.id[some[:7]])
    simulation.set({"species.a.cohesion_weight": 2 + seed, "species.b.wander_weight": 1})
