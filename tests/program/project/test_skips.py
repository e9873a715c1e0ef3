"""CI's rule that a skipped test is a failure."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("source, forbidden", [
    ("def test_a(): pytest.skip('no tool')", True),
    ("@pytest.mark.skipif(True, reason='no tool')\ndef test_a(): pass", True),
    ("pytest.importorskip('no_such_module')", True),
    ("def test_left_out(): pytest.skip('no tool')", False)])
def test_a_skip_fails_only_where_it_is_forbidden(tmp_path, source, forbidden):
    shutil.copy(Path(__file__).parents[1] / "conftest.py", tmp_path)
    (tmp_path / "test_one.py").write_text(f"import pytest\n{source}\n")
    (tmp_path / "test_two.py").write_text("def test_b(): pass\n")

    def passes(setting):
        return 0 == subprocess.call(
            [sys.executable, "-B", "-m", "pytest", "-k", "not left_out"],
            cwd=tmp_path, stdout=subprocess.DEVNULL, env={
                **os.environ, "BAITBALL_NO_SKIPS": setting, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
                "PYTHONPATH": str(Path(__file__).parents[1])})

    assert passes("")
    assert passes("1") != forbidden
