"""Australia's Register of Radiocommunications Licences: site sheets, and the raw tables."""

from dataclasses import replace
from pathlib import PurePath

from compute.messages import InputError, Message
from core.tables.grid import Row
from core.tables.table import Table
from sites.importing.registries.rows import has_headers, named_rows

_SHEET = {
    "Device ID": ("id", ""),
    "Antenna": ("antenna_model", ""),
    "Client": ("owner", ""),
    "Type": ("kind", ""),
    "Freq (MHz)": ("frequency_mhz", "MHz"),
    "Frequency": ("frequency_mhz", ""),
    "Emission": ("emission", ""),
    "Emission Designator": ("emission", ""),
    "Power": ("power_dbw", ""),
    "Height": ("h_m", ""),
    "Polarisation": ("polarization", ""),
    "Azimuth": ("azimuth_deg", ""),
    "Tilt": ("elevation_deg", ""),
    "Licence": ("licence_number", ""),
    "Date Authorised": ("valid_from", ""),
}
_RAW = {
    "DEVICE": ("id", ""),
    "SITE": ("site", ""),
    "DEVICE_TYPE": ("kind", ""),
    "FREQUENCY": ("frequency_mhz", "Hz"),
    "EMISSION": ("emission", ""),
    "BANDWIDTH": ("necessary_bandwidth_mhz", "Hz"),
    "TRANSMITTER_POWER": ("power_dbw", ""),
    "EIRP": ("eirp_dbw", ""),
    "FEEDER_LOSS": ("feeder_loss_db", "dB"),
    "ANTENNA": ("antenna_model", ""),
    "HEIGHT": ("h_m", "m"),
    "AZIMUTH": ("azimuth_deg", "deg"),
    "TILT": ("elevation_deg", "deg"),
    "POLARISATION": ("polarization", ""),
    "GAIN": ("gain_dbi", "dBi"),
    "H_BEAMWIDTH": ("beamwidth_h_deg", "deg"),
    "V_BEAMWIDTH": ("beamwidth_v_deg", "deg"),
    "LATITUDE": ("latitude_deg", ""),
    "LONGITUDE": ("longitude_deg", ""),
    "LICENCE_NO": ("licence_number", ""),
    "DATE_OF_EFFECT": ("valid_from", ""),
    "DATE_OF_EXPIRY": ("valid_until", ""),
}
Lookup = dict[str, dict[str, str]]


def recognise(tables: list[Table]) -> list[Table]:
    """antenna.csv, site.csv and licence.csv are joined to device_details.csv."""
    antennas: Lookup = {}
    sites: Lookup = {}
    licences: Lookup = {}
    others = []
    for table in tables:
        if has_headers(table, "ANTENNA_ID", "GAIN", "FRONT_TO_BACK", "MODEL"):
            antennas |= {row["ANTENNA_ID"]: row for _, row in named_rows(table)}
        elif has_headers(table, "SITE_ID", "LATITUDE", "NAME", "SITE_PRECISION"):
            sites |= {row["SITE_ID"]: row for _, row in named_rows(table)}
        elif has_headers(table, "LICENCE_NO", "CLIENT_NO", "DATE_OF_EFFECT", "DATE_OF_EXPIRY"):
            licences |= {row["LICENCE_NO"]: row for _, row in named_rows(table)}
        else:
            others.append(table)
    if (antennas or sites or licences) and not any(map(_holds_devices, others)):
        raise InputError.of(Message("this ACMA table has no radios; add device_details.csv"))
    return [_raw(t, antennas, sites, licences) if _holds_devices(t) else _sheet(t) for t in others]


def site_name(table: Table) -> str:
    """A site sheet names its site in its file name alone."""
    return PurePath(table.file).stem if table.format == "acma_site" else ""


def _holds_devices(table: Table) -> bool:
    return has_headers(table, "SDD_ID", "FREQUENCY", "DEVICE_TYPE", "SITE_ID")


def _sheet(table: Table) -> Table:
    if has_headers(table, "Device ID", "Antenna", "Client", "Type", "Licence", "Date Authorised"):
        return replace(table, format="acma_site", ready=_SHEET, is_extensible=True)
    return table


def _raw(table: Table, antennas: Lookup, sites: Lookup, licences: Lookup) -> Table:
    rows = []
    for number, row in named_rows(table):
        antenna, site = antennas.get(row["ANTENNA_ID"], {}), sites.get(row["SITE_ID"], {})
        name = row["SITE_ID"] or "no site"
        row["SITE"] = f"{site['NAME']} ({name})" if site else name
        row["DEVICE"] = row["DEVICE_REGISTRATION_IDENTIFIER"] or row["EFL_ID"] or row["SDD_ID"]
        model = [antenna[key] for key in ("MANUFACTURER", "MODEL", "ANTENNA_TYPE") if antenna]
        row["ANTENNA"] = " ".join(model) or row["ANTENNA_ID"]
        for key in ("TRANSMITTER_POWER", "EIRP"):
            row[key] = row[key] and f"{row[key]} {row[f'{key}_UNIT']}".strip()
        row |= {key: site.get(key, "") for key in ("LATITUDE", "LONGITUDE")}
        row |= {key: antenna.get(key, "") for key in ("GAIN", "H_BEAMWIDTH", "V_BEAMWIDTH")}
        licence = licences.get(row["LICENCE_NO"], {})
        row["DATE_OF_EFFECT"] = licence.get("DATE_OF_EFFECT") or row["AUTHORISATION_DATE"]
        row["DATE_OF_EXPIRY"] = licence.get("DATE_OF_EXPIRY", "")
        # The register writes 0 for what it does not know.
        for key in ("GAIN", "H_BEAMWIDTH", "V_BEAMWIDTH", "BANDWIDTH"):
            row[key] = row[key] if row[key].strip("0.,") else ""
        rows.append(Row(number, [row[header] for header in _RAW]))
    return replace(table, headers=list(_RAW), rows=rows, format="acma_raw", ready=_RAW)
