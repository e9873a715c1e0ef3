"""What several ranks ask of the file system, through MPI-IO."""

import errno
import shutil
from collections import defaultdict

import h5py
import pytest

from harness import overrides
from support.faulty_storage import Fault, differences, outcome

pytestmark = pytest.mark.slow

MEGABYTE = 1 << 20


def settings_for(fish):
    return {"species.a.count": fish, "ocean.size": "4000 4000", "run.duration": 0}


def write(storage, fish, ranks):
    """Returns the calls on the checkpoint's draft."""
    shutil.rmtree(storage.folder, ignore_errors=True)
    status, messages, calls = storage.call("run", "s.ini", "-o", storage.folder,
                                           *overrides(settings_for(fish)), ranks=ranks)
    assert status == 0, messages
    draft = next(call.path for call in calls if call.kind == "write" and "checkpoint" in call.path)
    return [call for call in calls if call.path == draft]


def extents(folder):
    """The first byte and the size of each dataset of fish."""
    with h5py.File(folder / "checkpoint.h5") as file:
        return [(data.id.get_offset(), data.nbytes) for data in file["species/a"].values()
                if data.size > 1]


def writers_by_stripe(calls):
    writers = defaultdict(set)
    for call in calls:
        if call.kind == "write" and call.count > 0:
            for stripe in range(call.offset // MEGABYTE,
                                (call.offset + call.count - 1) // MEGABYTE + 1):
                writers[stripe].add(call.rank)
    return writers


def test_each_stripe_of_small_shares_has_one_writer(storage):
    writers = writers_by_stripe(write(storage, 150_000, 4))
    assert len(writers) > 6 and all(len(ranks) == 1 for ranks in writers.values())
    large = [start for start, size in extents(storage.folder) if size >= MEGABYTE]
    assert len(large) >= 3 and all(start % MEGABYTE == 0 for start in large)


@pytest.mark.parametrize("fish, stripe", [
    (200_000, 1 << 16), pytest.param(4_000_000, MEGABYTE, marks=pytest.mark.long)])
def test_ranks_write_large_shares_themselves(storage, monkeypatch, fish, stripe):
    monkeypatch.setenv("BAITBALL_IO_HINTS", f"striping_unit={stripe}")
    calls = write(storage, fish, 3)
    assert all(start % stripe == 0 for start, _ in extents(storage.folder))
    written = [sum(call.count for call in calls if (call.kind, call.rank) == ("write", rank))
               for rank in range(3)]
    assert min(written) > sum(written) / 5
    assert {call.rank for call in calls if call.kind == "sync"} == {0, 1, 2}
    serial = storage.workspace.run(storage.workspace.folder / "s.ini", settings_for(fish))
    assert differences(storage.folder, outcome(serial.folder)) == []


def test_a_hint_reaches_mpi_io(storage, monkeypatch):
    """Without it, one rank writes for all, as the test of stripes shows."""
    monkeypatch.setenv("BAITBALL_IO_HINTS", "cb_nodes=4 cb_config_list=*:4")
    assert {call.rank for call in write(storage, 20_000, 4) if call.kind == "write"} == {0, 1, 2, 3}


@pytest.mark.parametrize("hints, cure", [
    ("cb_nodes", "NAME=VALUE"), ("cb_nodes=2 =4", "'=4'"), ("x" * 300 + "=1", "NAME=VALUE"),
    ("striping_unit=4M", "in bytes"), ("striping_unit=1000", "multiple of 65536")])
def test_a_bad_hint_is_refused(storage, monkeypatch, hints, cure):
    monkeypatch.setenv("BAITBALL_IO_HINTS", hints)
    done = storage.workspace.call("run", "s.ini", "-o", "out")
    assert done.returncode == 2 and "BAITBALL_IO_HINTS" in done.stderr and cure in done.stderr


def test_rank_0_reads_the_metadata_for_all(storage):
    """HDF5 1.10 has each rank read the header of the root group, in two pieces."""
    write(storage, 20_000, 1)
    values = extents(storage.folder)
    status, messages, calls = storage.call("resume", storage.folder, "--set=run.duration=0.05",
                                           ranks=4)
    assert status == 0, messages
    for rank in (1, 2, 3):
        own = [call for call in calls if (call.rank, call.path) == (rank, "checkpoint.h5")]
        reads = [call for call in own if call.kind == "read"]
        of_fish = [call for call in reads
                   if any(0 <= call.offset - start < size for start, size in values)]
        assert len(reads) - len(of_fish) <= 2
        # The fish are read once to balance the slabs, and once to keep.
        assert sum(call.count for call in of_fish) == 2 * sum(size for _, size in values) / 4
        assert [call.kind for call in own].count("open") == 1


def test_a_rank_that_is_alone_needs_no_mpi_io(storage, monkeypatch):
    monkeypatch.setenv("OMPI_MCA_io", "^ompio,romio321,romio341")
    call = storage.workspace.call
    assert call("run", "s.ini", "-o", "alone", "--set=run.duration=0").returncode == 0
    assert call("resume", "alone", "--set=run.duration=0.05").returncode == 0
    assert call("sweep", "study.ini", "-o", "cases", "--set=sweep.ranks_per_case=1",
                ranks=2).returncode == 0
    assert "cannot write" in call("run", "s.ini", "-o", "together", ranks=2).stderr


def test_ranks_need_no_shared_file_pointer(storage, monkeypatch):
    """The kind that the program asks of Open MPI stands aside on several nodes. This kind stands
    aside where it cannot lock, which one node can show."""
    monkeypatch.setenv("OMPI_MCA_sharedfp", "lockedfile")
    status, messages, calls = storage.call("run", "s.ini", "-o", storage.folder, ranks=2,
                                           fault=Fault("lock", -1, 1, errno.ENOSYS, 1))
    assert status == 0, messages
    assert any("locktest" in call.path and call.outcome == "failed" for call in calls)


def test_a_checkpoint_that_was_compressed_goes_on(storage):
    """Its datasets are in chunks, whose index each rank must read for itself."""
    workspace = storage.workspace
    begun = workspace.run(workspace.folder / "s.ini", {"run.duration": 0.1})
    with h5py.File(begun.folder / "checkpoint.h5", "r+") as file:
        group = file["species/a"]
        for name in [name for name, data in group.items() if data.size > 1]:
            values, attributes = group[name][:], dict(group[name].attrs)
            del group[name]
            group.create_dataset(name, data=values, chunks=(500, *values.shape[1:]),
                                 compression="gzip").attrs.update(attributes)
    done = workspace.call("resume", begun.folder, "--set=run.duration=0.25", ranks=3)
    assert done.returncode == 0 and "damaged" not in done.stderr, done.stderr
    assert begun.contents() == workspace.run(workspace.folder / "s.ini").contents()
