"""Each measure's unit and meaning. Workspace.run refuses a measure that has none."""

import re

import pytest

from harness import ROOT

BRIEF = {"run.duration": 0}


@pytest.mark.parametrize("scenario, settings, units", [
    ("bubble_net.ini", {"species.herring.count": 300},
     {"herring.speed": "m/s", "school.density": "1/m3", "whale_6.energy_spent": "J"}),
    ("kinetic/4.2.1_predator.ini", {}, {"prey.spread": "", "prey.heading": "rad"}),
    ("krill_hunt.ini", {}, {"krill.spread": "m", "krill.mass": "kg", "mass_eaten": "kg"}),
    ("right_whale.ini", {}, {"snout.height": "m", "thrust": "N"}),
], ids=["agents", "kinetic", "coupled", "body"])
def test_a_run_stores_the_unit_and_meaning_of_each_measure(workspace, scenario, settings, units):
    measures = workspace.run(ROOT / "inputs" / scenario, BRIEF | settings).summary["measures"]
    assert {name: measures[name]["unit"] for name in units} == units
    assert all(measure["meaning"].endswith(".") for measure in measures.values())


def test_no_measure_is_declared_twice():
    """test_output.py keeps the page current."""
    listing = (ROOT / "docs/keys.md").read_text().partition("\n## Measures\n")[2]
    tables = [re.findall(r"^\| `(.*?)` \|.*\. \|$", table, re.MULTILINE)
              for table in listing.partition("\n## ")[0].split("\n### ")[1:]]
    assert len(tables) >= 5 and all(0 < len(names) == len(set(names)) for names in tables)
