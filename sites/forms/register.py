from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from compute import limits
from compute.sitefile.radios import WANTED_FORMS
from core.web.pages import upload_bytes
from equipment.forms.cards import RARE, TechnicalForm, TypedForm, typed_values
from equipment.forms.fields import quantity_field, ratios_by_name_field
from equipment.forms.sheets import rare_fields
from equipment.models import NAMING_COLUMNS, Card
from equipment.models.technical import VALUES_OF_KIND
from equipment.presenting.display import filter_text, value_text
from sites.ambient_noise import man_made_noise_db
from sites.forms.ambient_noise import OUT_OF_RANGE, environment_field
from sites.forms.stages import TERM_FIELDS, TermFields
from sites.models import (
    LOCATION_COLUMNS,
    POSITION_COLUMNS,
    Antenna,
    Assignment,
    FrequencyRange,
    Isolation,
    Site,
)
from sites.models.equipped import RADIO_COLUMNS

_WANTED_KEYS = ("level_dbw", "transmitter", "power_dbw", "gain_dbi", "distance_km")
WANTED_FIELDS = [f"wanted_{key}" for key in _WANTED_KEYS]
_OVERRIDES = _("Values that override the card's")
RADIO_FIELDS = [
    *("name", "card", "antenna", "external_id", "filters_unknown"),
    *typed_values(*RADIO_COLUMNS),
]


class SiteForm(TypedForm):
    sections = [
        (_("Site"), ["name", "address", "external_id"]),
        (_("Position"), ["latitude_deg", "longitude_deg", "ground_height_m", "surroundings"]),
        (_("Assessment"), ["planning_radius_km", "default_isolation_db"]),
    ]

    class Meta(TypedForm.Meta):
        model = Site
        fields = ["name", *LOCATION_COLUMNS, "default_isolation_db", "external_id"]


class EquippedForm(TechnicalForm):
    """Offers the cards of the right kind, and shows the chosen card's values as placeholders."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        record = self.instance
        cards = Card.offered().filter(kind=record.kind) | Card.objects.filter(pk=record.card_id)
        self.fields["card"].queryset = cards.only(*NAMING_COLUMNS)  # type: ignore[attr-defined]
        for name, value in record.card.technical_values.items() if record.card else ():
            shown_in = "sensitivity_dbw" if name == "sensitivity_uv" else name
            if shown_in in self.fields:
                text = value_text(record._meta.get_field(name), value)
                self.fields[shown_in].widget.attrs["placeholder"] = text


class AntennaForm(EquippedForm):
    class Meta(TypedForm.Meta):
        model = Antenna
        fields = [
            *("name", "card", "external_id", *POSITION_COLUMNS),
            *typed_values(*VALUES_OF_KIND["antenna"]),
        ]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.arrange(
            (_("Antenna"), ["name", "card", "external_id"]),
            (_("Position"), list(POSITION_COLUMNS)),
            (_OVERRIDES, self.technical_fields("antenna")),
        )


class RadioForm(EquippedForm):
    """For an assignment or a proposed one."""

    wanted_level_dbw = quantity_field(
        "level_dbw", label=_("Wanted level"), required=False, help_text=_("Such as −95 dBm.")
    )
    wanted_transmitter = forms.CharField(
        label=_("Or a transmitter of this site"), required=False, max_length=80
    )
    wanted_power_dbw = quantity_field(
        "power_dbw", label=_("Or a far station: power"), required=False
    )
    wanted_gain_dbi = quantity_field("gain_dbi", label=_("Its antenna gain"), required=False)
    wanted_distance_km = quantity_field("distance_km", label=_("Its distance"), required=False)
    selectivities = ratios_by_name_field(
        label=_("Selectivity against single transmitters"),
        help_text=_("A line for each: its name, then dB."),
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
    )

    kept_filters = forms.TypedMultipleChoiceField(
        label=_("Fitted"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    added_filter = forms.ModelChoiceField(
        Card.objects.filter(kind="filter").defer("filter"),
        label=_("Add from the catalogue"),
        required=False,
    )
    added_filter_is_new = forms.BooleanField(
        label=_("It is a new part, so its loss counts against the receiver"),
        help_text=_("Untick this if the receiver has always worked with it."),
        required=False,
    )

    def __init__(self, *arguments: Any, site_id: int, **named: Any) -> None:
        super().__init__(*arguments, **named)
        radio = self.instance
        antennas = Antenna.available(site_id, getattr(radio, "application_id", None))
        self.fields["antenna"].queryset = antennas.only("name", "site_id")  # type: ignore[attr-defined]
        self.initial |= {f"wanted_{key}": value for key, value in (radio.wanted or {}).items()}
        self.initial["selectivities"] = radio.selectivity_db_by_transmitter
        self._chain = list(radio.filters or ())
        self.fields["kept_filters"].choices = list(enumerate(map(filter_text, self._chain)))  # type: ignore[attr-defined]
        self.initial["kept_filters"] = list(range(len(self._chain)))
        # A radio that is entered for the first time comes with the filters that it has.
        if radio.pk and radio.kind == "receiver":
            self.initial["added_filter_is_new"] = True
        else:
            del self.fields["added_filter_is_new"]
        surroundings = Site.objects.filter(pk=site_id).values_list("surroundings", flat=True)
        self.fields["noise_environment"] = environment_field(
            surroundings.first() or "", radio.frequency_mhz
        )
        self.arrange_fields()

    def add_filter(self, link: dict[str, Any]) -> None:
        mark = {"fitted": True} if self.cleaned_data.get("added_filter_is_new") else {}
        self.instance.add_filter(link | mark)

    def filter_fields(self) -> list[str]:
        added = [name for name in ("added_filter", "added_filter_is_new") if name in self.fields]
        return [*added, *(["kept_filters"] if self._chain else []), "filters_unknown"]

    def arrange_fields(self) -> None:
        radio, filters = self.instance, (_("Filters"), self.filter_fields())
        main = ["name", "card", "antenna", "frequency_mhz", "feeder_loss_db", "owner"]
        main += ["simplex_group", "status", "organisation", "external_id"]
        term = (_("Licence and term"), TERM_FIELDS if isinstance(radio, Assignment) else [])
        technical = self.technical_fields(radio.kind)
        rare = rare_fields(radio.kind)
        rare += [name for name in typed_values(*radio.placement_columns) if name not in main]
        if radio.kind == "transmitter":
            main.insert(4, technical.pop(technical.index("power_dbw")))
            self.arrange(
                (_("Transmitter"), main),
                filters,
                (_OVERRIDES, technical),
                folded=[term, (RARE, rare)],
            )
        else:
            self.arrange(
                (_("Receiver"), main),
                (_("Wanted signal"), WANTED_FIELDS),
                filters,
                (_OVERRIDES, technical),
                folded=[term, (RARE, [*rare, "selectivities"])],
            )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        given = {key: data.get(f"wanted_{key}") for key in _WANTED_KEYS}
        self.instance.wanted = {k: v for k, v in given.items() if v not in (None, "")} or None
        if self.instance.wanted and self.instance.wanted.keys() not in WANTED_FORMS:
            message = _(
                "Give only one: the level, a transmitter of this site, or a far station's power "
                "with its gain and distance."
            )
            self.add_error(f"wanted_{next(iter(self.instance.wanted))}", message)
        self.instance.selectivity_db_by_transmitter = data.get("selectivities")
        chain = [self._chain[index] for index in data.get("kept_filters", ())]
        self.instance.filters = chain or None
        if data.get("added_filter"):
            self.add_filter(data["added_filter"].chain_link())
        if data.get("noise_environment") and data.get("frequency_mhz"):
            self._take_man_made_noise(data)
        return data

    def estimate_fields(self) -> list[str]:
        names = super().estimate_fields()
        if "ambient_noise_db" in names:
            names.insert(names.index("ambient_noise_db") + 1, "noise_environment")
        return names

    def _take_man_made_noise(self, data: dict[str, Any]) -> None:
        if "ambient_noise_db" in self.changed_data and data.get("ambient_noise_db") is not None:
            self.add_error("noise_environment", _("Give a measured figure or choose, not both."))
            return
        noise_db = man_made_noise_db(data["noise_environment"], data["frequency_mhz"])
        if noise_db is None:
            self.add_error("noise_environment", OUT_OF_RANGE)
            return
        data["ambient_noise_db"] = round(noise_db, 1)
        self.instance.assume("ambient_noise_db")


class AssignmentForm(TermFields, RadioForm):
    class Meta(TypedForm.Meta):
        model = Assignment
        fields = [*RADIO_FIELDS, "status", "organisation"]
        fields += ["licence_number", "valid_from", "valid_until"]


class IsolationForm(TypedForm):
    class Meta(TypedForm.Meta):
        model = Isolation
        fields = ["first", "second", "isolation_db", "is_assumed"]

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        antennas = Antenna.objects.filter(site_id=self.instance.site_id).only("name", "site_id")
        for name in ("first", "second"):
            self.fields[name].queryset = antennas  # type: ignore[attr-defined]


class FrequencyRangeForm(TypedForm):
    class Meta(TypedForm.Meta):
        model = FrequencyRange
        fields = ["kind", "band_mhz", "note"]


class SiteFileField(forms.FileField):
    """Cleans to the file's bytes."""

    def __init__(self, **named: Any) -> None:
        super().__init__(label=_("Site file"), allow_empty_file=True, **named)
        self.widget.attrs["accept"] = ".json,application/json"

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload = super().clean(data, initial)
        return upload_bytes(upload, limits.MAX_FILE_BYTES) if upload else None


class SiteFileForm(forms.Form):
    site_file = SiteFileField()


class SiteDeletionForm(forms.Form):
    with_assignments = forms.BooleanField(label=_("Delete its assignments too"), required=False)
