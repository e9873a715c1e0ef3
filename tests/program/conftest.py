import pytest

from harness import Workspace


@pytest.fixture
def workspace(tmp_path, tmp_path_factory, monkeypatch):
    # Launchers that share a session folder can remove it from under each other.
    folder = str(tmp_path_factory.mktemp("mpi"))
    monkeypatch.setenv("TMPDIR", folder)
    # Killed ranks would leave their shared memory in /dev/shm.
    monkeypatch.setenv("OMPI_MCA_btl_vader_backing_directory", folder)
    return Workspace(tmp_path)
