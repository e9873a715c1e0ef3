"""Who the page's server answers, and what a browser cannot do to a run."""

import json
import signal
import socket
import struct
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness import ROOT, sea, section, wait_for
from support.browser import ask, serving

POND = sea("20 20", duration=1) + section("species.a", count=200)
ENDLESS = ["--set=run.duration=1e7",
           "--set=output.snapshot_every=0",
           "--set=output.metrics_every=0"]


def header_of(body):
    return json.loads(body[4:4 + struct.unpack("<I", body[:4])[0]])


def news(address):
    while not (body := ask(address, "{}frame")[1]):
        pass
    return header_of(body)


def test_only_its_own_page_with_the_token_gets_anything(workspace):
    run = workspace.run(POND)
    with serving(workspace, "view", run.folder) as (address, process):
        token, port = urlsplit(address).path, urlsplit(address).port
        assert ask(address)[0] == ask(address, "{}main.js",
                                      Origin=f"http://127.0.0.1:{port}")[0] == 200
        assert ask(address, "{}about", Host="localhost:9000")[0] == 200  # through a tunnel
        wrong = token[:-2] + ("0" if token[-2] != "0" else "1") + "/"
        for path in ["/", "/index.html", "/about", "/frame?value=0", token[:-2], wrong]:
            assert ask(address, path) == (403, b""), path
        for header in [{"Origin": "http://elsewhere.invalid"}, {"Origin": "null"},
                       {"Origin": f"http://127.0.0.1:{port + 1}"}, {"Host": "elsewhere.invalid"},
                       {"Sec_Fetch_Site": "cross-site"}, {"method": "DELETE"}]:
            assert ask(address, "{}about", **header) == (403, b""), header
        for path in ["input.ini", "../input.ini", "%2e%2e/input.ini", str(run.folder / "input.ini"),
                     "frame?value=2", "frame?value=-1", "frame"]:
            assert ask(address, "{}" + path) == (404, b""), path
        listeners = [row.split()[1] for row in Path("/proc/net/tcp").read_text().splitlines()
                     if row.split()[1].endswith(f":{port:04X}") and row.split()[3] == "0A"]
        assert listeners == [f"0100007F:{port:04X}"]
        assert "--port" in workspace.refusal("view", run.folder, f"--port={port}")
        with serving(workspace, "view", run.folder) as (second, _):
            assert urlsplit(second).path != token and len(token) == 34
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0


def test_a_large_run_is_thinned_alike_in_a_replay_and_live(workspace):
    run = workspace.run(POND,
                        {"species.a.count": 130_000,
                         "ocean.size": "300 300",
                         "run.duration": 0})
    with serving(workspace, "view", run.folder) as (address, _):
        replayed = header_of(ask(address, "{}frame?value=0")[1])
    with serving(workspace, "run", run.folder / "input.ini", "-o", "out", "--live", *ENDLESS,
                 ranks=2) as (address, _):
        live = news(address)
    assert replayed["total"] == live["total"] == 130_000
    assert replayed["bytes"][0] == live["bytes"][0] == 36 * 130_000 // 4


@pytest.mark.parametrize("name", ["right_whale", "krill_hunt", "scales/density"])
def test_every_model_can_be_watched(workspace, name):
    with serving(workspace, "run", ROOT / "inputs" / f"{name}.ini", "-o", "out", "--live",
                 "--pace=0.5", *ENDLESS, ranks=2) as (address, _):
        assert sum(news(address)["bytes"]) > 1e5


def test_a_browser_that_stalls_or_leaves_does_not_hold_the_run(workspace):
    workspace.write("pond.ini", POND)
    with serving(workspace, "run", "pond.ini", "-o", "out", "--live", *ENDLESS) as (address, _):
        parts = urlsplit(address)
        with socket.create_connection((parts.hostname, parts.port)) as stalled:
            stalled.sendall(f"GET {parts.path}frame HTTP/1.1\r\n".encode())
            first = news(address)["step"]
            wait_for(lambda: news(address)["step"] > first + 1000)
        assert ask(address, "{}pause?value=on")[0] == 404  # an order must be posted
        assert ask(address, "{}change?value=a%0Ab", "POST")[0] == 404
        ask(address, "{}change?value=species.a.count=5", "POST")
        wait_for(lambda: "cannot change" in news(address)["notice"])
        ask(address, "{}pause?value=on", "POST")
        wait_for(lambda: news(address)["paused"])
        held = news(address)["time"]
        assert news(address)["time"] == held

        def time_reached():
            return float(workspace.call("status", "out").stdout.split("t = ")[1].split()[0])
        wait_for(lambda: time_reached() > held + 1000, pause=1)


@pytest.mark.parametrize("settings", [{}, {"run.changes": "live"}], ids=["fixed", "adjustable"])
def test_a_resumed_run_can_be_watched_and_changed_if_it_began_so(workspace, settings):
    run = workspace.run(POND, settings)
    with serving(workspace, "resume", run.folder, "--live", *ENDLESS, ranks=2) as (address, _):
        assert news(address)["time"] > 1
        assert bool(json.loads(ask(address, "{}about")[1])["sections"]) == bool(settings)
        ask(address, "{}change?value=species.a.cohesion_weight=0.25", "POST")
        if settings:
            wait_for(lambda: "cohesion_weight=0.25" in (run.folder / "input.ini").read_text())
        else:
            wait_for(lambda: "began without --live" in news(address)["notice"])


def test_listed_changes_hold_from_their_step_and_across_a_restart(workspace):
    off = {"species.a.alignment_weight": 0, "species.a.cohesion_weight": 0, "run.duration": 4,
           "species.a.rules": "steering", "run.changes": "live"}
    changed = {**off, "run.changes": "60 species.a.combining=monte_carlo, "
               "40 species.a.alignment_weight=2"}
    plain, whole = workspace.run(POND, off), workspace.run_everywhere(POND, changed, ((3, 1),))
    same = [a.read_bytes() == b.read_bytes() for a, b in zip(plain.snapshots, whole.snapshots)]
    assert same == [True, True, True, False, False]
    part = workspace.run(POND, {**changed, "run.duration": 2.5})
    assert workspace.call("resume", part.folder, "--set=run.duration=4").returncode == 0
    assert part.results == whole.results
    for wrong, cause in [("species.a.cohesion_weight=1", "no step"),
                         ("5 run.dt=1", "cannot change"),
                         ("5 species.a.cohesion_weight=-1", "range"), ("5 a", "KEY=VALUE")]:
        assert cause in workspace.refusal("check", "scenario.ini", f"--set=run.changes={wrong}")
