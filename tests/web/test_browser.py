"""Whole visits in Chromium.

KINECTGAIT_BROWSER may name the browser. KINECTGAIT_EVERY_WIDTH=1 runs each visit at both widths.
"""

import json
import os
import shutil
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Error, sync_playwright

from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support import footage
from tests.support.clinic import MILD
from tests.support.served import PATIENCE_S, served_by_command

pytestmark = pytest.mark.slow

DEVICES = {
    "tablet": {"viewport": {"width": 768, "height": 1024}, "has_touch": True},
    "laptop": {"viewport": {"width": 1366, "height": 768}},
}
NAMES = ("chromium", "chromium-browser", "google-chrome")


def devices(usual):
    return pytest.mark.parametrize("device", DEVICES if os.environ.get("KINECTGAIT_EVERY_WIDTH") else [usual])


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("KINECTGAIT_BROWSER") or next(filter(None, map(shutil.which, NAMES)), None)
    choices = [{"executable_path": path}] if path else [{}, {"channel": "chrome"}, {"channel": "msedge"}]
    with sync_playwright() as playwright:
        for choice in choices:
            try:
                found = playwright.chromium.launch(**choice, args=["--disable-gpu", "--disable-quic"])
            except Error:
                if path:
                    raise
                continue
            yield found
            found.close()
            return
    pytest.skip("no Chromium, Chrome or Edge was found, so the visits in a browser were not tested")


@contextmanager
def opened(browser, device, link):
    """A page that may raise no error, and load nothing from elsewhere."""
    faults, home = [], link.split("?")[0]
    with browser.new_context(**DEVICES[device]) as context:
        context.set_default_timeout(1000 * PATIENCE_S / 2)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda sent: sent.url.startswith((home, "data:", "blob:")) or faults.append(sent.url)
        )
        page.goto(link)
        yield page
    assert not faults


def press(page, name):
    """By the keyboard."""
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.press("Enter")


def arrive(page, heading, *, check=False):
    page.get_by_role("heading", name=heading).first.wait_for()
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if check:
        found = Axe().run(page).response["violations"]
        assert not [one["id"] for one in found if one["impact"] in ("serious", "critical")]


def begin(page, answers):
    press(page, "Add a patient")
    page.get_by_label("Code").fill("P01")
    page.keyboard.press("Enter")
    press(page, "Start a visit")
    arrive(page, "Questions")
    for key, value in answers.items():
        typed = ("no", "yes")[value] if isinstance(value, bool) else value
        page.locator(f"[type=radio][name={key}][value='{typed}']:visible").press("Space")
    arrive(page, "Questions", check=True)
    press(page, "Continue")
    arrive(page, "Usual walk")


def finish(page, *skipped):
    for heading in skipped:
        arrive(page, heading)
        press(page, "Skip this test")
    arrive(page, "Check and finish")
    press(page, "Finish the visit")
    arrive(page, "Screening of", check=True)
    return json.loads(page.request.get(f"{page.url}/screening.json").body())


@devices("tablet")
def test_a_visit_with_uploaded_files_survives_a_crash_and_gives_what_the_terminal_gives(
    clinic, browser, device
):
    walk = clinic.recording("walk.csv", simulate(WalkPlan(speed_m_s=0.7, distance_m=5.0)).skeleton)
    tug = clinic.recording("tug.csv", clinical.timed_up_and_go().skeleton)
    flags = ("--data", clinic.data, "--webcam", 99)  # no such camera
    with served_by_command(*flags) as link, opened(browser, device, link) as page:
        begin(page, MILD)
        page.locator("#stage[data-phase=failed]").wait_for()
        page.set_input_files("#file", walk)
        arrive(page, "Result", check=True)
        assert "0.70 m/s" in page.inner_text("#outcome")
    with served_by_command(*flags) as link, opened(browser, device, link) as page:
        arrive(page, "Patients", check=True)
        press(page, "P01")
        press(page, "Resume the visit")
        arrive(page, "Timed Up and Go")
        page.set_input_files("#file", tug)
        press(page, "Keep and continue")
        arrive(page, "Chair stand")
        press(page, "Unable")
        arrive(page, "Four-stage balance")
        page.clock.install()
        page.fill("#feet_together_s", "3")  # a false start
        press(page, "Time it")
        page.clock.run_for(2_000)
        press(page, "Save this result")
        assert 2 <= float(page.input_value("#feet_together_s")) < 10
        assert page.input_value("#feet_together_s") != "3"
        press(page, "Time it")
        page.clock.run_for(12_000)
        assert page.input_value("#feet_together_s") == "10.0"
        page.fill("#semi_tandem_s", "4,5")
        page.keyboard.press("Enter")
        press(page, "Keep and continue")
        result = finish(page, "Dual-task walk")
        page.goto(page.get_by_role("link", name="Gait report").evaluate("link => link.href"))
        arrive(page, "Gait report", check=True)
    typed = {"unable": ["chair_stand"], "feet_together_s": 10, "semi_tandem_s": 4.5}
    terminal = clinic.screen("P02", MILD | typed, "--walk", walk, "--tug", tug)
    assert result["level"] == "intermediate"
    for key in ("level", "needs_attention", "values", "answers"):
        assert result[key] == terminal[key]


@devices("laptop")
def test_a_visit_with_a_replayed_camera_gives_the_level_that_the_terminal_gives(clinic, browser, device):
    film = footage.walk().path
    flags = ("--data", clinic.data, "--replay", film)
    with (
        served_by_command(*flags, module="tests.support.serve_in_step") as link,
        opened(browser, device, link) as page,
    ):
        begin(page, MILD)
        page.locator("#stage[data-phase=framing]").wait_for()
        page.wait_for_function("() => document.getElementById('picture').naturalWidth > 0")
        arrive(page, "Usual walk", check=True)
        press(page, "Start")
        page.locator("#stage[data-phase=recording]").wait_for()
        press(page, "Skip this test")
        page.get_by_text("will be lost").wait_for()
        page.reload()
        press(page, "Review")
        page.locator("#review[data-loaded]").wait_for()
        page.locator(".print").nth(1).click()
        assert (
            page.get_attribute("tr.current", "id")
            == f"step-{page.get_attribute('.print.current', 'data-step')}"
        )
        assert page.inner_text("#now") == f"{float(page.get_attribute('tr.current', 'data-time')):.2f} s"
        chosen_s, cursor = float(page.inner_text("#now").split()[0]), page.locator(".cursor").first
        cursor.scroll_into_view_if_needed()
        box = cursor.bounding_box()
        page.locator(".print").first.dispatch_event("click")
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert float(page.inner_text("#now").split()[0]) == pytest.approx(chosen_s, abs=0.05)
        arrive(page, "Usual walk", check=True)
        first = page.url
        # With one person in the picture there is nobody to tap, so the form is sent as a tap would send it.
        page.request.post(f"{first}/person", form={"person": "1"}, max_redirects=0)
        press(page, "Back to the visit")
        arrive(page, "Result")
        assert page.request.get(first).status == 404
        press(page, "Keep and continue")
        result = finish(page, "Timed Up and Go", "Chair stand", "Four-stage balance", "Dual-task walk")
        assert not list(clinic.data.glob("scratch/[0-9a-f]*"))
    terminal = clinic.screen("P02", MILD, "--walk", film)
    assert result["level"] == terminal["level"] == "low"
    assert result["values"]["speed_m_s"] == pytest.approx(terminal["values"]["speed_m_s"], abs=0.03)
