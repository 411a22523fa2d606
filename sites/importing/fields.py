"""The fields of a table of assignments."""

from dataclasses import replace

from compute.messages import gettext_noop as _
from core.quantities import LOSS_DB_PER_100M
from core.tables import cells
from core.tables import fields as shared
from core.tables.fields import Companions, Field, Fields
from equipment.importing.columns import COLUMNS, named, of_cards
from equipment.importing.levels import LEVEL_FIELDS

_KIND = cells.choice(
    transmitter=r"t|tx|radio tx",
    receiver=r"r|rx|rcv|radio rx",
    repeater=r"ретрансл.*",
    transceiver=r"both|rx tx|rxtx|txrx|t/r|simplex",
    antenna=r"antenna",
    site=r"site",
)
_OPERATION = cells.choice(
    simplex=r"sx|tdd|(two|single|one).frequency simplex|(\w+частотн\w+ )?симплекс\w*\.?",
    duplex=r"dx|fdd|full.duplex|repeater|дуплекс\w*\.?|ретрансл.*",
    half_duplex=r"(half|semi).?duplex|(напів|пів|полу)дуплекс\w*\.?",
    transmitter=r"t|tx|(tx|transmit).only|(лише|тільки|только) передача",
    receiver=r"r|rx|(rx|receive).only|(лише|тільки|только) при[йеё]о?м",
    transceiver=r"both|rx tx|rxtx|txrx",
)
_STATUS = cells.choice(
    existing=r"current|active|granted|in use|діюч.*|чинн.*|існу.*|действ.*|существ.*",
    planned=r"new|proposed|pending|(за)?план.*|нов.*|про[еє]кт.*",
)
FREQUENCY_KEYS = {"frequency_mhz", "tx_frequency_mhz", "rx_frequency_mhz"}
FREQUENCY_COLUMNS = {*FREQUENCY_KEYS, "tx_rx_frequency_mhz", "rx_tx_frequency_mhz"}
# What tells one antenna from another.
OF_A_MOUNTING = (
    *("antenna", "antenna_model", "x_m", "y_m", "h_m", "gain_dbi", "polarization"),
    *("azimuth_deg", "elevation_deg", "downtilt_deg", "beamwidth_h_deg"),
)
_OF_A_FEEDER = ("feeder_loss_db", "feeder_length_m", "feeder_loss_db_per_100m")
_TWO_SIDED = {*OF_A_MOUNTING, *_OF_A_FEEDER, "emission", "necessary_bandwidth_mhz"}
_PLURAL = {*_TWO_SIDED, "power_dbw", "erp_dbw", "eirp_dbw"}
_PAIR = ("tx_frequency_mhz", "rx_frequency_mhz")


def _of_any_side(*keys: str) -> tuple[str, ...]:
    return tuple(f"{side}{key}" for key in keys for side in ("", "tx_", "rx_"))


_WITH_LOSS_PER_LENGTH = Companions(
    _of_any_side("feeder_loss_db", "feeder_loss_db_per_100m"),
    _("%(name)s is a length, not a loss: add the feeder's loss in dB, or its loss per 100 m"),
)
_WITH_LENGTH = Companions(
    _of_any_side("feeder_loss_db", "feeder_length_m"),
    _("%(name)s is a loss per length: add the feeder's length, or its whole loss in dB"),
)
_WITH_OFFSET = Companions(
    ("rx_offset_mhz", "rx_frequency_mhz"),
    _("%(name)s gives only the offset's sign: add its size, or the receive frequency"),
    is_asked=True,
)


def _in_a_station(field: Field) -> Field:
    is_plural = field.cell is cells.CARRIER or (field.key in _PLURAL and field.cell.takes_marks)
    return replace(field, has_sides=field.key in _TWO_SIDED, is_plural=is_plural)


# fmt: off
_FIELDS = (
    Field("kind", _("Transmitter or receiver"), _KIND, "rx tx, txrx, type, type radio, direction"),
    Field("id", _("Name of the radio"), cells.TEXT,
          "id, id radio, name radio, name, radio, class radio, callsign, callsign sign,"
          "transceiver, name type radio"),
    Field("site", _("Site"), cells.TEXT, "site, site name, site id, location"),
    COLUMNS["owner"],
    Field("status", _("Status"), _STATUS, "status"),
    COLUMNS["frequency_mhz"],
    Field("tx_frequency_mhz", _("Transmit frequency"), cells.CARRIER,
          "tx frequency, tx, output frequency, output +unit, transceiver output +unit,"
          "tx frequency radio, frequency emission, tx range +ranges, tx range frequency +ranges,"
          "tx bandwidth frequency +ranges", side="tx"),
    Field("rx_frequency_mhz", _("Receive frequency"), cells.CARRIER,
          "rx frequency, rx, input frequency, input +unit, transceiver input +unit,"
          "rx frequency radio, rx range +ranges, rx range frequency +ranges,"
          "rx bandwidth frequency +ranges", side="rx"),
    Field("tx_rx_frequency_mhz", _("Transmit / receive frequency"), cells.CARRIER,
          "tx rx frequency, tx rx", pair=_PAIR),
    Field("rx_tx_frequency_mhz", _("Receive / transmit frequency"), cells.CARRIER,
          "tx rx frequency, tx rx", pair=_PAIR[::-1]),
    Field("rx_offset_mhz", _("Offset: receive less transmit frequency"), cells.OFFSET,
          "offset, shift, duplex offset, duplex shift, duplex spacing, frequency offset,"
          "frequency shift, duplex frequency spacing, input offset, transceiver offset,"
          "transceiver shift, duplex +unit", side="rx"),
    Field("rx_below_mhz", _("Offset: receives this much lower"), cells.OFFSET, side="rx"),
    Field("offset_sign", _("Sign of the offset"), cells.SIGN,
          "duplex, shift, offset, offset direction, shift direction, offset sign",
          companions=_WITH_OFFSET),
    Field("operation", _("Simplex or duplex"), _OPERATION,
          "mode, duplex, simplex duplex, duplex mode, type, type mode, duplex type, mode radio"),
    *of_cards("transmitter"),
    Field("erp_dbw", _("Radiated power, ERP"), cells.ERP,
          "erp, erp power, effective radiated power, erp effective radiated power",
          side="tx"),
    Field("eirp_dbw", _("Radiated power, EIRP"), cells.EIRP,
          "eirp, eirp power, effective isotropic radiated power,"
          "eirp effective isotropic radiated power", side="tx"),
    COLUMNS["feeder_loss_db"],
    Field("feeder_length_m", _("Feeder length"), cells.number("feeder_length_m"),
          "feeder length, antenna feeder length, feeder +unit", companions=_WITH_LOSS_PER_LENGTH),
    Field("feeder_loss_db_per_100m", _("Feeder loss per length"),
          cells.measured(LOSS_DB_PER_100M, "dB/100m"),
          "feeder loss +unit, feeder +unit, loss +unit, specific feeder loss, specific loss",
          companions=_WITH_LENGTH),
    Field("antenna", _("Antenna"), cells.TEXT, "antenna id, antenna, antenna name"),
    Field("antenna_model", _("Antenna model"), cells.TEXT, "antenna model, antenna type"),
    *named("x_m", "y_m"),
    Field("latitude_deg", _("Latitude"), cells.coordinate("latitude"),
          "latitude, antenna latitude, site latitude"),
    Field("longitude_deg", _("Longitude"), cells.coordinate("longitude"),
          "longitude, antenna longitude, site longitude"),
    *named("h_m", "azimuth_deg", "elevation_deg"),
    Field("downtilt_deg", _("Downtilt"), cells.number("downtilt_deg"),
          "downtilt, antenna downtilt, downtilt angle, tilt +unit"),
    COLUMNS["ground_m"],
    *of_cards("antenna", "receiver"),
    *COLUMNS.values(),
    *LEVEL_FIELDS,
    Field("licence_number", _("Licence number"), cells.TEXT,
          "licence number, licence, licence id"),
    Field("valid_from", _("Valid from"), cells.DAY,
          "issued, issued date, licence issued, licence issued date, start date, effective date"),
    Field("valid_until", _("Valid until"), cells.DAY,
          "expiry, expiry date, licence expiry, licence expiry date, end date"),
    Field("external_id", _("External id"), cells.TEXT, "external id"),
    Field("assumed", _("Assumed values"), cells.NAMES),
    Field("unknown", _("Unknown values"), cells.NAMES),
    shared.DETAILS,
)
# fmt: on
ASSIGNMENT_FIELDS = Fields(*map(_in_a_station, _FIELDS))
