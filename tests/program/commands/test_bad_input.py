"""Bad input exits with status 2 and one message, before anything is written."""

import ctypes
import os
import random
import resource

import pytest

from harness import HUNT

FISH = "[species.a]\ncount = 10\n"
FLAT = FISH + "[ocean]\nsize = 10 10\n"
RELATION = FISH + "[species.b]\n[relation.r]\n"
OBSTACLE = FISH + "[obstacle.o]\n"
POLYGON = OBSTACLE + "shape = polygon\n"

SCENARIOS = [
    (FISH + "cohesion_radios = 1", ["bad.ini:3", "cohesion_radios", "'cohesion_radius'"]),
    (FISH + "duration = 1", ["bad.ini:3", "move it to [run]"]),
    (FISH + "[ocaen]\nsize = 1 1", ["bad.ini:3", "[ocean]"]),
    (FISH + "[pods]", ["bad.ini:3", "[pod]"]),
    ("[species]\ncount = 1", ["bad.ini:1", "[species.NAME]"]),
    ("[species.a<b]", ["bad.ini:1", "A-Z"]),
    ("[species." + "a" * 60 + "]", ["bad.ini:1", "32"]),
    ("[species.school]\n[pod]", ["bad.ini:1", "another"]),
    ("seed = 1\n" + FISH, ["bad.ini:1", "no section"]),
    (FISH + "max_speed 3\nmax_speed = x", ["bad.ini:3", "key = value"]),
    (FISH + "[run\nseed = 1", ["bad.ini:3", "[section]"]),
    (FISH + "[run] seed = 1", ["bad.ini:3", "line of its own"]),
    (FISH + 'start_file = "a.csv', ["bad.ini:3", "quotes"]),
    (FISH + "max_speed = fast", ["bad.ini:3", "species.a.max_speed", "not a number"]),
    (FISH + "max_speed = 1.2 m", ["bad.ini:3", "is a length", "write a speed"]),
    (FISH + "max_speed = 1,2", ["bad.ini:3", "point"]),
    (FISH + "max_speed =", ["bad.ini:3", "missing"]),
    (FISH + "max_speed = nan", ["bad.ini:3", "finite"]),
    (FISH + "max_speed = 1e999", ["bad.ini:3", "finite"]),
    (FISH + "max_speed = 0", ["bad.ini:3", "above 0"]),
    (FISH + "cruise_speed = 2\nmax_speed = 1", ["bad.ini:3", "max_speed"]),
    (FISH + "\nCOUNT = 11", ["bad.ini:4", "duplicate of line 2"]),
    (FISH + "[run]\n[species.a]\ncount = 11", ["bad.ini:5", "duplicate of line 2"]),
    ("[species.a]\ncount = 2.5", ["bad.ini:2", "whole"]),
    ("[species.a]\ncount = -1", ["bad.ini:2", "out of range"]),
    ("[species.a]\ncount = 400000000000", ["bad.ini:2", "species.a.count", "memory"]),
    ("[species.a]\ncount = 99999999999999999999", ["bad.ini:2", "too large"]),
    (FISH + "start = bal", ["bad.ini:3", "uniform, ball, gaussian, file"]),
    (FISH + "start = file", ["bad.ini:3", "start_file"]),
    (FISH + "start_file = gone.csv", ["bad.ini:3", "gone.csv", "No such file"]),
    (FISH + "start_centre = 0 0 5", ["bad.ini:3", "z within -60 to 0"]),
    (FISH + "start_centre = 0 0", ["bad.ini:3", "3 numbers"]),
    (FISH + "start_heading = 0 0 0", ["bad.ini:3", "no direction"]),
    (FISH + "depth = 70\n[ocean]\nsize = 99 99 60", ["bad.ini:3", "floor"]),
    (FISH + "[ocean]\nsize = 10", ["bad.ini:4", "two for 2D"]),
    (FISH + "[ocean]\nsize = 1 2 3 4", ["bad.ini:4", "at most three"]),
    (FISH + "[ocean]\nsize = 10,10", ["bad.ini:4", "decimal comma", "spaces"]),
    (FISH + "[ocean]\nsize = 10 -10", ["bad.ini:4", "out of range"]),
    (FISH + "[ocean]\nsize = 1e8 1e8", ["cohesion_radius", "default", "shrink"]),
    (FISH + "[ocean]\nsize = 10 10\n[pod]", ["bad.ini:4", "depth"]),
    (FISH + "escapist_fraction = 30", ["bad.ini:3", "escapist_fraction", "0 to 1"]),
    (FISH + "escapist_pitch = 1\n[ocean]\nsize = 9 9", ["bad.ini:3", "2D"]),
    (FISH + "seek_target = 0 500 -1", ["bad.ini:3", "y within -200 to 200"]),
    (FISH + "rules = zonal\nalignment_radius = 2", ["cohesion_radius", "alignment_radius (2)"]),
    (FISH + "rules = zonal\ncombining = monte_carlo", ["bad.ini:4", "weighted_sum"]),
    (RELATION + "kind = eat\nof = a\nto = bb", ["bad.ini:7", "[species.bb]", "mean b?"]),
    (RELATION + "kind = eat\nof = a", ["relation.r.to", "add to ="]),
    (RELATION + "kind = eat\nof = a\nto = A", ["bad.ini:7", "own kind"]),
    (RELATION + "of = a\nto = b", ["relation.r.kind", "chase"]),
    (RELATION + "kind = chase\nof = a\nto = b\nspeed = 9", ["bad.ini:8", "max_speed of a"]),
    (FISH + "[current]\nvelocity = 1 0 1", ["bad.ini:4", "horizontal"]),
    (FLAT + "[current]\ndeep_velocity = 1 0", ["bad.ini:6", "no depth"]),
    (FISH + "[pod]\n[bubbles]\nsmallest = 0.5", ["bad.ini:5", "largest"]),
    (FISH + "burst_time = 5\ncruise_speed = 1.2", ["bad.ini:3", "cruise_speed"]),
    (POLYGON + "corners = 0 0, 2 2, 2 0, 0 2", ["bad.ini:5", "crosses itself", "(2, 0)"]),
    (POLYGON + "corners = 0 0, 1 0, 2 0", ["bad.ini:5", "crosses itself"]),
    (POLYGON + "corners = 0 0, 1 0, 0 0", ["bad.ini:5", "three different"]),
    (POLYGON + "corners = 0,5 0, 1 0, 1 1", ["bad.ini:5", "not a pair"]),
    (POLYGON + "corners = 0 0, 1 0, 1 1\ntop = -70", ["bad.ini:6", "floor"]),
    (POLYGON + "centre = 0 0 -1", ["bad.ini:5", "corners and file"]),
    (OBSTACLE + "shape = wall\ncorners = 1 1", ["bad.ini:5", "two different"]),
    (OBSTACLE + "shape = rock", ["bad.ini:4", "centre, count and file"]),
    (OBSTACLE + "shape = rock\ncount = 2e6", ["bad.ini:5", "out of range"]),
    (OBSTACLE + "shape = rock\ncentre = 0 0 -30\nradius = 20", ["species.a.start", "no room"]),
    (OBSTACLE + "centre = 0 0 -1", ["obstacle.o.shape", "missing"]),
    (FLAT + "boundary = periodic\n[obstacle.o]\nshape = wall\ncorners = 0 0, 30 0",
     ["bad.ini:8", "periodic"]),
    (FISH + "rules = none\n[ocean]\nsize = 10 10\nboundary = periodic\n"
     "[obstacle.o]\nshape = rock\ncount = 1\n[run]\ndt = 20", ["max_speed", "run.dt"]),
    (FISH + "[pod]\ncount = 21", ["bad.ini:4", "1 to 20"]),
    (FISH + "[pod]\ncount = 3\nblowers = 4", ["bad.ini:5", "only 3"]),
    (FISH + "[pod]\nbubbles = maybe", ["bad.ini:4", "on, off"]),
    (FISH + "[run]\ndt = 0", ["bad.ini:4", "run.dt"]),
    (FISH + "[run]\ndt = 1e-9\nduration = 1e9", ["bad.ini:4", "steps"]),
    ("[future]\n[run]\nformat_version = 3", ["bad.ini:3", "format_version"]),
    ("[weather]\n[run]\nmodel = weather", ["bad.ini:3", "agents"]),
    ("", ["bad.ini", "[species.herring]"]),
    (b"\x89HDF\r\n\x1a\n\0\0", ["bad.ini:3", "not text"]),
    (b"[species.a]\nstart = \xe9t\xe9", ["bad.ini:2", "'?t?'"]),
    (b"PK\x03\x04", ["workbook"]),
]


@pytest.mark.parametrize("text, parts", SCENARIOS)
def test_a_bad_scenario_names_place_key_and_cure(workspace, text, parts):
    workspace.write("bad.ini", text)
    message = workspace.refusal("run", "bad.ini", "-o", "out")
    assert [part for part in parts if part not in message] == [], message


@pytest.mark.parametrize("arguments, part", [
    (["--set", "pod.cuont=3"], "'count'"),
    (["--set", "species.hering.count=3"], "[species.herring]"),
    (["--set", "species.herring.count=3e11"], "memory"),
    (["--set", "species.herring.start_file=gone.csv"], "gone.csv"),
    (["-o", "/dev/null/out"], "cannot write"),
])
def test_one_message_on_many_ranks(workspace, arguments, part):
    assert part in workspace.refusal("run", HUNT, *arguments, ranks=3)


@pytest.mark.parametrize("arguments, part", [
    ([], "no command"),
    (["rnu"], "did you mean run"),
    (["run"], "no scenario"),
    (["run", "gone.ini"], "gone.ini"),
    (["run", "."], "directory"),
    (["run", HUNT, HUNT], "unexpected"),
    (["run", HUNT, "--overwrit"], "did you mean --overwrite"),
    (["run", HUNT, "-o"], "needs a value"),
    (["run", HUNT, "-o", "--overwrite"], "needs a value"),
    (["run", HUNT, "--set", "seed"], "SECTION.KEY=VALUE"),
    (["run", HUNT, "--set", "run.seed=x"], "--set run.seed"),
    (["run", HUNT, "-o", "/proc/baitball"], "/proc/baitball"),
    (["check", HUNT, "--set", "species.herring.count=3e11"], "memory"),
    (["check", HUNT, "--ranks", "0"], "--ranks"),
    (["run", HUNT, "--max-walltime", "1:30"], "H:MM:SS"),
    (["run", HUNT, "--max-walltime", "0:00:00"], "above zero"),
    (["resume"], "no folder"),
    (["resume", "."], "holds no run"),
    (["status", "gone"], "holds no run"),
    (["keys", "agnets"], "did you mean agents"),
])
def test_bad_usage(workspace, arguments, part):
    assert part in workspace.refusal(*arguments)


def test_a_folder_without_write_permission(workspace):
    def heed_permissions():
        """Root's programs may write anywhere, unless they start without this capability."""
        pr_capbset_drop, cap_dac_override = 24, 1
        assert os.geteuid() != 0 or ctypes.CDLL(None).prctl(pr_capbset_drop, cap_dac_override) == 0

    (workspace.folder / "locked").mkdir(mode=0o555)
    assert "Permission denied" in workspace.refusal("run", HUNT, "-o", "locked/out",
                                                    preexec_fn=heed_permissions)


@pytest.mark.slow
def test_a_memory_limit_on_the_process_counts(workspace):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))

    assert "2 GB" in workspace.refusal("run", HUNT, "--set", "species.herring.count=5e7",
                                       preexec_fn=limit)


@pytest.mark.parametrize("content, part", [
    ("; padding\n" * 200_000, "limit of 1048576 bytes"),
    ("x" * 100_000, "limit of 65536 bytes"),
    ("".join(f"[species.s{i}]\n" for i in range(300)), "limit of 256 sections"),
], ids=["file", "line", "sections"])
def test_input_past_a_limit(workspace, content, part):
    assert part in workspace.refusal("check", workspace.write("big.ini", content))


@pytest.mark.parametrize("rows, parts", [
    ("1,2,-3,4\n", [":1", "x,y,z"]),
    ("x,y,z\n1,2\n1,2,NA\n", [":2", "column z", "no row of the file is whole"]),
    ("x,y,z\n1,1e999,-3\n", [":2", "column y", "finite"]),
    ("x,y,z\n# a note\n#REF!,2,-3\n", [":3", "column x", "not a number"]),
    ("x,y,z\n1,2,3\n", [":2", "column z", "-60 to 0"]),
    ("x,y,z\n1,5,2,5,-3,5\n", [":2", "decimal commas"]),
    ("x;y;z\n1,5;2.5;-3\n", [":2", "one decimal mark"]),
    ("x,y,z,X\n", [":1", "twice"]),
    ("x,y,z,vx,vy\n", [":1", "column vz"]),
    ("x,y,z,vx (px/s),vy (px/s),vz (px/s)\n", [":1", "column vx", "pixels"]),
    ('x,y,z,note\n1,2,-3,"open\n', [":2", "quote"]),
])
def test_a_bad_start_file(workspace, rows, parts):
    workspace.write("fish.csv", rows)
    workspace.write("bad.ini", "[species.a]\nstart_file = fish.csv")
    message = workspace.refusal("run", "bad.ini")
    assert "fish.csv" + parts[0] in message and all(part in message for part in parts), message


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content))
        noise = bytes(chance.choices(b"[]=;#\"',.:-e9 \n\0\xff", k=2))
        content[at:at + chance.randint(0, 3)] = noise
    return bytes(content)


def test_damaged_files_are_read_or_refused_and_never_crash(workspace):
    chance = random.Random(3)
    scenario = b'[ocean]\nsize = 9 9 9\n[species.a]\nstart_file = "fish.csv" ; rows\n[pod]'
    rows = b'x;y;z;"a note"\n1,5;2;-3;"one\ntwo"\n-1;0,25;-4;\n'
    statuses = set()
    for trial in range(40):
        workspace.write("fish.csv", damaged(rows, chance) if trial % 2 else rows)
        path = workspace.write("s.ini", scenario if trial % 2 else damaged(scenario, chance))
        statuses.add(workspace.call("check", path).returncode)
    assert statuses == {0, 2}
