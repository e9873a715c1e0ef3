"""Units in sweeps, designs from tables, and settings that can have no effect."""

import re

import numpy as np
import pytest

from harness import ROOT, section

FISH = "[run]\nduration = 0.1\n[ocean]\nsize = 20 20\n[species.a]\ncount = 6\n"
TABLE = "[sweep]\nscenario = s.ini\ndesign = table\ntable = design.txt\n"


def idle_keys(done):
    assert done.returncode == 0, done.stderr
    return set(re.findall(r"(\S+): (?:varying )?it has no effect", done.stderr))


def check_sweep(workspace, text, scenario=FISH):
    workspace.write("s.ini", scenario)
    return workspace.call("check", workspace.write("sweep.ini", text))


def column(run, name):
    return [row[name] for row in run.table("results.csv")]


def test_check_ends_with_the_columns_and_is_still_a_scenario(workspace):
    workspace.write("fish.csv", "Pos X (cm),y,mass\n100,2,3\n")
    text = "[ocean]\nsize = 9, 9\n[species.a]\nstart_file = fish.csv\nblind_zone = 90 deg"
    done = workspace.call("check", workspace.write("s.ini", text))
    assert "fish.csv:1: columns used: x = 'Pos X (cm)' in cm, y; ignored: 'mass'" in done.stdout
    assert f"blind_zone = {np.pi / 2}\n" in done.stdout
    again = workspace.call("check", workspace.write("again.ini", done.stdout))
    but_presets = re.sub(r"; species.*from like.*\n", "", done.stdout)
    assert (again.stdout, again.stderr) == (but_presets, "")


def test_a_sweep_takes_units_and_shows_plain_numbers(workspace):
    done = check_sweep(workspace, "[sweep]\nscenario = s.ini\n[vary]\n"
                       "species.a.size = 10, 20, 30 cm\nrun.duration = 6 s .. 1 min log in 2\n"
                       "ocean.size = 2 3 km, 4 km 500 m\n[average]\na.polarisation = 0.1 min")
    assert done.stderr == "" and ("species.a.size = 0.1, 0.2, 0.3\nrun.duration = 6 .. 60 log in 2"
                                  "\nocean.size = 2000 3000, 4000 500\n") in done.stdout
    for values, cause in (("1 cm, 2, 3 cm", "'2' has no unit"), ("1 .. 2 s in 3", "a length")):
        done = check_sweep(workspace, f"[sweep]\nscenario = s.ini\n[vary]\nspecies.a.size={values}")
        assert done.returncode == 2 and "sweep.ini:4" in done.stderr and cause in done.stderr


def test_a_table_gives_the_points_in_order_and_is_kept(workspace):
    points = np.random.default_rng(5).uniform([1, 3], [30, 9], (5, 2))[[0, 1, 2, 1, 3, 4]]
    np.savetxt(workspace.folder / "design.txt", points, header="size_cm a.count")
    assert "could be ocean.size or species.a.size" in check_sweep(workspace, TABLE).stderr
    np.savetxt(workspace.folder / "design.txt", points, header="a.size_cm count")
    done = workspace.call("sweep", "sweep.ini", "-o", "out", ranks=2)
    assert done.returncode == 0 and "count takes whole numbers" in done.stderr
    run = workspace.result("out")
    sizes = np.array(column(run, "species.a.size"), float)
    assert sizes == pytest.approx(points[:, 0] / 100, rel=1e-15)
    assert column(run, "a.count") == [f"{count:.0f}" for count in points[:, 1]]

    np.savetxt(workspace.folder / "design.txt", points[::-1], header="a.size_cm count")
    assert "a different sweep" in workspace.refusal("sweep", "sweep.ini", "-o", "out")
    (workspace.folder / "design.txt").unlink()
    done = workspace.call("sweep", "out/sweep.ini", "-o", "out", "--set=sweep.replicates=2")
    assert done.returncode == 0, done.stderr
    assert np.array(column(run, "species.a.size"), float).tolist() == 2 * sizes.tolist()
    done = workspace.call("check", "sweep.ini", "--set=sweep.table=out/results.csv")
    assert "used: species.a.size, species.a.count; ignored: 'case'" in done.stdout


def test_a_table_of_words_vectors_and_files_reads_back(workspace):
    workspace.write('a, "b".csv', "x,y\n1,1\n2,2\n")
    workspace.write("design.txt", '"species.a.rules" "ocean.size" "species_a_start_file"\n'
                    '"1" "Zonal" "8, 9" "none"\n"2" "steering" "7 7" "a, \\"b\\".csv"\n')
    assert "; 2 cases" in check_sweep(workspace, TABLE).stdout
    for sweep in ("sweep.ini", "out/sweep.ini"):
        done = workspace.call("sweep", sweep, "-o", "out")
        assert done.returncode == 0, done.stderr
    run = workspace.result("out")
    assert column(run, "ocean.size") == ["8 9", "7 7"] and column(run, "a.count") == ["6", "2"]


@pytest.mark.parametrize("rows, parts", [
    ("run.seed,species.a.sise\n1,2\n", ["design.txt:1", "did you mean species.a.size"]),
    ("1 2\n3 4\n", ["design.txt:1", "no column is named after a key"]),
    ("run.seed,run.dt\n1,NA\n", ["design.txt:2", "column run.dt", "missing"]),
    ("run.seed,run.dt (cm)\n1,2\n", ["design.txt:1", "write a time"]),
    ("species.a.rules\nzonal\nzonel\n", ["design.txt:3", "not a choice"]),
    ("run.seed\n", ["no rows"]),
])
def test_a_bad_table(workspace, rows, parts):
    workspace.write("design.txt", rows)
    done = check_sweep(workspace, TABLE)
    assert done.returncode == 2 and all(part in done.stderr for part in parts), done.stderr


STEERING = {
    "run": dict(duration=0.5), "ocean": dict(size="8 8", boundary="periodic"),
    "species.a": dict(count=40, start="uniform", rules="steering"),
    "species.b": dict(count=9, rules="swimming"),
    "relation.r": dict(kind="school", of="a", to="b")}
IDLE_IN_STEERING = {
    "species.a": dict(
        start_centre="1 1", start_radius=2, start_name="c", speed_exponent=1, turning_rate=2,
        heading_noise=1, neighbours=3, sight_distance=2, recovery_time=9, seek_weight=3,
        flee_radius=1, wander_time=3, containment_weight=2, avoidance_radius=3, upstream_weight=2,
        depth_range=1, reaction_distance=9, bubble_weight=1, flee_weight=7, escapist_angle=1),
    "species.b": dict(cohesion_radius=2, alignment_radius=0.1, unease=0.1, energy=5,
                      kick_speed=1, level_weight=1),
    "relation.r": dict(radius=1, fright=0, catch_distance=2, cluster_distance=2),
    "bubbles": dict(spacing=2)}
DENSITIES = {"run": dict(model="kinetic", duration=0.1), "kinetic": dict(cells=16, headings=8),
             "density.a": {}, "density.b": dict(start="gaussian", motion="stationary"),
             "interaction.i": dict(kind="alignment", of="a")}
IDLE_IN_DENSITIES = {
    "density.a": dict(start_centre="1 1", start_shift="1 0", start_heading=1, start_blur=1),
    "density.b": dict(start_noise=0.3, start_thickness=1, start_spread=1, speed=3, velocity="1 0"),
    "interaction.i": dict(blind_steepness=2)}


def scenario_of(*layers):
    return "".join(section(heading, **keys) for layer in layers for heading, keys in layer.items())


@pytest.mark.parametrize("base, idle", [(STEERING, IDLE_IN_STEERING),
                                        (DENSITIES, IDLE_IN_DENSITIES)])
def test_keys_that_are_called_idle_change_nothing(workspace, base, idle):
    plain, padded = workspace.run(scenario_of(base)), workspace.run(scenario_of(base, idle))
    assert idle_keys(workspace.call("check", "scenario.ini")) == {
        f"{heading}.{key}" for heading, keys in idle.items() for key in keys}
    assert padded.table("metrics.csv") == plain.table("metrics.csv")
    assert idle_keys(workspace.call("check", plain.folder / "input.ini")) == set()


def test_every_condition_names_keys_and_values_that_exist(workspace):
    ranges = {}
    for key, allowed in re.findall(r"^  (\w+) = (.*)", workspace.call("keys").stdout, re.M):
        ranges.setdefault(key, set()).update(re.findall(r"\w+", allowed))
    source = "".join(path.read_text() for path in (ROOT / "src").rglob("*.[ch]"))
    uses = re.findall(r'key_is\w*\(at, "(\w+)"(?:, "(.*?)")?\)', source)
    assert len(uses) > 40
    for key, values in uses:
        assert set(re.findall(r"\w+", values)) <= ranges[key], key


def test_a_count_beside_a_start_table_is_idle(workspace):
    workspace.write("fish.csv", "x,y\n1,2\n")
    done = workspace.call("check", workspace.write("s.ini", FISH + "start_file = fish.csv"))
    assert idle_keys(done) == {"species.a.count"} and "s.ini:6" in done.stderr


def test_an_override_may_leave_the_files_own_keys_idle(workspace):
    path = workspace.write("s.ini", FISH + "rules = zonal\nturning_rate = 2")
    done = workspace.call("check", path, "--set=species.a.rules=steering",
                          "--set=species.a.heading_noise=1")
    assert idle_keys(done) == {"species.a.heading_noise"}


def test_a_sweep_warns_of_what_is_idle_in_every_case(workspace):
    sweep = ("[sweep]\nscenario = s.ini\nsamples = 9\nbatch = 8\n[average]\na.polarisation = 5\n"
             "[set]\nrun.seed = 4\nspecies.a.size = 1\nspecies.a.heading_noise = 1\n"
             "[vary]\nspecies.a.size = 1, 2\nspecies.a.turning_rate = 1, 2\n")
    always = {"sweep.samples", "sweep.batch", "average.a.polarisation", "run.seed",
              "species.a.size"}
    assert idle_keys(check_sweep(workspace, sweep + "species.a.rules = steering, zonal")) == always
    assert idle_keys(check_sweep(workspace, sweep + "species.a.rules = steering, swimming")) == (
        always | {"species.a.turning_rate", "species.a.heading_noise"})


def test_one_row_of_a_long_table_can_give_a_key_its_effect(workspace):
    scenario = FISH + "kick_speed = 0.3\n"
    rows = "species.a.kick_rate,run.seed\n" + "".join(f"0,{seed}\n" for seed in range(500))
    workspace.write("design.txt", rows)
    assert idle_keys(check_sweep(workspace, TABLE, scenario)) == {"species.a.kick_speed"}
    workspace.write("design.txt", rows + "2,1\n")
    assert idle_keys(check_sweep(workspace, TABLE, scenario)) == set()


def test_a_sweep_gives_the_warnings_of_its_files(workspace):
    workspace.write("rocks.csv", "x,y,size\n5,5,2\n")
    done = check_sweep(workspace, "[sweep]\nscenario = s.ini\n",
                       FISH + "[obstacle.o]\nshape = rock\nfile = rocks.csv")
    assert "'size' is ignored" in done.stderr and "columns used: x, y" in done.stdout
