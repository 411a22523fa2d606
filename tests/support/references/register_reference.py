"""Whether a conclusion's file and the register say the same, judged from the outside.

It reads only the attachment and the API's lists. A radio is known by its values and not by its
name, so a renaming changes nothing. Only the keys below are compared.
"""

import json
from collections import Counter

from assessments.conclusions.pdf.document import SITE_ATTACHMENT
from assessments.conclusions.signature import attachments

RADIO_KEYS = ("frequency_mhz", "power_dbw", "spurious_attenuation_db", "sensitivity_dbw")
ANTENNA_KEYS = ("x_m", "y_m", "h_m", "gain_dbi")


def values_of(kind, radio, antenna, place):
    return (
        kind,
        *(radio.get(key) for key in RADIO_KEYS),
        *(antenna.get(key) for key in ANTENNA_KEYS),
        place["latitude_deg"],
    )


def radios_in_file(pdf, is_of_application):
    """The radios that a conclusion permits. Its site must have no neighbours."""
    document = json.loads(attachments(pdf)[SITE_ATTACHMENT])
    antennas = {antenna["id"]: antenna for antenna in document["antennas"]}
    return Counter(
        values_of(kind, radio, antennas[radio["antenna"]], document["location"])
        for kind in ("transmitter", "receiver")
        for radio in document[f"{kind}s"]
        if radio.get("status") == "planned" or not is_of_application
        if not radio["id"].startswith("Reserved ")
    )


class Register:
    """As a member of staff reads it today. Each list of the API is an attribute, by id."""

    def __init__(self, read_list, cards, asked, today):
        self.read_list, self.cards, self.asked, self.today = read_list, cards, asked, str(today)

    def __getattr__(self, name):
        setattr(self, name, {record["id"]: record for record in self.read_list(name)})
        return getattr(self, name)

    def antenna_of(self, radio):
        """Only its station shows an antenna that is still proposed."""
        return self.antennas.get(radio["antenna"]) or self.stations[radio["station"]]["antennas"][0]

    def lacks(self, permitted, site, application):
        """Those of the permitted radios that it does not hold, nor would after an approval."""
        state = self.applications[application]["state"] if application else "approved"
        if self.sites[site]["is_archived"] or state not in ("submitted", "approved"):
            return permitted
        live = {pk: r for pk, r in self.assignments.items() if self.is_live(r, site)}
        held = list(live.values())
        if state == "submitted":
            for pk, proposal in self.proposals.items():
                if proposal["application"] != application:
                    continue
                if pk not in self.asked:
                    held.append(proposal)
                elif replaced := live.get(self.asked[pk]["replaces"]):
                    held.append(replaced | self.asked[pk])
        return permitted - Counter(self.values(radio, site) for radio in held)

    def is_live(self, radio, site):
        return radio["site"] == site and (radio["valid_until"] or self.today) >= self.today

    def values(self, radio, site):
        antenna = self.with_card(self.antenna_of(radio))
        return values_of(radio["kind"], self.with_card(radio), antenna, self.sites[site])

    def with_card(self, record):
        own = {key: value for key, value in record.items() if value is not None}
        return self.cards.get(record["card"], {}) | own
