"""Python under a launcher, with and without mpi4py, and with plug-ins."""

import pickle

import numpy as np
import pytest

from harness import ROOT
from support.plugin_helpers import compile_plugin
from support.python_helpers import MIXED, assert_same_bits, baitball, bits_of, meddle, run_python


def crowd(fish):
    near = fish.neighbours
    return 0.01 * near.mean(near.offset / (1 + near.distance[:, None]))


def change_and_go_on(simulation, local=False):
    simulation.step(5)
    meddle(simulation)
    simulation.add_rule("a", crowd, radius=7, sees="b", local=local)  # far wider than a halo
    simulation.step(15)
    simulation.clear_rules()
    return simulation


def test_a_changed_run_has_the_same_bits_on_any_communicator(workspace):
    """mpi4py comes second here, so it is baitball that starts and ends MPI."""
    run_python(workspace, """
        import os, pickle, signal
        import numpy as np, pytest
        from support.python_helpers import MIXED, assert_same_bits, baitball, bits_of
        from extending.test_python_ranks import change_and_go_on

        whole = change_and_go_on(baitball.Simulation.from_text(MIXED, threads=2), local=True)
        whole.save("three.h5")
        from mpi4py import MPI
        world = MPI.COMM_WORLD
        assert whole.rank == world.rank
        part = world.Split(world.rank == 0)
        assert_same_bits(change_and_go_on(baitball.Simulation.from_text(MIXED, comm=part)), whole)
        pickle.dump(bits_of(whole), open(f"{world.rank}.pickle", "wb"))

        # Each rank gives a part: here another's fish, and then its own.
        fish, own = whole.agents("a"), whole.agents("a", local=True)
        assert 0 < len(own) < len(fish) == world.allreduce(len(own))
        whole.set_agents("a", fish.id[world.rank::3], velocity=-fish.velocity[world.rank::3])
        assert np.array_equal(whole.agents("a").velocity, -fish.velocity)
        new = whole.add_agents("a", np.full((world.rank, 3), -1.0 * world.rank))
        assert new.tolist() == [[], [420], [421, 422]][world.rank]
        whole.remove_agents("a", own.id)
        assert whole.agents("a").position[:, 0] == pytest.approx([-1, -2, -2])

        # What goes wrong on one rank is raised on all.
        for bad in ([[0, 0]], [[0, 0, np.nan]]):
            with pytest.raises(baitball.InputError):
                whole.add_agents("a", bad if world.rank == 1 else [[0, 0, -1]])
        whole.add_rule("b", lambda fish: 1 / 0 if world.rank == 1 else 0 * fish.velocity)
        with pytest.raises(ZeroDivisionError if world.rank == 1 else baitball.RunError):
            whole.step()
        whole.clear_rules()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        whole.add_rule("b", lambda fish: (world.rank == 2 and os.kill(os.getpid(), signal.SIGINT),
                                          0 * fish.velocity)[1])
        with pytest.raises(KeyboardInterrupt):
            whole.run()
        assert whole.steps == 21 and whole.picture().data.startswith(b"\\x89PNG")
        with pytest.raises(baitball.InputError, match="intracommunicator"):
            baitball.Simulation.from_text(MIXED, comm=MPI.COMM_NULL)
        """, ranks=3)
    with change_and_go_on(baitball.Simulation.from_text(MIXED)) as alone:
        assert_same_bits(pickle.loads((workspace.folder / "2.pickle").read_bytes()), alone)
        with baitball.Simulation.load(workspace.folder / "three.h5") as loaded:
            loaded.step(10)
            alone.step(10)
            assert_same_bits(loaded, alone)


def test_mpi4py_may_come_first_and_end_first(workspace):
    """The launcher is started by a process that has started MPI itself."""
    keys = {"kinetic.cells": 16, "kinetic.headings": 8}
    with baitball.Simulation(ROOT / "inputs/kinetic/4.2.1_predator.ini", keys) as alone:
        name = alone.groups[0]
        run_python(workspace, f"""
            from mpi4py import MPI
            import baitball, numpy as np

            waves = baitball.Simulation(baitball.INPUTS / "kinetic/4.2.1_predator.ini", {keys})
            assert len(waves.group("{name}", local=True).rho) == 8
            np.save(f"u{{MPI.COMM_WORLD.rank}}.npy", waves.group("{name}").u)
            MPI.Finalize()
            try:
                waves.step()
                raise SystemExit("it stepped")
            except baitball.RunError:
                waves.close()
            """, ranks=2)
        assert np.load(workspace.folder / "u1.npy") == pytest.approx(alone.group(name).u, abs=1e-12)


@pytest.mark.parametrize("first, ending, status", [
    ("", "sys.exit('no krill') if it.rank == 1 else it.step()", 1),
    ("", "sys.exit(3)", 3),
    pytest.param("", "it.step() if it.rank == 1 else 1 / 0", 1, marks=pytest.mark.long),
    ("from mpi4py import MPI", "sys.exit(4) if it.rank == 1 else it.step()", 4)])
def test_a_rank_that_exits_with_a_failure_ends_the_job(workspace, first, ending, status):
    run_python(workspace, f"""
        {first}
        import sys, baitball
        it = baitball.Simulation.from_text("[species.a]")
        {ending}
        """, ranks=2, status=status, flags=["-m", "mpi4py"] if first else [])


def test_ranks_save_and_load_under_a_name_that_mpi_io_cannot_take(workspace):
    run_python(workspace, """
        import baitball
        it = baitball.Simulation.from_text("[species.a]")
        for name in ("at 12:30.h5", "x" * 250 + ".h5"):
            it.step()
            it.save(name)
            assert baitball.Simulation.load(name).steps == it.steps
        """, ranks=2)
    assert not list(workspace.folder.glob("*.part"))


def test_a_save_that_fails_on_several_ranks_ends_the_job(workspace, storage):
    assert "went on" not in run_python(workspace, f"""
        import baitball
        try:
            baitball.Simulation("s.ini").save("{storage.folder}/lost.h5")
        except baitball.RunError:
            print("went on")
        """, ranks=2, status=1, LD_PRELOAD=str(storage.library), FAULT="sync 1 1 28 0",
                                       FAULT_FOLDER=str(storage.folder))
    assert list(storage.folder.iterdir()) == []


def test_a_rule_in_python_does_what_its_plug_in_does(workspace, monkeypatch):
    library = compile_plugin(ROOT / "examples/vicsek/vicsek.c", workspace.folder / "libvicsek.so")
    scenario = ROOT / "examples/vicsek/vicsek.ini"
    keys = {"species.bird.count": 600, "run.duration": 3}
    monkeypatch.setenv("BAITBALL_PLUGINS", str(library))
    folder = workspace.run(scenario, keys).folder
    monkeypatch.delenv("BAITBALL_PLUGINS")
    run_python(workspace, f"""
        import pickle
        import numpy as np
        from support.python_helpers import baitball, bits_of

        def steer(birds):
            total = birds.velocity + birds.neighbours.sum(birds.neighbours.velocity)
            return 0.3 * total / np.linalg.norm(total, axis=1, keepdims=True) - birds.velocity

        text = open("{scenario}").read().partition("[vicsek")[0].replace("plugins =", ";")
        plain = baitball.Simulation.from_text(text, {keys})
        plain.add_rule("bird", steer, radius=1)
        start = plain.agents("bird").velocity
        with baitball.Simulation("{scenario}", {keys}, plugins="{library}") as noisy:
            noisy.run()
            pickle.dump(bits_of(noisy), open("noisy.pickle", "wb"))
        exact = baitball.Simulation("{scenario}", {keys})
        exact.set({{"vicsek.bird.noise": 0}})
        for simulation in (plain, exact):
            simulation.run()
        assert np.allclose(plain.agents("bird").velocity, exact.agents("bird").velocity, atol=1e-5)
        assert not np.allclose(plain.agents("bird").velocity, start, atol=0.1)
        """)
    assert_same_bits(pickle.loads((workspace.folder / "noisy.pickle").read_bytes()),
                     bits_of(baitball.open(folder).snapshots[-1]))
