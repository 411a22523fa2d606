"""Real extracts, against values taken from the raw files by other means."""

import csv
import json
import math
from collections import Counter
from contextlib import suppress

import openpyxl
import pytest

from compute import InputError, parse_site
from emcsite.cli import main
from sites.importing import convert, merge, read
from tests.support.builders import result_of, shared_path
from tests.support.tables import by_id, damaged, imported


def files(pattern):
    paths = sorted(shared_path("real/registries").glob(pattern))
    return [(path.name, path.read_bytes()) for path in paths]


def radios(pattern):
    """Every radio of every site: its kind, its record, its antenna and the site's name."""
    source = files(pattern)
    for name in [site["name"] for site in read(source)["sites"]] or [None]:
        site = imported(source, site=name)
        for kind in ("transmitters", "receivers"):
            for radio in site[kind]:
                yield kind[0].upper(), radio, by_id(site, "antennas")[radio["antenna"]], name


def dict_rows(pattern, skip=0):
    return list(csv.DictReader(files(pattern)[0][1].decode().splitlines()[skip:]))


def watts(radio):
    return round(10 ** (radio["power_dbw"] / 10), 6) if "power_dbw" in radio else None


@pytest.mark.parametrize("name", ["narrandera_9892", "stockrington"])
def test_acma_site_sheets(name):
    def figure(cell):
        return None if cell is None else float(str(cell).split()[0].rstrip("°"))

    path = f"au_acma_sites/{name}.xlsx"
    header, *rows = openpyxl.load_workbook(shared_path(f"real/registries/{path}")).active.values
    expected = Counter(
        (
            (row["Type"][0], row["Device ID"], row["Client"].strip()),
            round(figure(cells[5]) * (1000 if "GHz" in str(cells[5]) else 1), 6),
            (figure(row["Power"]) or None, figure(row["Height"]) or None),
            (figure(row["Azimuth"]), figure(row["Tilt"])),
            row["Polarisation"].split()[-1].lower(),
        )
        for cells in rows
        if (row := dict(zip(header, cells, strict=True)))
    )
    assert expected == Counter(
        (
            (kind, radio["id"].removesuffix(" (2)"), radio["owner"]),
            round(radio["frequency_mhz"], 6),
            (watts(radio), antenna.get("h_m")),
            (antenna.get("azimuth_deg"), antenna.get("elevation_deg")),
            antenna.get("polarization", "mixed"),
        )
        for kind, radio, antenna, _ in radios(path)
    )


@pytest.mark.slow
def test_narrandera_is_incomplete_until_its_gaps_are_assumed():
    source = files("au_acma_sites/narrandera_9892.xlsx")
    plain, assumed = imported(source), imported(source, assume=True)
    assert (len(plain["transmitters"]), len(plain["receivers"])) == (56, 56)
    assert merge(assumed, plain) == assumed
    for method in ("gost", "course"):
        verdicts = [
            {receiver["verdict"] for receiver in result_of(site, method, max_order=3)["receivers"]}
            for site in (plain, assumed)
        ]
        assert verdicts[0] == {"incomplete"}
        assert "incomplete" not in verdicts[1]


@pytest.mark.parametrize(
    "pattern",
    [
        *("au_acma_sites/narr*", "au_acma_raw_sample/*", "us_fcc_uls_mw_mon/*"),
        *("us_amateur/wwara*", "us_amateur/chirp*", "nz*/*.json"),
    ],
)
def test_every_registry_leaves_the_filters_unknown(pattern):
    source = files(pattern)
    source = source[:1] if pattern.startswith("nz") else source
    name = next((site["name"] for site in read(source)["sites"]), None)
    site = imported(source, site=name)
    marked = {"filters" in r["unknown"] for r in site["transmitters"] + site["receivers"]}
    assert marked == {True}


def test_acma_raw_tables():
    gains = {row["ANTENNA_ID"]: float(row["GAIN"]) for row in dict_rows("*raw*/antenna.csv")}
    assert Counter(
        (
            *(site, radio["frequency_mhz"], radio["emission"]),
            *(watts(radio), radio["feeder_loss_db"], antenna["h_m"]),
            antenna["gain_dbi"],
        )
        for _, radio, antenna, site in radios("au_acma_raw_sample/*")
    ) == Counter(
        (
            *(row["SITE_ID"], int(row["FREQUENCY"]) / 1e6, row["EMISSION"]),
            *(float(row[key]) for key in ("TRANSMITTER_POWER", "FEEDER_LOSS", "HEIGHT")),
            gains[row["ANTENNA_ID"]],
        )
        for row in dict_rows("*raw*/device_details.csv")
    )
    with pytest.raises(InputError, match="add device_details"):
        read(files("*raw*/antenna.csv"))


@pytest.mark.slow
@pytest.mark.parametrize("day", ["mon", "tue"])
def test_fcc_microwave_files(day):
    folder = f"us_fcc_uls_mw_{day}/*"
    raw = {
        name[:2]: [line.split("|") for line in content.decode().splitlines()]
        for name, content in files(folder)
    }
    antennas = {(an[1], an[7], an[6]): an for an in raw["AN"]}
    eirps = {}
    for fr in raw["FR"]:
        eirps.setdefault((fr[1], fr[6], fr[7], float(fr[10])), []).append(float(fr[20]))
    expected = Counter()
    for (*sender, frequency_mhz), eirps_dbm in eirps.items():
        an = antennas[tuple(sender)]
        power_dbw = round(max(eirps_dbm) - 30 - float(an[17]), 3)
        expected["T", frequency_mhz, float(an[11]), float(an[17]), power_dbw] += 1
        for pa in (pa for pa in raw["PA"] if [pa[1], pa[7], pa[8]] == sender):
            far = antennas[pa[1], pa[9], pa[10]]
            for height, gain in ((far[11], far[17]), (far[20], far[21])):
                if height:
                    expected["R", frequency_mhz, float(height) or None, float(gain), None] += 1
    found = list(radios(folder))
    assert expected == Counter(
        (kind, radio["frequency_mhz"], a.get("h_m"), a["gain_dbi"], radio.get("power_dbw"))
        for kind, radio, a, _ in found
    )
    assert {radio["emission"] for _, radio, _, _ in found} <= {em[9] for em in raw["EM"]}
    with pytest.raises(InputError, match=r"add PA\.dat"):
        read(files(folder)[:-1])


def test_fcc_receiving_dishes_face_their_senders():
    site = imported(files("us_fcc_uls_mw_mon/*"), site="el centro")
    assert site["location"]["latitude_deg"] == pytest.approx(32 + 47 / 60 + 45.1 / 3600, abs=1e-3)
    # Holtville is 3 km south and 20 km east of El Centro, whose dish looks along 98°.
    holtville = imported(files("us_fcc_uls_mw_mon/*"), site="holtville")
    assert all(math.isclose(a["azimuth_deg"], 278, abs_tol=0.5) for a in holtville["antennas"])


@pytest.mark.parametrize("name", ["nz_rsm/skytower.json", "nz_rsm/kaukau.json"])
def test_new_zealand_licences(name):
    items = json.loads(files(name)[0][1])["items"]
    site = imported(files(name))
    assert [(r["frequency_mhz"], r.get("owner")) for r in site["transmitters"]] == [
        (item["frequency"], item["licensee"] or None) for item in items
    ]
    assert list(site["location"].values()) == list(map(float, items[0]["gridReference"].split()))
    with_receiver = imported([*files(name), ("mine.csv", b"ID,Rx MHz\nR,150")])
    assert len(parse_site(with_receiver).transmitters) == len(items)


def test_wwara_repeaters():
    found = list(radios("us_amateur/wwara*"))
    assert {(kind, r["id"], r["frequency_mhz"], site) for kind, r, _, site in found} == {
        (kind, row["FC_RECORD_ID"].strip(), float(row[column]), row["CITY"])
        for row in dict_rows("us_amateur/wwara*", skip=1)
        for kind, column in (("T", "OUTPUT_FREQ"), ("R", "INPUT_FREQ"))
    }
    assert not any("x_m" in antenna for _, _, antenna, _ in found)


def test_chirp_repeaters():
    expected = Counter()
    for row in dict_rows("us_amateur/chirp*"):
        output_mhz, shift_mhz = float(row["Frequency"]), float(row["Duplex"] + row["Offset"])
        expected.update([("T", output_mhz), ("R", round(output_mhz + shift_mhz, 6))])
    found = radios("us_amateur/chirp*")
    assert Counter((kind, radio["frequency_mhz"]) for kind, radio, _, _ in found) == expected


def test_the_fcc_layout_is_no_table_of_radios():
    assert convert(files("*.txt"))["questions"][-1]["text"] == "which column gives the frequency?"


def test_every_real_designator_is_read_or_refused_with_a_reason():
    text = shared_path("real/emission_designators.csv").read_text()
    designators = [row["designator"] for row in csv.DictReader(text.splitlines())] + ["16К0F3Е"]
    found = convert("Tx MHz\tEmission\n" + "".join(f"150\t{name}\n" for name in designators))
    refused = {designators[error["row"] - 2]: error["text"] for error in found["errors"]}
    assert refused.keys() == {"00M0F7W", "7K60F1W 7K60F1D 7K60F1E"}
    assert "bandwidth of zero" in refused["00M0F7W"]


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["*raw*/*", "*tue/*", "*/kaukau*", "*/wwara*", "*/chirp*"])
def test_damaged_extracts_give_a_site_or_causes(pattern):
    source = files(pattern)
    site = read(source)["sites"][0]["name"]
    for index, (name, content) in enumerate(source):
        for copy in damaged(content, seed=5, count=25 // len(source)):
            with suppress(InputError):
                changed = [*source[:index], (name, copy), *source[index + 1 :]]
                found = convert(changed, site=site, assume=True)
                assert bool(found["document"]) != bool(found["errors"] or found["questions"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "site"),
    [("*mon/*", "El Centro"), ("*/wwara*", "Baldi"), ("*/stock*", None)],
)
@pytest.mark.parametrize("method", ["gost", "course"])
def test_an_extract_is_never_compatible_for_lack_of_data(pattern, site, method):
    document = imported(files(pattern), site=site)
    assert result_of(document, method, max_order=3)["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("pattern", "site", "cause"),
    [("*tue/*", "HEL", "no transmitters"), ("*/kaukau*", "Kaukau", "no receivers")],
)
def test_the_command_writes_no_site_of_one_kind_of_radio(pattern, site, cause, tmp_path, capsys):
    paths = map(str, shared_path("real/registries").glob(pattern))
    assert main(["import", *paths, "--site", site, "-o", str(tmp_path / "site.json")]) == 2
    assert cause in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
