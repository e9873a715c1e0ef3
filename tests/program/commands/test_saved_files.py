"""Files as people and their programs really save them read like clean ones."""

import numpy as np
import pytest

SCENARIO = ("; Hareng d'été\n[run]\nduration = 0.5\n\n[ocean]\nsize = 30 20 10\n"
            "boundary = periodic\n[species.a]\ncount = 20\nstart_centre = 1 -2 -3\n[pod]\n")
TABLE = "x,y,z,vx,vy,vz\n1.5,-2,-3.25,0.1,0,-0.2\n4,5.5,-6,0,0.3,0\n"

ENCODINGS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "no last newline": lambda text: text.rstrip(),
    "typographic minus": lambda text: text.replace("-", "\u2212"),
    "indented": lambda text: text.replace("\n", " \n  "),
}

SCENARIOS = {
    **ENCODINGS,
    "upper case": lambda text: text.upper().replace("SPECIES.A", "SPECIES.a"),
    "comments": lambda text: text.replace("\n", " # why ; not\n"),
    "long comments": lambda text: text.replace("\n", " ; " + "long " * 100 + "\n"),
    "long values": lambda text: text.replace("30 20", "30" + " " * 300 + "20"),
    "colons and tabs": lambda text: text.replace(" = ", ":\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "quotes": lambda text: text.replace("periodic", '"periodic"'),
    "exponents": lambda text: text.replace("= 20", "= 2e1"),
}

TABLES = {
    **ENCODINGS,
    "upper case": str.upper,
    "decimal commas": lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "numpy": lambda text: "# " + text.replace(",", "  "),
    "title and blank rows": lambda text: "Survey, day 3\n\n" + text.replace("\n", "\n,,,\n\n"),
    "quoted": lambda text: "\n".join('"' + row.replace(",", '","') + '"' for row in text.split()),
    "other columns": lambda _: (',vz,note,z,y,x,vy,vx\n0,-0.2,"a, ""b""\nc",-3.25,-2,1.5,0,0.1\n'
                                "1,0,,-6,5.5,4,0.3,0\n"),
}


@pytest.mark.parametrize("save", SCENARIOS.values(), ids=SCENARIOS.keys())
def test_scenario(workspace, save):
    clean = workspace.call("check", workspace.write("clean.ini", SCENARIO))
    saved = workspace.call("check", workspace.write("saved.ini", save(SCENARIO)))
    assert "size = 30 20 10\n" in clean.stdout and "[pod]" in clean.stdout
    assert saved.stdout == clean.stdout, saved.stderr


@pytest.mark.parametrize("save", TABLES.values(), ids=TABLES.keys())
def test_start_file(workspace, save):
    workspace.write("fish.csv", save(TABLE))
    fish = workspace.run("[run]\nduration = 0\n[species.a]\nstart_file = fish.csv").fish()
    assert fish["position"] == pytest.approx(np.array([[1.5, -2, -3.25], [4, 5.5, -6]]), abs=1e-6)
    assert fish["velocity"] == pytest.approx(np.array([[0.1, 0, -0.2], [0, 0.3, 0]]))


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be"])
def test_utf16_is_refused_with_the_cure(workspace, encoding):
    workspace.write("fish.csv", TABLE.encode(encoding))
    for scenario in (SCENARIO.encode(encoding), "[species.a]\nstart_file = fish.csv"):
        assert "save it as UTF-8" in workspace.refusal("check", workspace.write("s.ini", scenario))


def test_a_sweep_of_version_1_still_reads_its_copy_in_utf16(workspace):
    workspace.write("fish.csv", ("\U0001F40B" * 5000 + "\n" + TABLE).encode("utf-16"))
    workspace.write("s.ini", "[run]\nduration = 0.1\n[species.a]\nstart_file = fish.csv")
    workspace.write("w.ini", "[sweep]\nformat_version = 1\nscenario = s.ini\nreplicates = 2")
    for shard, sweep in enumerate(["w.ini", "out/sweep.ini"]):
        done = workspace.call("sweep", sweep, "-o", "out", f"--shard={shard}/2")
        assert done.returncode == 0, done.stderr
        workspace.write("fish.csv", "spoilt")
    assert [row["a.count"] for row in workspace.result("out").table("results.csv")] == ["2", "2"]


def test_a_2d_file_of_positions_alone(workspace):
    workspace.write("fish.csv", "x,y\n1,2\n")
    run = workspace.run("[ocean]\nsize = 9 9\n[species.a]\ncount = 50\nstart_file = fish.csv",
                        {"run.duration": 0.1})
    assert run.fish(0)["position"] == pytest.approx(np.array([[1, 2, 0]]))
    assert not run.fish(0)["velocity"].any()


def test_a_long_file_keeps_its_order_on_many_ranks(workspace):
    position = np.random.default_rng(2).uniform(-30, 0, (70000, 3))
    workspace.write_fish(position, np.zeros_like(position))
    run = workspace.run("[run]\nduration = 0\n[species.a]\nstart_file = fish.csv",
                        {"species.a.sensing_radius": 0.8}, ranks=3)  # for thin halos
    assert np.abs(run.fish()["position"] - position).max() < 1e-6
    assert run.summary["performance"]["most_fish_on_a_rank"] < 30000


def test_a_name_that_starts_with_a_minus_is_no_formula_and_reads_back(workspace):
    run = workspace.run("[run]\nduration = 0.1\n[species.-a]\ncount = 5")
    assert workspace.call("resume", run.folder, "--set", "run.duration=0.5").returncode == 0
    assert not [name for name in run.table("metrics.csv")[0] if name[0] in "=+-@"]
    assert set(run.metric("'-a.count")) == {5} and run.metric("time")[-1] == 0.5
    assert "  -a.count" in workspace.call("status", run.folder).stdout
