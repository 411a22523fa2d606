import json
from pathlib import Path

from tests.support.pdf.poppler import is_validly_signed, text_of

EXAMPLE = Path(__file__).parents[2] / "examples/sites/course-example.json"

# Whatever control the user has typed in or chosen from, each time, counted by the browser itself.
# A text of several lines is a value for each word.
REPORT_VALUES = """
const valuesIn = (control) =>
  control.tagName === "TEXTAREA" ? control.value.trim().split(/\\s+/).length : 1;
addEventListener("input", (event) => window.noteValues(valuesIn(event.target)), true);
"""


class Effort:
    """Every document that the browser loads, reloads included, and every value that it is given."""

    def __init__(self, planner):
        self.pages, self.values = [], []
        planner.page.expose_function("noteValues", self.values.append)
        planner.page.add_init_script(REPORT_VALUES)
        planner.page.on("domcontentloaded", lambda page: self.pages.append(page.url))


def by_radio(document):
    """Each radio with its antenna's values in place of its antenna's name."""
    antennas = {antenna["id"]: antenna | {"id": None} for antenna in document["antennas"]}
    radios = document["transmitters"] + document["receivers"]
    return [radio | {"antenna": antennas[radio["antenna"]]} for radio in radios]


def fill(planner, part, **values):
    planner.fill(**{f"{part}-{name}": value for name, value in values.items()})


def unfold(planner, part, title):
    planner.page.locator(f"section.{part} summary", has_text=title).click()


def test_the_courses_example_takes_at_most_15_pages_and_70_values(planner, tmp_path):
    effort = Effort(planner)
    planner.open("/")
    planner.click("Sites")
    planner.click("New site")
    planner.fill(name="Variant 31")
    planner.click("Save")
    planner.click("+ Station")
    for name, frequency, emission, power, attenuation, east, north, gain in (
        ("Tx1", "151.3", "120KF3E", "19.2 dBW", "70", "10", "0", "8"),
        ("Tx2", "154.1", "143KF3E", "21.3 dBW", "75", "0", "12", "7"),
    ):
        planner.fill(name=name, status="Planned")
        planner.page.get_by_label("Transmits only").check()
        fill(planner, "channel-0", transmit_mhz=frequency)
        fill(planner, "antenna", x_m=east, y_m=north, h_m="10", gain_dbi=gain)
        fill(planner, "transmitter", power_dbw=power, emission=emission)
        fill(planner, "transmitter", out_of_band_attenuation_db=attenuation)
        planner.click("Save and add another")
        planner.sees(f"“{name}” is saved")
    planner.fill(name="Rx")
    planner.page.get_by_label("Receives only").check()
    fill(planner, "channel-0", receive_mhz="148.8")
    fill(planner, "antenna", x_m="0", y_m="0", h_m="10", gain_dbi="9")
    fill(planner, "receiver", sensitivity_dbw="2.5 µV", necessary_bandwidth_mhz="160 kHz")
    fill(planner, "receiver", protection_ratio_db="10", if_mhz="10.7")
    fill(planner, "receiver", lo_side="Below the tuned frequency")
    unfold(planner, "receiver", "Wanted signal")
    fill(planner, "receiver", wanted_power_dbw="16 dBW", wanted_gain_dbi="10")
    fill(planner, "receiver", wanted_distance_km="8")
    unfold(planner, "receiver", "rarer values")
    fill(planner, "receiver", selectivities="Tx1 72\nTx2 74")
    planner.inspect("station-receiver")
    planner.click("Save")
    planner.inspect("site-with-stations")

    planner.click("Assess the site")
    planner.page.get_by_label("Ukrainian course methodology").check()
    planner.click("Assess")
    planner.sees("−31.28")
    planner.click("Conclusion (PDF)")
    planner.click("Issue and sign")
    pdf = planner.download("Download the PDF", tmp_path / "conclusion.pdf")

    assert is_validly_signed(pdf)
    assert "−31.28" in text_of(pdf)
    print(f"{len(effort.pages)} pages, {sum(effort.values)} values")
    # The example's file has 30 figures and designators, so a lower count has missed some.
    assert 30 <= sum(effort.values) <= 70
    assert len(effort.pages) <= 15, effort.pages

    entered = planner.page.request.get(f"{planner.instance.url}/sites/1/site.json").json()
    assert by_radio(entered) == by_radio(json.loads(EXAMPLE.read_text()))


def test_a_repeater_is_applied_for_from_its_data_sheet(planner):
    planner.click("Try it on the example roof")
    planner.click("+ Station")
    planner.fill(name="Fire")
    planner.page.get_by_label("Repeater").check()
    fill(planner, "channel-0", transmit_mhz="453.1", receive_mhz="459.6")
    planner.page.locator("#add-channel").click()
    fill(planner, "channel-1", transmit_mhz="453.35", receive_mhz="459.85")
    fill(planner, "antenna", x_m="4", y_m="7", h_m="41", gain_dbi="3 dBd", port_isolation_db="80")
    fill(planner, "transmitter", power_dbw="25 W", emission="7K60FXW")
    fill(planner, "transmitter", spurious_attenuation_db="-36 dBm")
    fill(planner, "receiver", sensitivity_dbw="0.3 µV", spurious_range_db="≥ 75 dB")
    for part in ("transmitter", "receiver"):
        section = planner.page.locator(f"section.{part}")
        section.get_by_role("button", name="Offer typical values").click()
        section.get_by_text("Digital land mobile”").wait_for()
    fill(planner, "receiver", selectivity_db="65")
    planner.inspect("station-form")
    planner.click("Save")
    planner.sees("new antenna")
    planner.inspect("application-with-station")

    planner.click("Fire", role="link")
    planner.inspect("station")
    transmitter, receiver = planner.page.locator("details[open] .facts").all()
    for facts, label, is_assumed in (
        (transmitter, "Emission mask", True),
        (transmitter, "spurious emissions", False),
        (receiver, "IF response", True),
        (receiver, "Oscillator side", True),
        (receiver, "Receiver selectivity", False),
    ):
        value = facts.locator(f"dt:has-text('{label}') + dd").inner_text()
        assert ("assumed" in value) == is_assumed, label
    planner.open("/equipment/new/receiver/")
    planner.fill(name="R-1", tuning_range_mhz="146 - 174 MHz", sensitivity_dbw="0.3 µV")
    planner.page.get_by_role("button", name="Offer typical values").click()
    planner.sees("Analogue land mobile”")
    planner.inspect("card-from-sheet")
