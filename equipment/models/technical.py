"""The register's columns for the technical fields, and how values are laid over one another.

Columns are named as in the site file, and an empty one means "not given here".
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from compute import limits
from compute.sitefile.fields import (
    MODEL_OF_KIND,
    ON_A_CARD,
    TechnicalField,
    fields_of,
    hidden_by,
    superseded,
)
from compute.sitefile.values import Name
from core.records.models import RegisterRecord
from equipment.presenting.display import value_text
from equipment.validation import EMPTY, ColumnValues, site_file_keys

ModelT = TypeVar("ModelT", bound=type[models.Model])


def figure(label: Any, help_text: Any = "") -> "models.FloatField[Any, Any]":
    return models.FloatField(label, null=True, blank=True, help_text=help_text)


def structure(label: Any, help_text: Any = "") -> models.JSONField:
    return models.JSONField(label, null=True, blank=True, help_text=help_text)


def word(label: Any, **more: Any) -> "models.CharField[Any, Any]":
    return models.CharField(label, **{"max_length": 80, "blank": True, "default": "", **more})


def _column(field: TechnicalField) -> "models.Field[Any, Any]":
    about = field.about
    label, help_text = _(about.label), about.help and _(about.help)
    if not field.is_text:
        return (figure if field.is_number else structure)(label, help_text)
    choices = [(value, _(text)) for value, text in about.choices.items()] or None
    most = limits.MAX_NAME_LENGTH if field.value_type == Name else limits.MAX_ID_LENGTH
    return word(label, help_text=help_text, choices=choices, max_length=most)


def with_columns(kinds: Iterable[str], *groups: str) -> Callable[[ModelT], ModelT]:
    """Give a model a column for each such field, unless it declares that one itself."""

    def add_columns(model: ModelT) -> ModelT:
        for field in (field for kind in kinds for field in fields_of(kind, *groups)):
            if not hasattr(model, field.column):
                _column(field).contribute_to_class(model, field.column)
        return model

    return add_columns


def columns_of(kind: str, *groups: str) -> tuple[str, ...]:
    """In the order of forms and pages: single values first, then curves and lists."""
    fields = sorted(
        fields_of(kind, *groups),
        key=lambda field: (groups.index(field.about.group), not (field.is_number or field.is_text)),
    )
    return tuple(field.column for field in fields)


VALUES_OF_KIND = {kind: columns_of(kind, *ON_A_CARD) for kind in MODEL_OF_KIND}
VALUES_OF_KIND["filter"] = ("filter",)


class TechnicalValues(RegisterRecord):
    """A card, an antenna or a radio."""

    # Set by an import, which states for itself what is assumed.
    marks_are_given = False
    _newly_assumed: tuple[str, ...] = ()

    assumed = models.JSONField(_("Assumed values"), default=list, blank=True)

    class Meta:
        abstract = True

    @property
    def own_values(self) -> ColumnValues:
        return self.technical_values

    @property
    def technical_values(self) -> ColumnValues:
        """Those in force."""
        raise NotImplementedError

    @classmethod
    def structure_text(cls, field: Any, value: Any) -> str:
        return value_text(field, value)

    def take(self, values: ColumnValues) -> None:
        """Set these columns, and empty the ones that they supersede."""
        if self.pk:
            self.drop_superseded(values)
        super().take(values)

    def drop_superseded(self, values: ColumnValues) -> None:
        given = {name: value for name, value in values.items() if value not in EMPTY}
        self.empty(superseded(self.technical_values, given))

    def assume(self, key: str) -> None:
        """Mark the value that this change gives as an assumption."""
        self._newly_assumed += (key,)
        self.assumed = sorted({*self.assumed, key})

    def check_marks(self) -> None:
        if not isinstance(self.assumed, list) or not all(isinstance(k, str) for k in self.assumed):
            raise ValidationError({"assumed": _("Give a list of field names.")})

    def check_change(self, stored: Any) -> None:
        self.unmark_replaced(stored)

    def unmark_replaced(self, stored: "TechnicalValues") -> None:
        """A value that someone has replaced is no longer an assumption."""
        fresh = self._newly_assumed
        expected = sorted({*stored.assumed, *fresh}) if fresh else stored.assumed
        if self.assumed == expected and not self.marks_are_given:
            old, new = site_file_keys(stored.own_values), site_file_keys(self.own_values)
            self.assumed = [
                key
                for key in self.assumed
                if key in fresh or _survives(key, old.get(key), new.get(key))
            ]

    def empty(self, names: Iterable[str]) -> None:
        for name in names:
            column: Any = self._meta.get_field(name)
            setattr(self, name, column.get_default())


def _survives(key: str, old: Any, new: Any) -> bool:
    """Whether an assumed value is still there after an edit, if only in part."""
    if key == "filters" and old and new:
        return old == new or any(link in new and not link.get("fitted") for link in old)
    if key == "preselector" and old and new:
        return bool(old["response"] == new["response"])
    return bool(old == new)


def given_values(record: object, names: Iterable[str]) -> ColumnValues:
    return {name: value for name in names if (value := getattr(record, name)) not in EMPTY}


def inherited_values(own: ColumnValues, of_card: ColumnValues) -> ColumnValues:
    hidden = hidden_by(own)
    return {name: v for name, v in of_card.items() if name not in own and name not in hidden}


def overrides(wanted: ColumnValues, of_card: ColumnValues) -> ColumnValues:
    """The fewest own values that, over the card's, give the wanted ones."""
    own = {name: value for name, value in wanted.items() if of_card.get(name) != value}
    inherited = inherited_values(own, of_card)
    return {name: value for name, value in wanted.items() if name not in inherited}
