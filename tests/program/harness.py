"""Runs the program as a user would, and reads what it leaves."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BAITBALL", str(ROOT / "build" / "baitball"))
HUNT = ROOT / "inputs" / "bubble_net.ini"


def command(*arguments, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, PROGRAM, *map(str, arguments)]


def overrides(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def children_of(process):
    found = []
    for path in Path(f"/proc/{process.pid}/task").glob("*/children"):
        with suppress(OSError):
            found += map(int, path.read_text().split())
    return found


def wait_for(condition, seconds=120, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)


class Run:
    def __init__(self, folder):
        self.folder = folder

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def results(self):
        return self.summary["results"]

    @property
    def snapshots(self):
        return sorted((self.folder / "snapshots").iterdir())

    def table(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def metric(self, name):
        return np.array([float(row[name]) for row in self.table("metrics.csv")])

    def events(self, *names):
        return [row for row in self.table("events.csv") if row["event"] in names]

    def read(self, group, index=-1):
        with h5py.File(self.snapshots[index]) as file:
            return {name: dataset[:] for name, dataset in file[group].items()}

    def fish(self, index=-1, species="a"):
        """The species' datasets, in the order of the ids."""
        data = self.read(f"species/{species}", index)
        return {name: values[np.argsort(data["id"])] for name, values in data.items()}

    def contents(self):
        """Every file that must not depend on the ranks and threads."""
        files = [path for path in self.folder.rglob("*") if path.is_file()]
        return {str(path.relative_to(self.folder)): path.read_bytes()
                for path in files if path.name not in ("summary.json", "checkpoint.previous.h5")}


class Workspace:
    def __init__(self, folder):
        self.folder = folder
        self.runs = 0

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def write_fish(self, positions, velocities, name="fish.csv"):
        rows = [",".join(map(repr, row)) for row in np.hstack([positions, velocities]).tolist()]
        return self.write(name, "\n".join(["x,y,z,vx,vy,vz", *rows]))

    def call(self, *arguments, ranks=1, threads=1, **options):
        return subprocess.run(command(*arguments, ranks=ranks), capture_output=True, timeout=600,
                              **self.setting(threads), **options)

    def setting(self, threads):
        return dict(cwd=self.folder, text=True, env={
            **os.environ, "OMP_NUM_THREADS": str(threads),
            "XDG_CACHE_HOME": str(self.folder / "cache")})

    def study(self, script, *arguments):
        """What a script of studies/ prints."""
        setting = self.setting(1)
        setting["env"]["PYTHONPATH"] = str(ROOT)
        done = subprocess.run([sys.executable, "-B", ROOT / "studies" / script, *arguments],
                              capture_output=True, timeout=600, **setting)
        assert done.returncode == 0, done.stderr
        return done.stdout

    @contextmanager
    def background(self, *arguments, ranks=1):
        """Whatever is left of it is killed on leaving."""
        with subprocess.Popen(command(*arguments, ranks=ranks), stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, **self.setting(1)) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    for victim in [*children_of(process), process.pid]:
                        with suppress(ProcessLookupError):
                            os.kill(victim, signal.SIGKILL)

    def run(self, scenario, settings=None, **launch):
        """The scenario is a path or the text of one."""
        self.runs += 1
        path = scenario if isinstance(scenario, Path) else self.write("scenario.ini", scenario)
        folder = self.folder / f"run{self.runs}"
        done = self.call("run", path, "-o", folder, *overrides(settings or {}), **launch)
        assert done.returncode == 0, done.stderr
        run = Run(folder)
        undeclared = run.results.keys() - run.summary["measures"].keys()
        assert not undeclared, "declare each measure's unit and meaning; see CONTRIBUTING.md"
        return run

    def result(self, name):
        return Run(self.folder / name)

    def refusal(self, *arguments, **launch):
        """The one message of a call that must exit with status 2 and write nothing."""
        before = sorted(self.folder.rglob("*"))
        done = self.call(*arguments, **launch)
        assert done.returncode == 2, done.stderr
        assert sorted(self.folder.rglob("*")) == before
        messages = [line for line in done.stderr.splitlines() if line.startswith("baitball:")]
        assert len(messages) == 1, done.stderr
        return messages[0]

    def run_everywhere(self, scenario, settings=None, layouts=((2, 2), (3, 1), (4, 1))):
        """Checks that each count of ranks and threads gives the bytes of a serial run."""
        serial = self.run(scenario, settings)
        expected = serial.contents()
        for ranks, threads in layouts:
            other = self.run(scenario, settings, ranks=ranks, threads=threads)
            found = other.contents()
            assert found.keys() == expected.keys()
            assert [name for name in found if found[name] != expected[name]] == [], (ranks, threads)
            assert other.results == serial.results
        return serial


def nearest_image(offsets, size):
    return offsets - size * np.round(offsets / size)


def clip(vectors, limit):
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors * np.minimum(1, np.reshape(limit, (-1, 1)) / np.maximum(lengths, 1e-300))


def unit(vectors):
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def section(heading, **keys):
    return f"[{heading}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def sea(size, boundary="walls", duration=2, dt=0.05, **output):
    return (section("run", duration=duration, dt=dt) + section("output", **output)
            + section("ocean", size=size, boundary=boundary))


NO_RULES = {f"{rule}_weight": 0 for rule in ("cohesion", "alignment", "separation")}
# Unlike a fish that swims, this one keeps its velocity until some other rule changes it.
COASTING = {"rules": "steering", **NO_RULES}

SMALL_HUNT = {"species.herring.count": 800, "pod.start_position": "-25 0 -8", "run.dt": 0.1,
              "run.duration": 130, "output.snapshot_every": 10, "output.metrics_every": 1}
