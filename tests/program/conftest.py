import pytest

from harness import Workspace


@pytest.fixture
def workspace(tmp_path, tmp_path_factory, monkeypatch):
    # Launchers that share a session folder can remove it from under each other.
    monkeypatch.setenv("TMPDIR", str(tmp_path_factory.mktemp("mpi")))
    return Workspace(tmp_path)
