from tests.support.builders import shared_path
from tests.support.pdf.poppler import is_validly_signed, text_of


def test_a_real_site_goes_from_upload_to_a_signed_pdf(planner, tmp_path):
    planner.inspect("home")
    planner.page.set_input_files("[name=site_file]", shared_path("cases/narrandera/site.json"))
    planner.click("Assess")
    planner.sees("The site is not compatible")
    planner.inspect("result-real")
    planner.click("Conclusion (PDF)")
    planner.inspect("conclusion-form")
    planner.click("Issue and sign")
    pdf = planner.download("Download the PDF", tmp_path / "conclusion.pdf")
    planner.inspect("conclusion")
    assert is_validly_signed(pdf)
    assert "self-signed" in text_of(pdf)

    link = planner.page.locator("a[href*='/verify/']").last.get_attribute("href")
    planner.page.context.clear_cookies()
    planner.open(link)
    planner.page.set_input_files("[name=file]", pdf)
    planner.click("Verify")
    planner.sees("This file is exactly the one issued")
    planner.inspect("verify")


def test_the_courses_example_leads_to_its_tables_and_budget(planner):
    planner.fill(example="The course's worked example (variant 31)")
    planner.page.get_by_label("Ukrainian course methodology").check()
    planner.click("Assess")
    planner.sees("2×Tx1 − Tx2 = 148.500 MHz")
    planner.inspect("result-course")
    planner.page.locator("#receivers a").click()
    planner.sees("−31.28")
    planner.inspect("receiver-course")
    planner.page.locator("svg a[href*=coefficient]").first.click()
    planner.sees("Preselector attenuation")
    planner.inspect("budget-product")


def test_from_an_empty_instance_to_an_approved_application(planner):
    planner.click("Equipment")
    planner.inspect("cards")
    planner.page.get_by_text("New card").click()
    planner.click("Transmitter")
    planner.fill(name="Base 25", emission="11K0F3E", power_dbw="25")
    planner.fill(spurious_attenuation_db="80", out_of_band_attenuation_db="70 dB")
    planner.page.get_by_text("Curves and rarer values").click()
    for row, width in enumerate(["11 kHz", "15,4 кГц", "33 kHz"]):
        planner.page.locator("[name=mask_width]").nth(row).fill(width)
    planner.page.locator("[name=mask_down]").nth(2).fill("-60")
    planner.click("Save")
    planner.sees("needs a unit")
    planner.inspect("card-form")
    planner.fill(power_dbw="25 W")
    planner.click("Save")
    planner.sees("13.979 dBW (25 W)")
    planner.inspect("card")

    planner.click("Sites")
    planner.click("New site")
    planner.fill(name="Water tower", latitude_deg="50°27′00″N", longitude_deg="30,52")
    planner.inspect("site-form")
    planner.click("Save")
    for name, east, height in (("Upper", "0", "42"), ("Lower", "3", "30 m")):
        planner.click("+ Antenna")
        planner.fill(name=name, card="Omnidirectional collinear (typical)")
        planner.fill(x_m=east, y_m="0", h_m=height)
        planner.inspect("antenna-form")
        planner.click("Save")
    planner.click("+ Receiver")
    planner.fill(name="Dispatch", card="Analogue land mobile (typical)", antenna="Upper")
    planner.fill(frequency_mhz="150.2", sensitivity_dbw="0,35 мкВ")
    planner.inspect("receiver-form")
    planner.click("Save")
    planner.inspect("site")

    planner.click("New application")
    planner.fill(title="Courier base")
    planner.page.get_by_label("Ukrainian course methodology").check()
    planner.inspect("application-form")
    planner.click("Save")
    planner.click("+ Transmitter")
    planner.fill(name="Courier", card="Base 25", antenna="Lower", frequency_mhz="150212.5 kHz")
    planner.click("Save")
    planner.click("Assess")
    planner.sees("Main and adjacent channels")
    planner.sees("Main channel")
    planner.inspect("application-failing")

    planner.click("Change")
    planner.fill(frequency_mhz="163.5")
    planner.click("Save")
    planner.sees("has changed since the assessment")
    planner.click("Submit")
    planner.page.locator(".headline.compatible").nth(1).wait_for()
    planner.click("Decide")
    planner.page.get_by_label("Approve").check()
    planner.click("Decide")
    planner.sees("Approved")
    planner.click("Open the result")
    planner.click("Compare")
    planner.inspect("compare")
    planner.click("Assignments")
    planner.sees("163.500")
    planner.inspect("assignments")
    planner.open("/changes/")
    planner.inspect("changes")


def test_the_example_roof_explains_its_conflict(planner):
    planner.click("Try it on the example roof")
    planner.click("Assess")
    planner.sees("2×Paging TX − Utility TX = 163.850 MHz")
    planner.click("Open the result")
    planner.inspect("result")
    planner.page.get_by_role("link", name="Paging TX → Ambulance RX").focus()
    planner.page.keyboard.press("Enter")
    planner.sees("Dynamic range for blocking")
    planner.inspect("budget-pair")
    planner.click("Ambulance RX")
    planner.inspect("receiver")
    planner.open("/assessments/1/findings/")
    planner.inspect("findings")
    planner.open("/sites/1/")
    planner.inspect("site-roof")
    planner.click("GSM panel", index=2)
    planner.inspect("antenna")


def test_the_roofs_failing_application_becomes_a_positive_conclusion_by_the_search(
    planner, tmp_path
):
    planner.click("Try it on the example roof")
    planner.click("Assess")
    planner.sees("cause or suffer conflicts")
    planner.click("Remedies")
    planner.click("Find")
    planner.sees("Receivers cured")
    planner.inspect("remedies")
    planner.open("/applications/1/")
    planner.click("Frequency search")
    planner.inspect("search-form")
    planner.click("Find")
    planner.sees("Clear channels")
    planner.inspect("search")
    planner.click("Apply to the draft")
    planner.sees("cause no conflict and suffer none")
    planner.click("Submit")
    planner.click("Desk")
    planner.inspect("desk")
    planner.click("Decide")
    planner.sees("Reservations and conditions")
    planner.inspect("review")
    planner.click("Approve and issue")
    pdf = planner.download("Download the PDF", tmp_path / "conclusion.pdf")
    planner.inspect("application-concluded")
    assert is_validly_signed(pdf)
    assert "Outcome Positive Computed verdict" in text_of(pdf)


def test_a_registry_sheet_goes_from_upload_to_an_assessment(planner):
    planner.click("Sites")
    planner.click("Import a table")
    sheet = shared_path("real/registries/au_acma_sites/narrandera_9892.xlsx")
    planner.page.set_input_files("[name=tables]", sheet)
    planner.click("Next")
    planner.sees("Transmitters: 56. Receivers: 56.")
    planner.inspect("import")
    planner.page.get_by_label("Fill the gaps").check()
    planner.click("Import")
    planner.click("Assumed and missing values")
    planner.inspect("gaps")
    planner.open("/sites/1/assess/")
    planner.click("Assess")
    planner.sees("of 56")
    planner.sees("Assumed, not real data")


def test_a_table_dropped_on_the_desk_starts_a_site(planner):
    dropped = planner.page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "Hill.csv"));
            return transfer;
        }""",
        "Name,Kind,Frequency MHz,Power W\nBase,transmitter,150,25\n",
    )
    planner.page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    planner.page.keyboard.press("Enter")
    planner.sees("Ready to import")
    planner.click("Import")
    planner.sees("150.000")


def test_the_other_pages_fit_a_phone_and_ask_nothing_of_other_hosts(planner):
    planner.open("/separation/")
    analogue = "Analogue land mobile (typical)"
    planner.fill(transmitter_card=analogue, receiver_card=analogue, frequency_mhz="152")
    planner.inspect("separation-form")
    planner.click("Find")
    planner.sees("Co-channel coordination distance")
    planner.inspect("separation")
    for path in (
        "users",
        "account/tokens",
        "webhooks",
        "conclusions/issuer",
        "equipment/new/filter",
    ):
        planner.open(f"/{path}/")
        planner.inspect(path.replace("/", "-"))
    planner.open("/api/docs/")
    planner.sees("assessments")
    planner.inspect("api-docs")
