"""What mounted antennas, assignments and proposed assignments share: a card, and overrides."""

from collections.abc import Sequence
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute.messages import quoted
from compute.sitefile.document import RecordEntry, list_of
from compute.sitefile.fields import MODEL_OF_KIND, ON_A_CARD
from compute.sitefile.relations import REQUIRED_UNLESS_UNKNOWN
from compute.sitefile.values import tidy_text
from equipment.models import Card
from equipment.models.technical import (
    VALUES_OF_KIND,
    TechnicalValues,
    columns_of,
    figure,
    given_values,
    inherited_values,
    with_columns,
)
from equipment.presenting.display import Fact, band_text, facts
from equipment.validation import (
    ColumnValues,
    refuse_unread_values,
    site_file_key,
    site_file_keys,
    validate_as,
)


class Equipped(TechnicalValues):
    """One antenna or radio. Its values are its own where given, else its card's."""

    kind: Any

    name = models.CharField(_("Name"), max_length=80)
    card = models.ForeignKey(
        Card, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Card")
    )

    class Meta:
        abstract = True

    @property
    def placement_columns(self) -> tuple[str, ...]:
        """The columns beside the technical values."""
        raise NotImplementedError

    @property
    def own_values(self) -> ColumnValues:
        return given_values(self, self.placement_columns + VALUES_OF_KIND[self.kind])

    @property
    def card_values(self) -> ColumnValues:
        return inherited_values(self.own_values, self.card.technical_values) if self.card else {}

    @property
    def technical_values(self) -> ColumnValues:
        return self.own_values | self.card_values

    @property
    def assumed_keys(self) -> list[str]:
        """Marked values, its own and those that come from its card."""
        marked = self.card.assumed_keys if self.card else set()
        inherited = marked.intersection(map(site_file_key, self.card_values)) if marked else ()
        return sorted({*self.assumed, *inherited})

    def marked_facts(self) -> list[Fact]:
        """Every value in force, with where it comes from."""
        assumed, of_card = self.assumed_keys, self.card_values

        def mark(name: str) -> str:
            if site_file_key(name) in assumed:
                return gettext("assumed")
            return gettext("from the card") if name in of_card else ""

        return [facts(self, [item], mark(item[0]))[0] for item in self.technical_values.items()]

    def site_file_entry(self) -> RecordEntry:
        values = self.technical_values
        marks = {
            "unknown": [
                key for key in REQUIRED_UNLESS_UNKNOWN[list_of(self.kind)] if key not in values
            ],
            "assumed": self.assumed_keys,
            "card": self.card and self.card.site_file_id,
            "external_id": self.external_id,
        }
        return {"id": self.name, **site_file_keys(values), **{k: v for k, v in marks.items() if v}}

    def clean(self) -> None:
        self.name = tidy_text(self.name)
        if self.card and self.card.kind != self.kind:
            raise ValidationError({"card": _("This card is for another kind of equipment.")})
        self.check_marks()
        validate_as(MODEL_OF_KIND[self.kind], self.site_file_entry())


PLACEMENT_OF_KIND = {
    "transmitter": columns_of("transmitter", "own"),
    "receiver": (*columns_of("receiver", "own"), "preselector_centre_mhz"),
}
RADIO_COLUMNS = tuple(
    dict.fromkeys(n for kind, own in PLACEMENT_OF_KIND.items() for n in own + VALUES_OF_KIND[kind])
)
_NAMING_COLUMNS = ("wanted", "selectivity_db_by_transmitter")


@with_columns(PLACEMENT_OF_KIND, *ON_A_CARD, "own")
class Radio(Equipped):
    """A transmitter or a receiver on a frequency and an antenna."""

    class Kind(models.TextChoices):
        TRANSMITTER = "transmitter", _("Transmitter")
        RECEIVER = "receiver", _("Receiver")

    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    antenna = models.ForeignKey(
        "sites.Antenna", models.PROTECT, related_name="+", verbose_name=_("Antenna")
    )
    station = models.ForeignKey(
        "sites.Station", models.SET_NULL, null=True, blank=True, verbose_name=_("Station")
    )
    frequency_mhz = models.FloatField(_("Frequency"), db_index=True)
    preselector_centre_mhz = figure(_("Preselector centre"), _("If empty, the tuned frequency."))
    filters_unknown = models.BooleanField(
        _("Its filters are unknown"),
        default=False,
        help_text=_(
            "The field estimate then allows for a band-pass and an isolator that are not listed. "
            "Clear this once the list is complete, even if it is empty."
        ),
    )
    simplex_group: str
    tuning_range_mhz: list[float] | None
    filters: list[RecordEntry] | None
    wanted: RecordEntry | None
    selectivity_db_by_transmitter: dict[str, float] | None

    # While it is being saved: the record from which it was copied, the columns that the user gave,
    # and those that followed a new frequency. `sites.actions.retuning` reads them.
    copied_from: "Radio | None" = None
    stated_columns: frozenset[str] = frozenset()
    followed_columns: frozenset[str] = frozenset()

    class Meta:
        abstract = True

    @property
    def placement_columns(self) -> tuple[str, ...]:
        return PLACEMENT_OF_KIND[self.kind]

    @property
    def named_transmitters(self) -> set[str]:
        correspondent = (self.wanted or {}).get("transmitter")
        return {*filter(None, [correspondent]), *(self.selectivity_db_by_transmitter or ())}

    def forget(self, transmitters: set[str]) -> None:
        """Drop what it says of these transmitters, which have left its site."""
        if (self.wanted or {}).get("transmitter") in transmitters:
            self.wanted = None
        if measured := self.selectivity_db_by_transmitter:
            kept = {name: value for name, value in measured.items() if name not in transmitters}
            self.selectivity_db_by_transmitter = kept or None
        emptied = {key for key in _NAMING_COLUMNS if getattr(self, key) is None}
        self.assumed = [key for key in self.assumed if not (transmitters and key in emptied)]

    @property
    def tunable_mhz(self) -> list[float] | None:
        """The tuning range in force: the radio's own, or else its card's."""
        return self.tuning_range_mhz or (self.card.real_tuning_range_mhz if self.card else None)

    def take(self, values: ColumnValues) -> None:
        self.stated_columns = self.stated_columns.union(values)
        super().take(values)

    def add_filter(self, link: RecordEntry) -> None:
        """Beside assumed filters it goes as a fitted part, so that it alone counts as real."""
        chain = self.filters or []
        if "filters" in self.assumed and not all(other.get("fitted") for other in chain):
            link = link | {"fitted": True}
        self.filters = [*chain, link]

    def site_file_entry(self) -> RecordEntry:
        tuning = {"tuning_range_mhz": self.tunable_mhz} if self.tunable_mhz else {}
        entry = {"id": self.name, "antenna": self.antenna.name} | super().site_file_entry() | tuning
        if self.filters_unknown:
            entry["unknown"] = [*entry.get("unknown", []), "filters"]
        return entry

    def marked_facts(self) -> list[Fact]:
        unknown = Fact(gettext("Filters and isolators that are not listed"), gettext("unknown"))
        return super().marked_facts() + ([unknown] if self.filters_unknown else [])

    def clean(self) -> None:
        own = self.placement_columns + VALUES_OF_KIND[self.kind]
        refuse_unread_values(self, own, RADIO_COLUMNS)
        super().clean()
        band_mhz = self.tunable_mhz
        if band_mhz and not band_mhz[0] <= self.frequency_mhz <= band_mhz[1]:
            message = _("The tuning range is %(range)s.") % {"range": band_text(band_mhz)}
            raise ValidationError({"frequency_mhz": message})

    @classmethod
    def in_force(cls) -> "models.QuerySet[Any]":
        """The records that an assessment may still read."""
        return cls._base_manager.all()

    def peers(self) -> "list[models.QuerySet[Any]]":
        """The radios among which this one finds the transmitters that it names."""
        raise NotImplementedError

    @property
    def replaced_id(self) -> int | None:
        """That of the assignment whose place this takes in a site file, if it is a change."""
        return None

    def follower_for(self, peer: "Radio") -> "Radio | None":
        """The record to save if `peer` follows this one's new frequency. None if it cannot."""
        follower = copy(peer)
        follower.copied_from = peer
        return follower

    @classmethod
    def batch_errors(cls, records: Sequence[Any]) -> dict[int, ValidationError]:
        errors, known = {}, {}
        for position, radio in enumerate(records):
            if not (named := radio.named_transmitters):
                continue
            if (scope := radio.log_scope) not in known:
                saved = (peers.filter(kind="transmitter") for peers in radio.peers())
                known[scope] = {n for part in saved for n in part.values_list("name", flat=True)}
                known[scope] |= {
                    r.name for r in records if r.kind == "transmitter" and r.log_scope == scope
                }
            for name in sorted(n for n in named if tidy_text(n) not in known[scope]):
                is_wanted = name == (radio.wanted or {}).get("transmitter")
                field = "wanted" if is_wanted else "selectivity_db_by_transmitter"
                message = gettext("there is no transmitter %(id)s") % {"id": quoted(name)}
                errors[position] = ValidationError({field: message})
        return errors

    def receivers_naming(self, radios: "models.QuerySet[Any]") -> "list[Radio]":
        if self.kind != self.Kind.TRANSMITTER:
            return []
        naming = radios.filter(
            models.Q(wanted__has_key="transmitter")
            | models.Q(selectivity_db_by_transmitter__isnull=False)
        )
        return [receiver for receiver in naming if self.name in receiver.named_transmitters]

    def check_change(self, stored: Any) -> None:
        if stored.name != self.name and (users := list(stored.named_by())):
            hidden = gettext("Another user's draft")
            names = [
                str(user) if user.private_to_id in (None, self.private_to_id) else hidden
                for user in users
            ]
            message = _("These receivers use the present name: %(names)s.")
            raise ValidationError({"name": message % {"names": ", ".join(names)}})
        super().check_change(stored)

    def reaches_into(self, band_mhz: list[float]) -> bool:
        radio: Any = MODEL_OF_KIND[self.kind].model_validate(self.site_file_entry())
        return radio.reaches_into(band_mhz)

    def check_parts_are_at(self, site_id: int, application_id: int | None = None) -> None:
        if self.antenna.site_id != site_id:
            raise ValidationError({"antenna": _("This antenna stands at another site.")})
        if self.station and self.station.is_past:
            raise ValidationError({"station": _("This station has ended.")})
        for name, part in (("antenna", self.antenna), ("station", self.station)):
            if part and part.application_id not in (None, application_id):
                message = _("Until it is approved, only its own application can use it.")
                raise ValidationError({name: message})
