"""axe-core and a phone's width, on every page. PAGE_LANGUAGE chooses another language."""

import os
import re
from pathlib import Path
from urllib.parse import urlsplit

from django.contrib.staticfiles import finders
from playwright.sync_api import sync_playwright

from tests.browser.conftest import QUIET
from tests.support.tour import routes, take_tour

AXE = Path(__file__).parent / "axe-core" / "axe.min.js"
COMMON_SCRIPTS = {"htmx.min.js", "pages.js", "menus.js"}
DESKTOP_PX, PHONE_PX = 1280, 375
# Only these rules depend on the width, so only they are run again on a phone.
PHONE_RULES = {"runOnly": ["scrollable-region-focusable"]}
GRAVE_FAULTS = """async (options) => {
    const report = await axe.run({ ...options, resultTypes: ["violations"], preload: false });
    return report.violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id}, ${nodes.length} times, as in ${nodes[0].html}`);
}"""
REPLACE_CONTENT = """async (html) => {
    const next = new DOMParser().parseFromString(html, "text/html");
    document.title = next.title;
    document.documentElement.lang = next.documentElement.lang;
    document.body.replaceWith(next.body);
    document.dispatchEvent(new Event("htmx:load"));
    await document.fonts.ready;
}"""
# What is folded away must pass too. A long list of folds repeats itself.
UNFOLD = """[...document.querySelectorAll("main details:not(.menu)")]
    .slice(0, 12).forEach((fold) => (fold.open = true))"""
# Routes that the tour cannot fill in by itself, and that send a file or a redirect.
NOT_PAGES = {
    *("run-export", "site-table", "table", "signature", "api-unknown", "set-language"),
    *("tool-apply", "job-cancel", "token-revoke", "run-progress", "tool-progress", "readyz"),
}


class Viewer:
    """Shows recorded responses in Chromium, with the real static files and headers."""

    def __init__(self, browser, responses):
        self.responses, self.errors, self.loaded_assets = responses, [], None
        self.page = browser.new_page()
        self.page.add_init_script(path=AXE)
        self.page.route("**/*", self._answer)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note_policy_violation)

    def _note_policy_violation(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def _answer(self, route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        elif response := self.responses.get(path):
            route.fulfill(body=response.content, headers=dict(response.headers))
        else:
            route.fulfill(status=204)

    def faults(self, name, response):
        self.errors = []
        self.page.set_viewport_size({"width": DESKTOP_PX, "height": 800})
        self._show(name, response)
        found = self._faults_at(name, DESKTOP_PX, {}) + self._faults_at(name, PHONE_PX, PHONE_RULES)
        return [f"{name}: {' '.join(fault.split())}" for fault in found + self.errors]

    def _show(self, name, response):
        """A page with no scripts of its own takes the last one's place: loading is 5× slower."""
        html = response.content.decode()
        assets = re.findall(r"<(?:script|link|style)\b[^>]*>", html)
        scripts = set(re.findall(r'<script src="[^"]*/([^"]+)"', html))
        if assets == self.loaded_assets and scripts == COMMON_SCRIPTS:
            self.page.evaluate(REPLACE_CONTENT, html)
            return
        self.responses[f"/{name}"], self.loaded_assets = response, assets
        self.page.goto(f"http://localhost/{name}")
        if name == "api-docs":
            self.page.wait_for_selector(".opblock-tag")

    def _faults_at(self, name, width_px, options):
        self.page.set_viewport_size({"width": width_px, "height": 800})
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}-{width_px}.png"), full_page=True)
        self.page.evaluate(UNFOLD)
        found = self.page.evaluate(GRAVE_FAULTS, options)
        if self.page.evaluate("document.documentElement.scrollWidth") > width_px:
            found.append(f"wider than {width_px} px")
        return found


def faults_of(chromium, pages, files):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        viewer = Viewer(browser, files)
        return [fault for name, response in pages for fault in viewer.faults(name, response)]


def test_every_page_is_accessible_and_fits_a_phone(chromium, db, settings, tmp_path):
    settings.DATA_DIR, settings.WEBHOOK_HOSTS = tmp_path, ["crm.test"]
    visits = take_tour(os.environ.get("PAGE_LANGUAGE", "en"))

    # 405 is the answer of an action that has no page.
    answered = [visit.response for visit in visits if visit.response.status_code in (200, 405)]
    reached = {response.resolver_match.url_name for response in answered}
    missed = {name for name, _, _ in routes()} - reached - NOT_PAGES
    pages = [(visit.name, visit.response) for visit in visits if visit.is_page]
    files = {v.response.request["PATH_INFO"]: v.response for v in visits if v.name == "api-schema"}
    faults = [f"{name}: add it to tests/support/tour.py" for name in sorted(missed)]
    faults += faults_of(chromium, pages, files)
    assert not faults, "\n".join(faults)


def test_the_faults_of_a_page_are_caught_after_a_sound_one(chromium, client, db):
    sound, faulty = client.get("/set-up/"), client.get("/set-up/")
    added = f'<input><p class="text-nowrap">{"wide " * 20}</p><p style="color: red">Red</p>'
    faulty.content = faulty.text.replace("</main>", f"{added}</main>")
    found = faults_of(chromium, [("sound", sound), ("faulty", faulty)], {})
    assert all(fault.startswith("faulty: ") for fault in found)
    for expected in ("label, 1 times", "wider than 375 px", "Content Security Policy"):
        assert expected in "\n".join(found)
