"""Takes the manual's pictures by following its steps in a fresh instance.

From the repository's root: `.venv/bin/python -m docs.take_pictures`. Needs Chromium and Poppler.
"""

# The browser tests' helpers have no annotations.
# mypy: allow-untyped-calls

import os
import shutil
import subprocess
import sys
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.conftest import PASSWORD, QUIET, Planner
from tests.support.instance import Instance

PICTURES = Path(__file__).parent / "pictures"
WIDTH_PX = 1100
GAP_PX = 12
COLOURS = 96
TABLE = """\
Name,Type,"Frequency, MHz",Power,Emission,Antenna,"Height, m","Gain, dBi"
Taxi TX,transmitter,163.2,25 W,11K0F3E,Upper,42,5
Taxi RX,receiver,158.6,,11K0F3E,Lower,30,5
"""


def save(name: str, png: bytes) -> None:
    """A palette keeps the file to a third of its size."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(
        PICTURES / f"{name}.png", optimize=True
    )


def photograph(planner: Planner, name: str, most_height_px: int = 760) -> None:
    """The top of the page, without the empty space under a short one."""
    page = planner.page
    page.mouse.move(0, 0)
    bottom_px = page.locator("#content").evaluate("node => node.offsetTop + node.offsetHeight")
    height_px = min(bottom_px, most_height_px)
    png = page.screenshot(
        full_page=True, clip={"x": 0, "y": 0, "width": WIDTH_PX, "height": height_px}
    )
    save(name, png)


def photograph_the_conflict(planner: Planner) -> None:
    """For the README: the verdict, over the spectrum of the band that fails."""
    page = planner.page
    with page.expect_response(lambda response: "/spectrum/" in response.url):
        page.locator(".spectrum").get_by_role("link", name="164–168").click()
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    parts = [
        Image.open(BytesIO(page.locator(selector).first.screenshot()))
        for selector in (".headline", ".spectrum svg")
    ]
    size = max(part.width for part in parts), sum(part.height + GAP_PX for part in parts)
    both, top_px = Image.new("RGB", size, "white"), 0
    for part in parts:
        both.paste(part, ((both.width - part.width) // 2, top_px))
        top_px += part.height + GAP_PX
    both.save(png := BytesIO(), "PNG")
    save("conflict", png.getvalue())


def create_administrator(planner: Planner) -> None:
    planner.open("/")
    planner.fill(username="admin")
    for field in planner.page.locator("[type=password]").all():
        field.fill(PASSWORD)
    planner.page.keyboard.press("Enter")
    planner.sees("Assess a site file")
    photograph(planner, "home")


def assess_the_roof(planner: Planner) -> None:
    planner.click("Try it on the example roof")
    planner.click("Assess")
    planner.sees("cause or suffer conflicts")
    photograph(planner, "application")
    planner.click("Open the result")
    photograph(planner, "result", 1100)
    photograph_the_conflict(planner)
    planner.page.get_by_role("link", name="Paging TX → Ambulance RX").first.press("Enter")
    planner.sees("Dynamic range for blocking")
    photograph(planner, "budget")
    planner.click("Ambulance RX")
    photograph(planner, "receiver")
    planner.open("/sites/1/")
    photograph(planner, "site", 900)


def cure_the_conflict(planner: Planner) -> None:
    planner.open("/applications/1/")
    planner.click("Remedies")
    planner.click("Find")
    planner.sees("Receivers cured")
    photograph(planner, "remedies")
    planner.open("/applications/1/")
    planner.click("Frequency search")
    planner.click("Find")
    planner.sees("Clear channels")
    photograph(planner, "search")
    planner.click("Apply to the draft")
    planner.sees("cause no conflict and suffer none")


def approve_and_conclude(planner: Planner, folder: Path) -> None:
    planner.click("Submit")
    planner.click("Decide")
    planner.click("Approve and issue")
    pdf = planner.download("Download the PDF", folder / "conclusion.pdf")
    first_page = ["pdftoppm", "-png", "-r", "80", "-singlefile", str(pdf)]
    save("conclusion", subprocess.run(first_page, check=True, capture_output=True).stdout)

    planner.open("/verify/")
    planner.page.set_input_files("[name=file]", pdf)
    planner.click("Verify")
    planner.sees("This file is exactly the one issued")
    photograph(planner, "verify")


def import_a_table(planner: Planner, folder: Path) -> None:
    table = folder / "radios.csv"
    table.write_text(TABLE, encoding="utf-8")
    planner.open("/sites/")
    planner.click("Import a table")
    planner.page.set_input_files("[name=tables]", table)
    planner.click("Next")
    planner.sees("Transmitters: 1. Receivers: 1.")
    photograph(planner, "import", 900)


def main() -> None:
    chromium = shutil.which("chromium")
    if not chromium or not shutil.which("pdftoppm"):
        sys.exit("The pictures need Chromium and Poppler: apt-get install chromium poppler-utils")
    # `Instance` is made for tests, and removes this setting from its own environment.
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "emcsite.settings")
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder = Path(temporary)
        with Instance(folder) as instance:
            instance.serve()
            browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
            page = browser.new_page(locale="en", viewport={"width": WIDTH_PX, "height": 400})
            planner = Planner(page, instance)
            create_administrator(planner)
            assess_the_roof(planner)
            cure_the_conflict(planner)
            import_a_table(planner, folder)
            planner.open("/applications/1/")
            approve_and_conclude(planner, folder)
            browser.close()


if __name__ == "__main__":
    main()
