"""What the OpenAPI document says of every route: errors, headers and the types of `compute`."""

from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import Promise
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

_ERROR = {
    "type": "object",
    "required": ["code", "message", "errors"],
    "properties": {
        "code": {"type": "string"},
        "message": {"type": "string"},
        "errors": {
            "type": "array",
            "items": {
                "type": "object",
                "required": ["path", "message"],
                "properties": {"path": {"type": "string"}, "message": {"type": "string"}},
            },
        },
    },
}
_ANY_REQUEST = {
    "400": "The request has errors",
    "401": "No token in force",
    "403": "The role or the token does not allow this",
    "404": "No such record",
    "409": "The present state does not allow this",
    "429": "Too many requests; see Retry-After",
}
_A_CHANGE = {
    "411": "The chunked body could not be read",
    "412": "The record is no longer the one that If-Match names",
    "413": "The body is too large",
    "415": "The body is not JSON",
    "422": "This Idempotency-Key was used for another request",
    "503": "Another change is being saved, so this one was not; see Retry-After",
}
_DOCUMENTS = ("application/pdf", "application/vnd.")
_BYTES = {"schema": {"type": "string", "format": "binary"}}
# Generated clients name their classes after components, so a renamed type keeps its released name.
_RELEASED_NAMES = {
    "ApplicationEffect": "Application",
    "BudgetRow": "Row",
    "BudgetSection": "Section",
    "ChannelObstacle": "SearchReason",
    "ChannelRating": "Rating",
    "ClueVerdict": "ExplanationsReason",
    "ExpectedObservation": "Outcome",
    "RatedChannel": "Channel",
    "RemedyLoss": "GaugeLoss",
    "ToolProposal": "Proposal",
    "ValueToMeasure": "Measurement",
    "WorstLoss": "ConfirmingLoss",
}
_components: dict[str, Any] = {"Error": _ERROR}
_schemas: dict[int, tuple[Any, dict[str, Any]]] = {}


class _PlainNames(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return super().normalize_name(_RELEASED_NAMES.get(name, name))

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema_of(annotation: Any) -> dict[str, Any]:
    """The JSON Schema of a type. Its named parts become components, prefixed to stay apart."""
    if id(annotation) not in _schemas:
        schema = TypeAdapter(list[annotation]).json_schema(
            ref_template="#/components/schemas/Emc{model}", schema_generator=_PlainNames
        )
        for name, part in schema.get("$defs", {}).items():
            if _components.setdefault(f"Emc{name}", part) != part:
                raise ImproperlyConfigured(f"Two types of the API are called {name}.")
        _schemas[id(annotation)] = annotation, schema["items"]
    return dict(_schemas[id(annotation)][1])


def add_shared_components(result: dict[str, Any], **_: object) -> dict[str, Any]:
    """Generators name their classes by titles, so only components have one: their own name."""
    components = result["components"]["schemas"] | _components
    result["components"]["schemas"] = {
        name: _without_titles(schema) | {"title": name} for name, schema in components.items()
    }
    result["paths"] = _without_titles(result["paths"])
    return result


def _without_titles(node: Any) -> Any:
    """A field's label becomes its description, if it has none."""
    if isinstance(node, list):
        return [_without_titles(item) for item in node]
    if not isinstance(node, dict):
        return node
    copy = {key: _without_titles(value) for key, value in node.items()}
    # A property that is called "title" holds a schema, not a text.
    if isinstance(copy.get("title"), str | Promise):
        label = copy.pop("title")
        if "properties" not in copy:
            copy.setdefault("description", label)
    return copy


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        headers = []
        if self.method == "POST":
            headers.append(("Idempotency-Key", "A repeat within 24 hours gets the first answer."))
        if self.method in ("PUT", "PATCH", "DELETE") and getattr(self.view, "has_etags", False):
            headers.append(("If-Match", "The ETag that the record must still have."))
        return [
            OpenApiParameter(n, str, OpenApiParameter.HEADER, description=d) for n, d in headers
        ]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        error = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
        refusals = _ANY_REQUEST | ({} if self.method == "GET" else _A_CHANGE)
        answers = super()._get_response_bodies(direction)
        for answer in answers.values():
            # Generators drop a download whose type they do not know, unless it is also plain bytes.
            if any(media.startswith(_DOCUMENTS) for media in answer.get("content", ())):
                answer["content"]["application/octet-stream"] = _BYTES
        return {
            **answers,
            **{code: {"description": text, "content": error} for code, text in refusals.items()},
        }


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "core.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
