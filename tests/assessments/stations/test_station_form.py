import pytest

from sites.exporting.site_file import export_site
from sites.models import Antenna, Station
from tests.support.forms import as_posted

SIMPLEX = {
    "name": "Taxi",
    "owner": "Cabs",
    "channel-0-transmit_mhz": "150,2",
    "antenna-h_m": "20",
    "antenna-gain_dbi": "3 dBd",
    "antenna-feeder_loss_db": "1.5",
    "transmitter-power_dbw": "10 W",
    "transmitter-emission": "11K0F3E",
    "receiver-sensitivity_dbw": "0.3 µV",
}


def untouched(browser, address):
    form, data = browser.get(address).context["form"], {}
    mounts = (form.mount, form.second_mount)
    parts = [form.main, *form.channels, *(e.form for e in form.equipment.values())]
    for part in (*parts, *(m.choice for m in mounts), *(m.form for m in mounts)):
        data |= {part.add_prefix(name): value for name, value in as_posted(part).items()}
    return data


def errors_of(response):
    forms = response.context["form"].forms
    return {form.add_prefix(name): list(e) for form in forms for name, e in form.errors.items()}


@pytest.fixture
def browser(browser_of):
    return browser_of("planner")


@pytest.fixture
def save(browser):
    def saved(address, typed):
        response = browser.post(address, untouched(browser, address) | typed)
        assert response.status_code == 302, errors_of(response)
        assert browser.get(response.url).status_code == 200
        return Station.with_proposed.last()

    return saved


def test_one_form_makes_a_simplex_station(browser, save, site):
    station = save(f"/sites/{site.pk}/stations/new/", SIMPLEX)
    document = export_site(site)
    assert document["antennas"] == [
        {"id": "Taxi", "h_m": 20, "gain_dbi": 5.15, "unknown": ["x_m", "y_m"]}
    ]
    shared = {"antenna": "Taxi", "frequency_mhz": 150.2, "feeder_loss_db": 1.5, "owner": "Cabs"}
    shared |= {"emission": "11K0F3E", "simplex_group": f"Taxi ({station.pk})"}
    assert document["transmitters"] == [{"id": "Taxi TX", "power_dbw": 10, **shared}]
    assert document["receivers"] == [{"id": "Taxi RX", "sensitivity_uv": 0.3, **shared}]
    assert "Taxi RX" in browser.get(station.get_absolute_url()).text

    assert save(f"/stations/{station.pk}/edit/", {}).version == station.version
    save(f"/stations/{station.pk}/edit/", {"channel-0-transmit_mhz": "151"})
    assert [radio.frequency_mhz for radio in station.radios] == [151, 151]


@pytest.mark.slow
def test_a_change_goes_to_every_channel_and_their_differences_stay(api, save, site):
    second = {"channel-1-transmit_mhz": "152", "channel-1-receive_mhz": "147"}
    duplex = {"mode": "duplex", "channel-0-receive_mhz": "145", "second-use": "new"}
    station = save(f"/sites/{site.pk}/stations/new/", SIMPLEX | duplex | second)
    assert [radio.antenna.name for radio in station.radios] == ["Taxi"] * 2 + ["Taxi 2"] * 2
    notch = {"kind": "notch", "reject_mhz": 145, "bandwidth_mhz": 0.2, "rejection_db": 25}
    apart = {"power_dbw": 7, "filters": [notch]}
    api.patch(f"/api/v1/assignments/{station.transmitters[1].pk}/", apart)

    address = f"/stations/{station.pk}/edit/"
    typed = {"transmitter-band_pass_bandwidth_mhz": "3 MHz", "transmitter-emission": "16K0F3E"}
    save(address, typed | {"transmitter-band_pass_rejection_db": "40"})
    band_pass = {"kind": "band_pass", "bandwidth_mhz": 3, "rejection_db": 40}
    assert [(r.emission, r.power_dbw, r.filters) for r in station.transmitters] == [
        ("16K0F3E", 10, [band_pass]),
        ("16K0F3E", 7, [notch, band_pass]),
    ]
    save(address, {"channel-0-transmit_mhz": "", "channel-0-receive_mhz": ""})
    assert [(r.frequency_mhz, r.power_dbw) for r in station.radios] == [(152, 7), (147, None)]
    save(address, {"mode": "receive_only"})
    assert [(r.kind, r.antenna.name) for r in station.radios] == [("receiver", "Taxi 2")]


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"channel-0-transmit_mhz": ""}, "channel-0-transmit_mhz"),
        ({"channel-0-transmit_mhz": "-5"}, "channel-0-transmit_mhz"),
        ({"mode": "repeater"}, "channel-0-receive_mhz"),
        ({"mode": "repeater", "channel-0-receive_mhz": "150.2"}, "channel-0-receive_mhz"),
        ({"antenna-h_m": "-2"}, "antenna-h_m"),
        ({"antenna-feeder_loss_db": "-2"}, "antenna-feeder_loss_db"),
        ({"antenna-use": "77"}, "antenna-use"),
        ({"transmitter-emission": "loud"}, "transmitter-emission"),
        ({"receiver-band_pass_bandwidth_mhz": "1 MHz"}, "receiver-band_pass_rejection_db"),
        ({"receiver-selectivities": "Nobody 70"}, "receiver-__all__"),
        ({"mode": "other"}, "mode"),
    ],
)
def test_a_fault_shows_at_its_field_and_nothing_is_saved(browser, site, typed, field):
    address = f"/sites/{site.pk}/stations/new/"
    response = browser.post(address, untouched(browser, address) | SIMPLEX | typed)
    assert field in errors_of(response)
    assert not Station.with_proposed.exists()
    assert not Antenna.with_proposed.exists()


def test_a_new_radio_keeps_the_values_that_no_other_channel_shares(save, site):
    typed = {"transmitter-spurs": "300.4 MHz 70", "receiver-selectivities": "Taxi TX 72"}
    station = save(f"/sites/{site.pk}/stations/new/", SIMPLEX | typed)
    assert station.transmitters[0].spurs == [{"frequency_mhz": 300.4, "attenuation_db": 70}]
    assert station.receivers[0].selectivity_db_by_transmitter == {"Taxi TX": 72}


def test_a_form_does_not_overwrite_a_radio_changed_meanwhile(api, browser, save, site):
    station = save(f"/sites/{site.pk}/stations/new/", SIMPLEX)
    opened = untouched(browser, address := f"/stations/{station.pk}/edit/")
    api.patch(f"/api/v1/assignments/{station.transmitters[0].pk}/", {"power_dbw": 7})
    assert "meanwhile" in browser.post(address, opened).text
    assert station.transmitters[0].power_dbw == 7


@pytest.mark.slow
def test_a_copy_in_an_application_keeps_the_marks_and_leaves_the_site(browser, save, site, draft):
    offered = {
        "receiver-offered": '{"if_mhz": "21.4 MHz", "selectivity_db": "60 dB"}',
        "receiver-if_mhz": "21.4 MHz",
        "receiver-selectivity_db": "60 dB",
    }
    original = save(f"/sites/{site.pk}/stations/new/", SIMPLEX | offered)
    before = export_site(site)
    typed = {"antenna-h_m": "12", "receiver-if_mhz": "45", "channel-0-transmit_mhz": "155"}
    copy = save(f"/stations/{original.pk}/copy/?application={draft.pk}", typed)
    assert [(a.name, a.h_m, a.gain_dbi) for a in draft.new_antennas] == [("Taxi 2", 12, 5.15)]
    (receiver,) = copy.receivers
    assert (receiver.name, receiver.if_mhz, receiver.assumed) == (
        "Taxi 2 RX",
        45,
        ["selectivity_db"],
    )
    assert (receiver.feeder_loss_db, receiver.simplex_group) == (1.5, f"Taxi 2 ({copy.pk})")

    address = f"/proposed-antennas/{copy.antennas[0].pk}/edit/"
    browser.post(address, as_posted(browser.get(address).context["form"]) | {"h_m": "14"})
    assert [antenna.h_m for antenna in draft.new_antennas] == [14]
    browser.post(f"/stations/{copy.pk}/channel/", {"transmit_mhz": "156"})
    assert [radio.frequency_mhz for radio in copy.receivers] == [155, 156]
    save(f"/stations/{copy.pk}/edit/", {"antenna-use": original.antennas[0].pk})
    assert not draft.new_antennas
    browser.post(f"/stations/{copy.pk}/delete/")
    assert not draft.proposals.exists()
    assert export_site(site) == before
