"""What a release has stored opens whole, and goes on. Never rewrite a fixture; add another."""

import csv
import json
import shlex
import shutil
import zlib
from fnmatch import fnmatch

import h5py
import numpy as np
import pytest

from harness import Run, section
from make_fixtures import FOLDER, STUDY, SWEEPS
from support.browser import ask, serving

LAPS, NET = "hunts by tactic = net", "net has no packing call"
WING, STEP = "flukes as a wing", "too long for these animals"

# The sweeps whose answers a correction has changed, with the notice and a case that it concerns.
CLOSED = {"case_in_flight": (LAPS, 0), "laps": (LAPS, 3), "slender_body": (WING, 1),
          "long_step": (STEP, 1), "layer": (NET, 0), "prey_energy": (NET, 0)}

# What only the corrected models kept.
DROPPED = {LAPS: ["pod/circling_time", "whales/net_angle", "whales/side", "whales/committed",
                  "pod/totals.prey_engulfed", "whales/lunge.density"],
           NET: [],
           WING: ["body/*_stroke/samples", "body/*_stroke/heave*", "body/*_stroke/slope"], None: []}


def stored(*patterns, where=lambda path: True):
    paths = sorted(path for pattern in patterns for path in FOLDER.glob(pattern) if where(path))
    assert paths, patterns
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(FOLDER)))


def datasets(path):
    """Animals are in the order of their ids."""
    found = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            ids = item.parent.get("id", ())
            found[name] = item[:][np.argsort(ids)] if len(ids) == len(item) else item[:]

    with h5py.File(path) as file:
        file.visititems(add)
        return found, float(file.attrs["time"])


def correction_of(checkpoint):
    found, _ = datasets(checkpoint)
    if "pod/circling_time" in found:
        return LAPS
    if "net_tactic/hunt" in found:
        return NET
    return WING if "body/speeds" in found else None


def succeed(workspace, *arguments, **launch):
    done = workspace.call(*arguments, **launch)
    assert done.returncode == 0, done.stderr
    return done


def copied(workspace, folder):
    shutil.copytree(folder, workspace.folder / "out")
    return workspace.result("out")


def resume_alone(workspace, checkpoint, time, **launch):
    workspace.write("out/checkpoint.h5", checkpoint.read_bytes())
    done = succeed(workspace, "resume", "out", f"--set=run.duration={time}", **launch)
    return workspace.result("out"), done


checkpoints = stored("*/checkpoint.h5", "runs/*/checkpoint.h5")


@checkpoints
def test_a_checkpoint_is_saved_again_with_all_its_state(workspace, path):
    before, time = datasets(path)
    run, _ = resume_alone(workspace, path, time)
    after, _ = datasets(run.folder / "checkpoint.h5")
    if path.parent.name == "laps_mid_lunge":  # from fish of 250 kJ to those of 400
        before["whales/stomach"] *= 0.625
    may_differ = ["run/input", "run/warnings", "output/*", "*/warned*", "species/*/row_reach",
                  "whales/has_lunged", "pod/packing_call", "pod/is_driving_call",
                  *DROPPED[correction_of(path)]]
    # Release 0.2 saved these zeros for rules that were not in use.
    may_differ += [name for name in before.keys() - after.keys() if not before[name].any()
                   and name.endswith(("/angle_at_escape", "eaten/fear"))]
    kept = [name for name in before if not any(fnmatch(name, it) for it in may_differ)]
    assert len(kept) >= 5
    for name in kept:
        np.testing.assert_array_equal(after[name], before[name], name)


@checkpoints
def test_a_checkpoint_goes_on_as_it_did_but_for_a_correction(workspace, path):
    later = json.loads(path.with_name("later.json").read_text())
    run, done = resume_alone(workspace, path, later["time"], ranks=2)
    expected, notice = later["results"], correction_of(path)
    for told in (done.stderr, "\n".join(run.summary["warnings"])):
        assert told.count("the model differs") == (notice is not None) and (notice or "") in told
    if notice in (LAPS, NET):  # the prey take more than these few steps to notice
        expected = {name: value for name, value in expected.items() if name.endswith(
            (".speed", ".spread", ".mass", "hunts")) or name == "herring.count"}
    elif notice == WING:
        assert run.results["thrust"] != expected.pop("thrust") and run.results["swim_speed"] == 2
        expected = {name: expected[name] for name in expected.keys() - {"power", "efficiency"}}
    # Animals that turn at random draw their partners from other candidates.
    tolerance = 0.1 if path.parent.name == "kinetic_rules" else 0.05 if notice in (
        LAPS, NET) else 1e-3
    for name in expected.keys() - run.results.keys():  # a lone animal has no neighbour to measure
        assert name.startswith("pike.") and expected.pop(name) == 0
    assert {name: run.results[name] for name in expected} == pytest.approx(
        expected, rel=tolerance, abs=1e-4)


@pytest.mark.slow
@stored("*/checkpoint.h5", "runs/*/checkpoint.h5",
        where=lambda path: correction_of(path) in (LAPS, NET)
        and path.parent.name not in ("coupled", "layer"))
def test_a_hunt_by_an_earlier_tactic_is_brought_to_its_end_by_the_net(workspace, path):
    before, time = datasets(path)
    run, done = resume_alone(workspace, path, time + 230)
    assert f"caught {run.results['fish_eaten']} of the " in done.stdout
    assert run.events("rest") and run.results["lunges"] >= len(before["whales/role"])
    assert run.results["fish_eaten"] >= before["whales/fish_eaten"].sum()
    assert run.results["fish_eaten"] + run.results["herring.count"] == (
        before["whales/fish_eaten"].sum() + len(before["species/herring/id"]))
    assert all(np.isfinite(values).all() for values in run.read("whales").values())
    if before["pod/stage"] == 5:  # the attack carries on, and no second net is laid for it
        assert float(run.events("rest")[0]["time"]) < time + 60
        assert not run.events("ball_ready", "short_of_breath") or float(run.events(
            "ball_ready", "short_of_breath")[0]["time"]) > float(run.events("rest")[0]["time"])


@stored("runs/*")
def test_a_run_is_extended_with_its_tables_whole(workspace, path):
    run = copied(workspace, path)
    time = json.loads((path / "later.json").read_text())["time"]
    done = succeed(workspace, "resume", "out", f"--set=run.duration={time}")
    assert "lacks" not in done.stderr
    before, after = Run(path).table("metrics.csv"), run.table("metrics.csv")
    assert after[:len(before) - 1] == before[:-1] and len(after) >= len(before)
    assert after[-1].keys() == before[0].keys() and all(after[-1].values())
    assert "format_version = 2" in (run.folder / "input.ini").read_text()
    again = succeed(workspace, "resume", "out", f"--set=run.duration={time + 0.1}")
    assert "the model differs" not in again.stderr
    assert len([line for line in run.summary["warnings"] if "the model differs" in line]) == (
        correction_of(path / "checkpoint.h5") is not None)


@stored("runs/*", "import")
def test_a_folder_opens_as_it_is(workspace, path):
    run = copied(workspace, path)
    assert "status: " in succeed(workspace, "status", "out").stdout
    with serving(workspace, "view", "out") as (address, _):
        assert ask(address, "{}frame?value=0")[0] == 200
    assert run.contents() == Run(path).contents()
    if path.name in ("import", "laps_mid_lunge", "layer"):  # the others have tables like these
        succeed(workspace, "render", "out", "--frames=1", "--film=off")
        assert ("tactic = net" in (run.folder / "report.html").read_text()) == (
            path.name == "layer")
    else:
        succeed(workspace, "render", "out", "--frames=1", "--make=frames")
        assert len(list(run.folder.glob("pictures/*.png"))) == 1


def test_a_current_checkpoint_that_lacks_a_field_is_damaged(workspace):
    path = FOLDER / "runs/net_mid_lunge/checkpoint.h5"
    run, _ = resume_alone(workspace, path, datasets(path)[1])
    (run.folder / "checkpoint.previous.h5").unlink()
    with h5py.File(run.folder / "checkpoint.h5", "r+") as file:
        assert file.attrs["format_version"] == 2
        del file["whales/breath_used"]
    assert "damaged at whales/breath_used" in workspace.refusal("resume", "out",
                                                                "--set=run.duration=200")


def ended_cases(folder):
    """Each case's seconds, from the records. None may have run to its end twice."""
    lines = [line.split("\t") for path in folder.glob("records/*.log")
             for line in path.read_text().splitlines()]
    ends = [(int(fields[2]), float(fields[5])) for fields in lines if fields[1] == "end"]
    assert len(dict(ends)) == len(ends)
    return dict(ends)


def stopped_sweep(workspace, path):
    """Returns it, and the command that began it."""
    shutil.copytree(path, workspace.folder, dirs_exist_ok=True)
    shutil.copytree(FOLDER / "import", workspace.folder / "tracks")
    command = SWEEPS[path.name][3] if path.name in SWEEPS else STUDY
    return copied(workspace, path / "stopped"), [*command, "-o", "out"]


def final_rows(path):
    return list(csv.DictReader((path / "results.csv").read_text().splitlines()))


def design_of(rows):
    """The columns of a case's number, its seed and its values."""
    names = list(rows[0])
    last = next(i for i, name in enumerate(names) if name.count(".") < 2 and i > 3
                and not name.startswith(("run.", "pod.", "body.")))
    return [{name: row[name] for name in names[:last]} for row in rows]


@stored("sweeps/*", where=lambda path: path.name not in CLOSED)
@pytest.mark.parametrize("by_its_copy", [False, True])
def test_a_sweep_whose_model_is_unchanged_goes_on(workspace, path, by_its_copy):
    run, command = stopped_sweep(workspace, path)
    if by_its_copy:
        more = {"fit": ["--set=sweep.samples=10"], "converge": ["--set=sweep.replicates=2"]}
        command = ["sweep", "out/sweep.ini", "-o", "out", *more.get(path.name, [])]
    for _ in range(2):
        assert "closed" not in succeed(workspace, *command).stdout
    before, after = ended_cases(path / "stopped"), ended_cases(run.folder)
    assert before and before.items() < after.items()
    rows, expected = run.table("results.csv"), final_rows(path)
    assert [row["status"] for row in rows] == [row["status"] for row in expected]
    for case in before:
        assert expected[case].items() <= rows[case].items()
    if path.name not in ("optimise", "map"):  # whose later points follow from long, chaotic runs
        assert design_of(rows) == design_of(expected)
    if path.name in SWEEPS:  # too brief for rounding to grow
        for row, old in zip(rows, expected):
            names = [name for name in old if name.endswith(
                (".speed", ".spread", ".alarm", ".median_speed", ".median_turning_rate"))]
            assert names and [row[name] == old[name] or float(row[name]) == pytest.approx(
                float(old[name]), rel=0.01) for name in names] == [True] * len(names)
    # By this line an earlier release knows to refuse the folder.
    assert any("\tformat\t2\n" in log.read_text() for log in run.folder.glob("records/*.log"))


@stored("sweeps/*", where=lambda path: path.name in CLOSED)
def test_a_corrected_sweep_keeps_its_cases_and_tells_how_to_run_them_again(workspace, path):
    run, command = stopped_sweep(workspace, path)
    notice, case = CLOSED[path.name]
    for words in (command, ["sweep", "out/sweep.ini", "-o", "out"]):
        refusal = workspace.refusal(*words)
        assert notice in refusal
        assert notice in succeed(workspace, *words, "--tables").stdout
    expected = final_rows(path)
    kept = run.table("results.csv")
    assert [int(row["case"]) for row in kept] == sorted(ended_cases(path / "stopped"))
    assert all(row.items() <= expected[int(row["case"])].items() for row in kept)

    assert notice in succeed(workspace, "rerun", "out", case, "-o", "one").stderr
    assert any(notice in line for line in workspace.result("one").summary["warnings"])
    for _ in range(2):
        succeed(workspace, *shlex.split(refusal.split(": baitball ")[1]))
    again = workspace.result("out_again").table("results.csv")
    assert design_of(again) == design_of(expected) and "version" not in again[0]
    if path.name == "prey_energy":
        for row in again:
            assert float(row["energy_gained_per_whale"]) == pytest.approx(
                float(row["fish_per_whale"]) * float(row["pod.prey_energy"])) != 0
    if notice != STEP and not again[case]["reason"]:
        assert again[case].items() >= {name: repr(float(value)).removesuffix(".0") for name, value
                                       in workspace.result("one").results.items()
                                       if name.endswith(("thrust", ".spread"))}.items()
    for name, content in Run(path / "stopped").contents().items():
        assert name.endswith(".csv") or (run.folder / name).read_bytes() == content


@stored("sweeps/*/stopped", "sweep")
def test_a_sweep_opens_and_renders(workspace, path):
    copied(workspace, path)
    assert ("closed: " in succeed(workspace, "status", "out").stdout) == (
        path.parent.name in CLOSED)
    # Python knows no old format, and is slow, so a few designs stand for all.
    is_reported = path.parent.name in ("converge", "fit", "sensitivity")
    succeed(workspace, "render", "out", f"--make={'all' if is_reported else 'outline'}")
    if path.parent.name not in CLOSED:
        succeed(workspace, "rerun", "out", 0, "--set=run.duration=0.1")


def test_the_first_sweep_keeps_its_rows_and_can_be_extended(workspace):
    run = copied(workspace, FOLDER / "sweep")
    kept = run.table("results.csv")
    succeed(workspace, "sweep", "out/sweep.ini", "-o", "out", "--set=sweep.samples=15")
    rows = run.table("results.csv")
    assert len(rows) == 15 > len(kept)
    assert all(old.items() <= row.items() for old, row in zip(kept, rows))


@pytest.mark.parametrize("name, file, line, key", [
    ("no_rules", "scenario.ini", "rules = swimming", "species.a.rules was steering"),
    ("no_rules", "scenario.ini", "like = herring", "species.a.like was none"),
    ("no_rules", "scenario.ini", "[run]\nformat_version = 2", "the sweep is of version 1"),
    ("no_rules", "study.ini", "[sweep]\nformat_version = 2", "write rules = steering"),
    ("converge", "scenario.ini", "[run]\ndt = 0.025", "run.dt was 0.05"),
    ("fright_and_film", "study.ini", "[set]\ntracking.frame_rate = 20", "frame_rate was auto"),
    ("prey_energy", "scenario.ini", "[pod]\nlunge_speed = 3", "pod.lunge_speed was 3.5"),
])
def test_a_new_default_never_passes_for_an_old_sweep(workspace, name, file, line, key):
    _, command = stopped_sweep(workspace, FOLDER / "sweeps" / name)
    workspace.write(file, (workspace.folder / file).read_text() + line + "\n")
    assert key in workspace.refusal(*command)


def current_sweep(workspace):
    workspace.write("scenario.ini", section("run", duration=0.1) + section("species.a", count=20))
    workspace.write("study.ini", "[sweep]\nscenario = scenario.ini\n[vary]\nrun.seed = 1, 2\n")
    succeed(workspace, *STUDY, "-o", "out")
    return workspace.folder / "out"


def test_a_current_sweep_knows_its_defaults_and_allows_for_added_keys(workspace):
    path = current_sweep(workspace) / "sweep.json"
    manifest = json.loads(path.read_text())
    assert manifest["format_version"] == 2
    del manifest["identity"]["species.a.blind_zone"]
    path.write_text(json.dumps(manifest))
    succeed(workspace, *STUDY, "-o", "out")
    assert "blind_zone" in workspace.refusal(*STUDY, "-o", "out", "--set=species.a.blind_zone=1")
    assert manifest["identity"]["species.a.rules"] == "swimming"
    manifest["identity"]["species.a.rules"] = "zonal"
    path.write_text(json.dumps(manifest))
    assert "species.a.rules was zonal" in workspace.refusal(*STUDY, "-o", "out")


def test_records_of_a_later_version_are_refused(workspace):
    [log] = current_sweep(workspace).glob("records/*.log")
    line = b"\tformat\t3"
    log.write_bytes(log.read_bytes() + b"%08x%s\n" % (zlib.crc32(line), line))
    assert "format version 3" in workspace.refusal("status", "out")


def checked(workspace, text, *options):
    done = succeed(workspace, "check", workspace.write("old.ini", text), *options)
    return set(done.stdout.splitlines()), done.stderr


@stored("first_inputs/kinetic.ini", "runs/filmed/input.ini", "runs/layer/input.ini")
def test_a_resolved_input_keeps_every_value(workspace, path):
    lines, _ = checked(workspace, path.read_text())
    gone = {line.split(" = ")[0] for line in set(path.read_text().splitlines()) - lines}
    assert gone <= {"format_version", "prey_energy", "herder_ceiling", "net_laps", "net_shape",
                    "net_tightening", "spiral_rise", "patience", "loose_density"}


OLD = "[run]\nformat_version = 1\n"


def test_a_scenario_that_states_version_1_keeps_the_old_defaults(workspace):
    text = OLD + "[species.krill]\n[tracking]\n[pod]\nnet_laps = 2\nprey_energy = 3 kJ\n"
    lines, warnings = checked(workspace, text)
    assert {"format_version = 2", "duration = 120", "dt = 0.05", "size = 200 200 60", "size = 0.2",
            "rules = steering", "like = none", "energy = 3000", "frame_rate = 20", "hunts = 0",
            "lunge_speed = 3.5", "tactic = net", "appetite = 37.5"} <= lines
    assert LAPS in warnings
    lines, _ = checked(workspace, text, "--set=pod.lunge_speed=4", "--set=species.krill.energy=7")
    assert {"lunge_speed = 4", "energy = 7"} <= lines


def test_laps_leaves_its_own_values_behind(workspace):
    lines, _ = checked(workspace, (FOLDER / "runs/laps_circling/input.ini").read_text()
                       .replace("width_fraction = 0\n", "width_fraction = 0.1\n"))
    assert {"school_edge = 0.15", "herder_radius = 0.8", "width_fraction = 0.1"} <= lines
    assert "separation_distance = 4" not in lines


@pytest.mark.parametrize("text, options, parts", [
    (OLD + "[species.a]\n[pod]\nprey_energy = lots", [], ["bad.ini:5", "'lots'"]),
    (OLD + "dt = soon\n[species.a]\n[tracking]", [], ["bad.ini:3", "run.dt"]),
    (OLD + "[species.a]\n[pod]", ["--set=pod.tactic=laps"], ["--set pod.tactic", "write net"]),
    ("[species.a]\n[pod]\ntactic = laps", [], ["bad.ini:3", "write net", "format_version = 1"]),
    ("[species.a]\n[pod]\nnet_laps = 2", [], ["bad.ini:3", "pod.net_laps", "remove it"]),
    ("[species.a]\n[pod]", ["--set=pod.prey_energy=1"], ["`energy` in [species.NAME]"]),
    ("[run]\nmodel = body\n[body]\npropulsion = slender_body", [], ["bad.ini:4", "a wing"]),
    ("[species.a]\ncohesion_radius = 2", [], ["bad.ini:2", "write rules = steering"]),
    ("[species.a]\ncombining = monte_carlo", [], ["bad.ini:2", "write rules = steering"]),
    ("[species.a]", ["--set=species.a.escapist_slip=on"], ["--set", "write rules = steering"]),
    ("[vary]\npod.prey_energy = 1, 2", [], ["bad.ini:2", "`energy` in [species.NAME]"]),
    ("[vary]\npod.tactic = net, laps", [], ["bad.ini:2", "write net"]),
    ("[vary]\nspecies.a.alignment_radius = 1 .. 2 in 3", [], ["bad.ini:2", "rules = steering"]),
    ("[set]\npod.patience = 1", [], ["bad.ini:2", "remove it"]),
    ("[vary]\n[sweep]\ndesign = table\ntable = t.csv", [], ["t.csv", "`energy` in"]),
])
def test_an_input_for_an_earlier_release_is_told_what_to_write(workspace, text, options, parts):
    workspace.write("hunt.ini", "[species.a]\n[pod]\n")
    workspace.write("t.csv", "pod.count,pod.prey_energy\n3,5\n")
    is_sweep = text.startswith(("[vary]", "[set]"))
    workspace.write("bad.ini", text + "\n[sweep]\nscenario = hunt.ini" * is_sweep)
    message = workspace.refusal("check", "bad.ini", *options)
    assert all(part in message for part in parts), message


def test_a_sweep_that_varies_the_rules_may_give_keys_of_steering(workspace):
    workspace.write("school.ini", "[species.a]\ncohesion_radius = 2\n")
    workspace.write("study.ini", "[sweep]\nscenario = school.ini\n[vary]\n"
                    "species.a.rules = steering, zonal\n")
    assert "2 cases" in succeed(workspace, "check", "study.ini").stdout
