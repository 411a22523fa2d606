"""Serializer parts: strict objects, references by either id, and values typed by pydantic."""

import base64
from typing import Any

import pydantic
from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from compute.sitefile.reading import input_error, model_faults
from core.api.listing import LARGEST_ID
from core.api.schema import schema_of
from core.organisations.tenant_scope import seen_by


class Strict(serializers.Serializer):
    """A misspelt key is an error, since silently dropping it could change a verdict."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := sorted(data.keys() - self.fields.keys())):
            raise serializers.ValidationError(dict.fromkeys(unknown[:20], _("Unknown key.")))
        # Most keys of a record are left out, and a batch of thousands should not visit them.
        self._given = data.keys() if isinstance(data, dict) else None
        return super().to_internal_value(data)

    @property
    def _writable_fields(self) -> Any:
        given = getattr(self, "_given", None)
        return [
            field
            for name, field in self.fields.fields.items()
            if not field.read_only
            and (given is None or name in given or field.required or field.default is not empty)
        ]


@extend_schema_field({"type": "number"})
class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool | str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Text(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Typed(serializers.Field):
    """JSON checked by a type of `compute`, and described by it in the schema."""

    def __init__(self, annotation: Any, **named: Any) -> None:
        super().__init__(**named)
        self.annotation = annotation

    def to_internal_value(self, data: Any) -> Any:
        holder = _holder(self.annotation)
        try:
            checked = holder.model_validate({"value": data})
        except pydantic.ValidationError as error:
            faults = ((path[1:], cause) for path, cause in model_faults(error, holder))
            problems = input_error({}, faults).problems
            raise serializers.ValidationError([p.render(_) for p in problems]) from None
        return checked.model_dump(mode="json", exclude_unset=True)["value"]

    def to_representation(self, value: Any) -> Any:
        return value


class Described(Typed):
    """An object that a later step checks, with its own error paths."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError(_("Give an object in { }."))
        return data


_holders: dict[int, type[pydantic.BaseModel]] = {}


def _holder(annotation: Any) -> type[pydantic.BaseModel]:
    if id(annotation) not in _holders:
        _holders[id(annotation)] = pydantic.create_model(
            "Holder", __config__={"allow_inf_nan": False}, value=(annotation, ...)
        )
    return _holders[id(annotation)]


def typed(annotation: Any, base: type[Typed] = Typed, **named: Any) -> Typed:
    described = extend_schema_field(schema_of(annotation))(type(base.__name__, (base,), {}))
    return described(annotation, **named)


_EXTERNAL_ID = Text()
_BY_EXTERNAL_ID = {
    "type": "object",
    "properties": {"external_id": {"type": "string"}},
    "required": ["external_id"],
    "additionalProperties": False,
}


@extend_schema_field({"oneOf": [{"type": "integer"}, _BY_EXTERNAL_ID]})
class Reference(serializers.PrimaryKeyRelatedField):
    """A record by our id, or by the registry's own as `{"external_id": …}`. Answers give ours."""

    def get_queryset(self) -> Any:
        records: Any = super().get_queryset()
        visible_to = getattr(records.model, "visible_to", None)
        user = self.context["request"].user
        if not visible_to:
            return seen_by(user, records)
        is_narrowed = not isinstance(self.queryset, models.Manager)
        return records & visible_to(user) if is_narrowed else visible_to(user)

    def to_internal_value(self, data: Any) -> models.Model:
        key: tuple[str, Any] = ("pk", data)
        if isinstance(data, dict) and list(data) == ["external_id"] and self._has_external_ids:
            key = ("external_id", _EXTERNAL_ID.run_validation(data["external_id"]))
        elif type(data) is not int or not 0 < data <= LARGEST_ID:
            self.fail("incorrect_type", data_type=type(data).__name__)
        # A batch names the same few sites and cards thousands of times.
        context: Any = self.context
        found = context.setdefault("references", {}).setdefault(self.field_name, {})
        if key not in found:
            found[key] = self.get_queryset().filter(key).first()
        if found[key] is None:
            self.fail("does_not_exist", pk_value=key[1])
        return found[key]

    @property
    def _has_external_ids(self) -> bool:
        return hasattr(getattr(self.queryset, "model", None), "external_id")


@extend_schema_field({"type": "string", "contentEncoding": "base64"})
class Base64File(serializers.Field):
    def to_internal_value(self, data: Any) -> bytes:
        try:
            return base64.b64decode(data, validate=True)
        except (TypeError, ValueError):
            raise serializers.ValidationError(_("Give the file's bytes in base64.")) from None

    def to_representation(self, value: bytes) -> str:
        return base64.b64encode(value).decode()


class ModelFields(Strict, serializers.ModelSerializer):
    """`typed_columns` gives the type of each JSON column. Uniqueness is the record's own check."""

    serializer_related_field = Reference
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
        models.CharField: Text,
        models.TextField: Text,
    }
    typed_columns: dict[str, Any] = {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, named = super().build_standard_field(field_name, model_field)
        named.pop("validators", None)
        if field_name not in self.typed_columns:
            return field_class, named
        kept: dict[str, Any] = {
            key: named[key] for key in ("required", "allow_null", "label") if key in named
        }
        annotation = self.typed_columns[field_name]
        return type(typed(annotation)), dict(kept, annotation=annotation)

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}

    def get_validators(self) -> list[Any]:
        return []
