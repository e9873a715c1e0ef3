"""Options, and how the program starts its Python package."""

import pytest

from harness import HUNT


@pytest.mark.parametrize("words, cause", [
    (["-o"], "-o needs a value"), (["-o", "--overwrite"], "-o needs a value"),
    (["--set="], "--set needs a value"), (["-overwrite"], "did you mean --overwrite?"),
    (["--overwrit"], "did you mean --overwrite?"), (["--overwrite=no"], "unknown option"),
    (["--retry"], "unknown option --retry"), (["-n4"], "unknown option -n4"),
    (["--", "--live"], "unexpected '--live'")])
def test_a_slip_in_an_option_is_refused(workspace, words, cause):
    assert cause in workspace.refusal("run", HUNT, *words)


def test_options_stand_anywhere_and_take_an_equals_sign(workspace):
    workspace.write("-a.ini", "[species.a]\ncount = 3")
    done = workspace.call("run", "-o=--out", "--set", "run.duration=0", "--", "-a.ini")
    assert workspace.result("--out").results["a.count"] == 3, done.stderr
