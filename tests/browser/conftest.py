import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.builders import require
from tests.support.instance import Instance

PASSWORD = "tower-and-roof-1"
QUIET = [
    *("--disable-quic", "--disable-background-networking", "--disable-component-update"),
    # With no screen, Chromium would emulate a graphics card.
    *("--disable-gpu", "--disable-software-rasterizer"),
]


class Planner:
    """One person at the browser. Every page that they see is checked for the same faults."""

    def __init__(self, page, instance):
        self.page, self.instance, self.faults = page, instance, []
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note_policy_violation)
        page.on("request", self._note_outside_request)

    def _note_policy_violation(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _note_outside_request(self, request):
        if not request.url.startswith((self.instance.url, "data:")):
            self.faults.append(f"outside request: {request.url}")

    def open(self, path):
        self.page.goto(self.instance.url + path)

    def click(self, name, role=None, index=0):
        roles = [role] if role else ["link", "button"]
        first, *others = (self.page.get_by_role(r, name=name, exact=True) for r in roles)
        (first.or_(others[0]) if others else first).nth(index).click()
        self.page.wait_for_load_state()

    def fill(self, **values):
        for name, value in values.items():
            control = self.page.locator(f"[name={name}]").first
            if control.evaluate("node => node.tagName") == "SELECT":
                control.select_option(label=value)
            else:
                control.fill(value)

    def sees(self, text):
        expect(self.page.locator("#content")).to_contain_text(text, timeout=45_000)

    def download(self, name, path):
        with self.page.expect_download() as pending:
            self.page.get_by_role("link", name=name, exact=True).click(timeout=45_000)
        pending.value.save_as(path)
        return path

    def inspect(self, name):
        """Each control has a name, and nothing spills off a phone. SCREENSHOTS keeps pictures."""
        unnamed = self.page.evaluate(
            """() => [...document.querySelectorAll('input:not([type=hidden]), select, textarea')]
                .filter(c => !c.labels.length && !c.getAttribute('aria-label')).map(c => c.name)"""
        )
        assert not unnamed, name
        for width in (375, 1280):
            self.page.set_viewport_size({"width": width, "height": 800})
            if folder := os.environ.get("SCREENSHOTS"):
                self.page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)
            assert self.page.evaluate("document.documentElement.scrollWidth") <= width, name


@pytest.fixture
def chromium():
    """The headless shell is the same engine without its windows, and far lighter to drive."""
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    require(program, "Chromium is not installed")
    return program


@pytest.fixture
def planner(chromium, migrated_folder):
    """An empty instance, whose first visitor has just created the administrator by keyboard."""
    with Instance(migrated_folder) as instance, sync_playwright() as playwright:
        instance.serve()
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        person = Planner(browser.new_page(locale="en"), instance)
        person.open("/")
        person.inspect("set-up")
        person.page.locator("[name=username]").focus()
        person.page.keyboard.type("admin")
        for _ in range(2):
            person.page.keyboard.press("Tab")
            person.page.keyboard.type(PASSWORD)
        person.page.keyboard.press("Enter")
        person.sees("Assess a site file")
        yield person
        browser.close()
        assert not person.faults
        assert "Traceback" not in instance.log, instance.log
