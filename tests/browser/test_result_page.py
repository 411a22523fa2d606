"""Zooming the site's spectrum and trying a change, as a person does it."""

import pytest
from playwright.sync_api import expect

from tests.support.builders import ROOT


def span_of(page):
    view = page.locator("#spectrum .view")
    return tuple(float(view.get_attribute(f"data-{edge}")) for edge in ("low", "high"))


def span_after(page, act):
    drawn = page.locator("#spectrum .view").element_handle()
    act()
    page.wait_for_function("view => !view.isConnected", arg=drawn)
    return span_of(page)


def pinch(page, x, y):
    session = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 40), ("touchMove", 80), ("touchMove", 120)):
        fingers = [{"x": x + side * apart, "y": y} for side in (-1, 1)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_spectrum_zooms_and_a_what_if_becomes_a_proposal(planner):
    page = planner.page
    page.locator("input[type=file]").first.set_input_files(ROOT / "examples/sites/roof.json")
    planner.click("Assess", "button")
    planner.sees("First thing to try")
    expect(page.locator(".spectrum.fitted")).to_be_visible()
    view, whole = page.locator("#spectrum .view"), span_of(page)

    view.focus()
    low, high = span_after(page, lambda: page.keyboard.press("+"))
    assert whole[0] < low < high < whole[1]
    view.scroll_into_view_if_needed()
    box = view.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + 30

    def drag():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x - 100, y, steps=3)
        page.mouse.up()

    moved = span_after(page, drag)
    assert moved[0] > low
    assert moved[1] / moved[0] == pytest.approx(high / low)
    wheeled = span_after(page, lambda: page.mouse.wheel(0, -100))
    assert moved[0] < wheeled[0] < wheeled[1] < moved[1]
    pinched = span_after(page, lambda: pinch(page, x, y))
    assert pinched[1] / pinched[0] == pytest.approx((wheeled[1] / wheeled[0]) ** (1 / 3), rel=0.01)
    assert span_after(page, lambda: page.keyboard.press("0")) == whole

    # Choosing a radio fetches its values, which replace whatever is typed meanwhile.
    former = page.locator("#what-if form.values").element_handle()
    page.select_option("#what-if-radio", "transmitter:Paging TX")
    page.wait_for_function("form => !form.isConnected", arg=former)
    expect(page.locator("#what-if.htmx-settling, #what-if .htmx-added")).to_have_count(0)
    page.fill("#what-if-power_dbw", "1 mW")
    page.keyboard.press("Enter")
    planner.sees("Set the power of Paging TX to −30 dBW.")
    planner.inspect("what-if")
    planner.click("Make it a proposal")
    page.wait_for_url("**/applications/*/")
