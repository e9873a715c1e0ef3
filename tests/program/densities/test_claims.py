"""Quick guards of studies/thesis/README.md, by the scripts that make its tables."""

import pytest

from harness import ROOT
from studies.thesis import mill

QUICK_SECTIONS = ("4.1.2", "4.1.4", "4.3.3")

pytestmark = pytest.mark.slow


def verdicts(text):
    rows = [line.strip("| ").split(" | ") for line in text.splitlines()]
    return {(row[0], row[1]): row[4] for row in rows
            if row[0] in QUICK_SECTIONS and len(row) >= 5}


def test_the_quick_claims_of_the_thesis_get_the_manuals_verdicts(workspace):
    printed = workspace.study("thesis/thesis.py", "--sections", *QUICK_SECTIONS, "--jobs", "1")
    expected = verdicts((ROOT / "studies/thesis/README.md").read_text())
    assert {section for section, _ in expected} == set(QUICK_SECTIONS)
    assert verdicts(printed) == expected


def test_the_stable_mill_turns(workspace, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(workspace.folder / "cache"))
    until, turns = mill.milling(mill.measures(mill.MILL, {"run.duration": 10}))
    assert until == 10 and turns == pytest.approx(10 / 4.8, rel=0.1)  # inputs/mill.ini's period
