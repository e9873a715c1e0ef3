"""The report, the replay and the live page, in Chromium."""

import io

import numpy as np
import pytest

from harness import HUNT, SMALL_HUNT, sea, section, wait_for
from support.browser import chromium, needs_cairo, serving

pytestmark = pytest.mark.slow
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as started:
        yield started


class Page:
    def __init__(self, driver, address):
        self.driver = driver
        driver.get("about:blank")
        driver.get_log("browser")
        driver.get(address)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        return self.driver.execute_script(
            "return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def choose(self, selector, value):
        self.driver.execute_script("""const element = document.querySelector(arguments[0]);
            element.value = arguments[1];
            ['input', 'change'].forEach(name => element.dispatchEvent(new Event(name)));""",
                                   selector, value)

    def pixels(self):
        image = pytest.importorskip("PIL.Image").open(
            io.BytesIO(self.find("#sea").screenshot_as_png))
        return np.array(image.convert("RGB"), int)[50:-60]

    def frame_on_top(self):
        return self.driver.execute_script("""
            const box = document.querySelector('.film').getBoundingClientRect();
            return document.elementFromPoint(box.x + 100, box.y + 150).alt""")

    def errors(self):
        return [line for line in self.driver.get_log("browser") if line["level"] == "SEVERE"]


def test_a_hunts_report_loads_and_its_replay_plays(workspace, driver):
    needs_cairo(workspace)
    run = workspace.run(HUNT, {**SMALL_HUNT, "species.herring.count": 5000, "run.duration": 50})
    folder = run.folder = run.folder.rename(workspace.folder / MARKUP)
    assert workspace.call("render", folder, "--frames=0").returncode == 0
    page = Page(driver, (folder / "report.html").as_uri())
    widths = driver.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) > 20 and min(widths) > 300 and page.text("h1") == MARKUP
    assert "7 whales caught" in page.text(".outcome") and not page.errors()
    assert driver.execute_script("""return ['.individuals', '.results'].map(
        selector => document.querySelector(selector).checkVisibility())""") == [True, False]
    wait_for(lambda: page.frame_on_top() == "The state at t = 20", pause=0.02)
    page.find(".film input[aria-label='Frame 2']").click()
    assert page.frame_on_top() == "The state at t = 10"
    assert driver.execute_script("return document.getAnimations().length") == 0
    page.find("[for=play]").click()
    page.find("[for=pause]").click()
    assert set(driver.execute_script(
        "return document.getAnimations().map(it => it.playState)")) == {"paused"}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                           dict(width=360, height=700, deviceScaleFactor=1, mobile=False))
    assert driver.execute_script("""document.querySelectorAll('details').forEach(it => it.open = 1);
        return document.documentElement.scrollWidth""") <= 360
    driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    with serving(workspace, "view", MARKUP) as (address, _):
        page = Page(driver, address)
        wait_for(lambda: float(page.text("#time")[3:-2] or 0) > 12, pause=0.05)
        assert page.text("#title") == MARKUP and page.text("#animal-count") == "5,000 animals"
        page.choose("#scrub", 4.5)
        wait_for(lambda: page.text("#time") == "t = 45.00 s", pause=0.05)
        assert "7 whales caught" in page.text("#outcome")
        speed = run.metric("herring.speed")[40]
        assert page.text("[data-name='herring.speed']") == f"{speed:.3g} m/s"
        assert page.text("[data-name='pod.stage']") in ("curtain", "net")
        views = [page.pixels()]
        assert (views[0][..., 0] > 150).sum() > 2000
        mouse = pytest.importorskip("selenium.webdriver").ActionChains(driver)
        for move in [lambda: mouse.drag_and_drop_by_offset(page.find("#sea"), 90, 30).perform(),
                     lambda: page.driver.execute_script(
                         "sea.dispatchEvent(new WheelEvent('wheel', {deltaY: -300}))"),
                     lambda: page.choose("#viewpoint", "1"),
                     lambda: page.choose("#viewpoint", "inside")]:
            move()
            wait_for(lambda: np.abs(page.pixels() - views[-1]).mean() > 1, pause=0.05)
            views.append(page.pixels())
        assert not page.errors()


def test_a_slider_makes_a_school_and_the_run_can_be_repeated(workspace, driver):
    rules = dict(rules="steering", start="uniform", cohesion_weight=0, alignment_weight=0,
                 alignment_radius=2, separation_radius=0.3, wander_weight=0.3)
    workspace.write("pond.ini", sea("12 12", "periodic", 1e6, snapshot_every=0, metrics_every=0)
                    + section("species.a", count=50, **rules)
                    + section("species.b", count=300, **rules))
    with serving(workspace, "run", "pond.ini", "-o", "out", "--live", "--pace=20", ranks=2) as (
            address, process):
        page = Page(driver, address)
        wait_for(lambda: page.text("[data-name='a.count']") == "50", pause=0.05)
        page.find("#species button:last-child").click()
        wait_for(lambda: page.text("[data-name='b.count']") == "300", pause=0.05)
        assert float(page.text("[data-name='b.polarisation']")) < 0.3
        page.find("[name='species.b.alignment_weight']").send_keys("\ue010")  # the End key
        wait_for(lambda: float(page.text("[data-name='b.polarisation']")) > 0.9, pause=0.05)
        page.find("#controls > div:last-child button:last-of-type").click()
        wait_for(lambda: "one rule alone" in page.text("#controls > div:last-child"), pause=0.05)
        page.find("#play").click()
        wait_for(lambda: page.text("#play") == "Play", pause=0.05)
        page.pixels()
        paused_at = float(page.text("#time")[3:-2])
        page.find("#step").click()
        wait_for(lambda: page.text("#time") == f"t = {paused_at + 0.05:.2f} s", pause=0.05)
        assert not page.errors()
        workspace.write("out/STOP", "")
        assert process.wait(60) == 75
    live = workspace.result("out")
    assert live.summary["time"] == pytest.approx(paused_at + 0.05)
    again = workspace.run(live.folder / "input.ini", {"run.duration": live.summary["time"]})
    assert again.results == live.results and live.results["a.polarisation"] < 0.6
