"""The pictures, films and reports of runs."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from harness import HUNT, NO_RULES, ROOT, SMALL_HUNT, sea, section
from support.browser import needs_cairo
from support.report_helpers import images_in, render, rows_of

Image = pytest.importorskip("PIL.Image")
INPUTS = ROOT / "inputs"
POND = sea("20 10", duration=3) + section("species.a", count=100)


@pytest.fixture(autouse=True)
def can_draw(workspace):
    needs_cairo(workspace)


def paint(workspace, folder):
    done = workspace.call("render", folder, "--make=frames")
    assert done.returncode == 0, done.stderr


def charted(report):
    return re.findall(r'<figure><img [^>]*alt="(.*?)"', report)


def frames(run, ending="png"):
    return sorted(run.folder.glob(f"pictures/[0-9]*.{ending}"))


@pytest.mark.parametrize("scenario, settings", [
    (HUNT, {**SMALL_HUNT, "run.duration": 2}), (INPUTS / "pond.ini", {"run.duration": 0.5}),
    (INPUTS / "krill_hunt.ini", {"run.duration": 16}),
    (INPUTS / "scales/density.ini", {"run.duration": 0.1}),
    (INPUTS / "right_whale.ini", {"run.duration": 0.1, "body.nodes": 800}),
    (INPUTS / "zonal/torus.ini", {"run.duration": 1})],
    ids=lambda value: getattr(value, "stem", ""))
def test_every_model_is_drawn(workspace, scenario, settings):
    run = workspace.run(scenario, {**settings, "output.snapshot_every": 0})
    paint(workspace, run.folder)
    first, last = (np.array(Image.open(path), int)[45:] for path in frames(run))
    assert first.shape == last.shape and (np.abs(first - last).sum(-1) > 10).sum() > 200


def test_a_hunts_report_needs_nothing_outside_it(workspace):
    run = workspace.run(HUNT, {**SMALL_HUNT, "run.duration": 2, "output.snapshot_every": 0})
    report = render(workspace, run.folder, "--film=off")
    words = re.sub(r'base64,[^"]*', "", report)
    assert "http" not in words.replace("http-equiv", "") and "<script" not in words
    assert words.index('class="outcome"') < words.index('class="film"') < words.index("<details")
    assert "steered" not in words[words.index("<h1>"):] and "The course of the hunt" in words
    stills = images_in(report[:report.index("<h2>")])
    shown = np.hstack([np.array(column.convert("RGB"), int) for column in stills[2:]])
    whole = Image.open(frames(run)[-1])
    whole = whole.resize(shown.shape[1::-1], Image.BOX, (0, 14 * 1.6, *whole.size))  # no heading
    assert len(stills) == 4 and np.abs(shown - np.array(whole)).mean() < 4
    heading, *whales = rows_of(report, "individuals")
    assert heading[:2] == ["whale", "role"] and "energy spent" in heading
    assert [row[1] for row in whales[1:3]] == ["blower", "herder"]
    assert len(whales) == len(run.read("whales")["role"]) and "whale_0" not in words
    assert not list(Path(os.environ["TMPDIR"]).glob("baitball.*"))


def test_an_animal_is_drawn_where_it_is(workspace):
    workspace.write_fish([[5, 2.5, 0]], [[1, 0, 0]])
    run = workspace.run(sea("20 10", duration=0) + section("species.a", start_file="fish.csv"))
    paint(workspace, run.folder)
    pixels = np.array(Image.open(frames(run)[0]), int)
    water = np.argwhere((pixels == [0xF3, 0xF8, 0xFB]).all(-1))
    low, high = water.min(0), water.max(0)
    fish = np.argwhere(pixels[low[0]:high[0], low[1]:high[1]] @ [-1, 0, 1] > 80)
    assert fish.mean(0) / (high - low) == pytest.approx([0.25, 0.75], abs=0.01)


def test_unknown_datasets_are_ignored_and_unknown_measures_are_charted(workspace):
    run = workspace.run(POND)
    paint(workspace, run.folder)
    before = [path.read_bytes() for path in frames(run)]
    for path in run.snapshots:
        with h5py.File(path, "r+") as snapshot:
            for name, shape in {"hunger": 100, "memory": (100, 3), "wide": (100, 7)}.items():
                snapshot[f"species/a/{name}"] = np.ones(shape)
            snapshot["plankton/rho"] = np.ones((4, 4))
    header, *rows = (run.folder / "metrics.csv").read_text().splitlines()
    workspace.write(f"{run.folder}/metrics.csv", "".join(
        [f"{header},a.hunger,noise,whale_calls,whale_shark.speed\n"]
        + [row + f",{i}" * 4 + "\n" for i, row in enumerate(rows)]))
    summary = run.summary
    del summary["measures"]  # those that the model declares stand in
    (run.folder / "summary.json").write_text(json.dumps(summary))
    report = render(workspace, run.folder, "--film=off")
    assert [path.read_bytes() for path in frames(run)] == before
    assert set(charted(report)) > {"a.hunger", "noise", "whale_calls", "whale_shark.speed"}
    assert ["a.speed", f"{run.results['a.speed']:.3g} m/s"] in rows_of(report, "results")


def test_formats_and_films_in_a_folder_with_an_awkward_name(workspace):
    run = workspace.run(POND)
    run.folder = run.folder.rename(workspace.folder / os.fsdecode(b"100%d 'a' $(b); caf\xe9"))
    (run.folder / "metrics.csv").write_text("time,a.speed\n0,1\n3,2\n")  # one plot is quicker
    render(workspace, run.folder, "--format=pdf", "--frames=2")
    assert [path.read_bytes()[:4] for path in run.folder.glob("pictures/*")] == [b"%PDF"] * 3
    render(workspace, run.folder, "--format=svg")
    for name in ("000000.svg", "figure.measures.svg"):
        assert ElementTree.parse(run.folder / "pictures" / name).getroot().tag.endswith("svg")
    if not shutil.which("ffprobe"):
        pytest.skip("needs ffmpeg")
    for kind in ("mp4", "gif"):
        render(workspace, run.folder, f"--film={kind}")
        assert subprocess.check_output(
            ["ffprobe", "-v", "error", "-count_frames", "-show_entries", "stream=nb_read_frames",
             "-of", "csv=p=0", run.folder / f"pictures/film.{kind}"]).strip() == b"4"


def test_a_killed_run_shows_what_there_is(workspace):
    run = workspace.run(POND)
    (run.folder / "summary.json").unlink()
    run.snapshots[1].write_bytes(run.snapshots[1].read_bytes()[:900])
    run.snapshots[3].rename(f"{run.snapshots[3]}.part")
    with open(run.folder / "metrics.csv", "a") as metrics:
        metrics.write("3.25,100,0.")
    done = workspace.call("render", run.folder, "--film=off")
    assert done.returncode == 0 and "000001.h5 is damaged" in done.stderr
    assert [path.stem for path in frames(run)] == ["000000", "000002"]
    assert "was killed, at t = 3 of" in (run.folder / "report.html").read_text()
    shutil.rmtree(run.folder / "snapshots")
    (run.folder / "metrics.csv").unlink()
    assert "no snapshot yet" in render(workspace, run.folder)


def test_the_text_that_a_folder_stores_stays_text(workspace):
    run, markup = workspace.run(POND), "<i>\"it's\"& $\\no^$"
    summary = run.summary | {"status": "failed", "reason": markup, "warnings": [markup]}
    summary["measures"]["a.speed"] = {"unit": markup, "meaning": markup}
    (run.folder / "summary.json").write_text(json.dumps(summary))
    folder = run.folder.rename(workspace.folder / markup)
    done = workspace.call("render", folder, folder, "-o", "both", "--frames=0")
    assert done.returncode == 0 and not done.stderr, done.stderr
    report = (workspace.folder / "both/report.html").read_text()
    assert "<i>" not in report and f"Failed at t = 3 of 3 s: {markup}" in html.unescape(report)
    assert f"Warning: {markup}" in html.unescape(report)
    assert [row[1] for row in rows_of(report, "results") if row[0] == "a.speed"][0].endswith(markup)


def test_two_runs_share_their_scale_their_clock_and_their_axes(workspace):
    workspace.write_fish([[-4, 0, 0], [4, 0, 0]], [[0, 0, 0]] * 2)
    still = dict(start_file="fish.csv", cruise_speed=0, **NO_RULES)
    first = workspace.run(sea("20 10", duration=2, snapshot_every=0.5)
                          + section("species.a", **still))
    second = workspace.run(sea("12 16", duration=4, snapshot_every=1)
                           + section("species.b", **still))
    before = first.contents()
    done = workspace.call("render", first.folder, second.folder, "--film=off")
    assert done.stdout.endswith("run1/beside_run2/report.html\n"), done.stderr
    assert before.items() <= first.contents().items()
    assert not (first.folder / "report.html").exists()
    report = (first.folder / "beside_run2/report.html").read_text()
    times = [float(time) for time in re.findall(r'alt="The state at t = (.*?)"', report)]
    assert times[0::2] == [0, 0.5, 1, 1.5, 2, 2, 2] and times[1::2] == [0, 0, 1, 1, 2, 3, 4]
    gaps = [np.ptp(np.argwhere(np.array(image.convert("RGB"), int) @ [-1, 0, 1] > 60)[:, 1])
            for image in images_in(report)[:2]]
    assert gaps == pytest.approx([1.2 * 520 * 8 / 20] * 2, abs=7)
    settings = {name: values for name, *values in rows_of(report, "settings")}
    assert settings["ocean.size"] == ["20 10 m", "12 16 m"] and "run.dt" not in settings
    assert not any(name.startswith("[") for name in settings)
    assert ["a.count", "2", "2"] in rows_of(report, "results")


def test_runs_of_different_models_are_compared_in_what_they_share(workspace):
    fish = workspace.run(POND)
    density = workspace.run(INPUTS / "scales/density.ini", {"run.duration": 0.1})
    done = workspace.call("render", fish.folder, density.folder, "-o", "both", "--frames=0")
    assert done.returncode == 0, done.stderr
    report = (workspace.folder / "both/report.html").read_text()
    assert "a.polarisation" in charted(report) and "a.speed" not in charted(report)
    assert ["run.model", "agents", "kinetic"] in rows_of(report, "settings")
    assert "to be drawn to one scale" in report and "One has no units" in report
    assert "would be replaced" in workspace.refusal("render", "run1", "run2", "-o", "run2")
    assert "nowhere holds no run" in workspace.refusal("render", "run1", "nowhere")
    assert "-o is for two" in workspace.refusal("render", "run1", "-o", "other")


def test_an_import_is_set_beside_a_run(workspace):
    workspace.write("tracks.csv", "frame,id,x,y\n" + "".join(
        f"{frame},{fish},{frame / 2},{fish}\n" for frame in range(50, 55) for fish in range(3)))
    assert workspace.call("import", "tracks.csv", "-o", "tank", "--fps=2",
                          "--scale=1").returncode == 0
    done = workspace.call("render", "tank", workspace.run(POND).folder, "--frames=0")
    assert done.returncode == 0, done.stderr
    report = (workspace.folder / "tank/beside_run1/report.html").read_text()
    assert "Imported from recorded tracks." in report and "Both are drawn to one scale." in report
    assert "fish.speed" in charted(report)
    assert not any(name.startswith("species.") for name, *_ in rows_of(report, "settings"))


def test_only_the_programs_own_pictures_are_replaced(workspace):
    run = workspace.run(POND, {"run.changes": "20 species.a.cohesion_weight=0"})
    mine = workspace.write(f"{run.folder}/pictures/mine.png", "")
    restyled = workspace.write(f"{run.folder}/pictures/figure.paper.png", "")
    report = render(workspace, run.folder, "--film=off")
    assert "This run was steered." in report
    assert rows_of(report, "changes")[1:] == [["1 s", "species.a.cohesion_weight", "0"]]
    figure = run.folder / "pictures/figure.measures.png"
    (run.folder / "metrics.csv").unlink()
    assert figure.exists() and render(workspace, run.folder, "--frames=1") and not figure.exists()
    assert len(frames(run)) == 1
    restyled.unlink()
    assert workspace.call("run", "scenario.ini", "-o", run.folder, "--overwrite").returncode == 0
    assert list(mine.parent.iterdir()) == [mine] and not (run.folder / "report.html").exists()
    workspace.write(f"{run.folder}/report.html", "my notes")
    assert "rename it" in workspace.refusal("render", run.folder)
    assert "holds no run" in workspace.refusal("render", "nowhere")
    assert "png, pdf, svg" in workspace.refusal("render", run.folder, "--format=jpeg")


def test_without_a_package_it_says_what_to_install_and_keeps_the_frames(workspace, monkeypatch):
    run = workspace.run(POND)
    before = run.contents()
    lacking = workspace.write("lacking/pandas.py", "raise ImportError('No module named pandas')")
    monkeypatch.setenv("PYTHONPATH", str(lacking.parent))
    done = workspace.call("render", run.folder)
    assert done.returncode == 1 and "No module named pandas" in done.stderr
    assert "apt-get install" in done.stderr and "python3-matplotlib" in done.stderr
    assert before.items() <= run.contents().items() and len(frames(run)) == 4
