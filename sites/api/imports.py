"""Tables, patterns and measurements through the API. Files travel in base64."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import JsonValue
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from compute.sitefile.models import Pattern
from compute.text import CODE_PAGES
from core.api.fields import Base64File, Number, Reference, Strict, typed
from core.api.views import Resource
from core.uploads import in_utf8
from core.web.downloads import XLSX, table_download
from equipment.importing.cards import card_template
from equipment.importing.catalogue import card_table
from equipment.importing.patterns import dish_pattern, read_pattern
from equipment.touchstone import read_touchstone
from sites.actions.tables import FIELDS_OF_KIND, TableImport
from sites.exporting.site_file import export_site
from sites.exporting.table import site_table, site_template
from sites.models import Site

_OBJECT = dict[str, JsonValue]
_OBJECTS = list[_OBJECT]
_POINTS = list[tuple[float, float]]


class File(Strict):
    name = serializers.CharField(max_length=200)
    content = Base64File()


class Encoded(Strict):
    encoding = serializers.CharField(
        default=None,
        allow_null=True,
        max_length=40,
        help_text=f"Of text that is not Unicode: {', '.join(CODE_PAGES)}.",
    )


class TouchstoneOrder(File, Encoded):
    pass


class TableOrder(Encoded):
    kind = serializers.ChoiceField(list(FIELDS_OF_KIND), default="assignments")
    files = File(many=True)
    mapping = typed(_OBJECT, default=dict, help_text="{header: {field, unit, decimal}}")
    site = serializers.CharField(required=False, help_text="Which of the files' sites to take.")
    into = Reference(queryset=Site.objects.all(), required=False)
    assume = serializers.BooleanField(default=False)
    isolation_db = Number(required=False, min_value=0, max_value=400)
    filters_listed = serializers.BooleanField(
        default=False, help_text="The radios have no filters beside those that are listed."
    )
    dry_run = serializers.BooleanField(default=False)


class TableOutcome(serializers.Serializer):
    imported = serializers.BooleanField()
    is_ready = serializers.BooleanField(help_text="False while a question or an error remains.")
    into = serializers.IntegerField(source="into.pk", default=None, allow_null=True)
    mapping = typed(_OBJECT)
    columns = typed(_OBJECTS)
    sites = typed(_OBJECTS)
    questions = typed(_OBJECTS)
    row_errors = typed(_OBJECTS, source="errors")
    warnings = typed(_OBJECTS)
    needs = typed(_OBJECTS)
    tables = typed(_OBJECTS, help_text="Each table's cells, how they were read, and the doubts.")


class PatternOrder(Encoded):
    files = File(many=True, help_text="One file, or SPLAT's .az and .el.")


class DishOrder(Strict):
    frequency_mhz = Number()
    gain_dbi = Number()
    diameter_m = Number(required=False, min_value=0, max_value=1_000)


class PatternAnswer(serializers.Serializer):
    pattern = typed(Pattern)
    name = serializers.CharField(required=False)
    gain_dbi = Number(required=False)
    warnings = serializers.ListField(child=serializers.CharField(), default=list)


class MeasurementSerializer(serializers.Serializer):
    kind = serializers.CharField()
    points = typed(_POINTS)


class TableQuery(Strict):
    kind = serializers.ChoiceField(list(FIELDS_OF_KIND), default="assignments")
    site = serializers.IntegerField(required=False, min_value=1, max_value=2**62)
    template = serializers.BooleanField(default=False)
    type = serializers.ChoiceField(["csv", "xlsx"], default="csv")


class Imports(Resource):
    @extend_schema(request=TableOrder, responses={200: TableOutcome})
    @action(["post"], detail=False)
    def table(self, request: Any) -> Response:
        """Import assignments or cards, all or nothing. Answer its questions in `mapping`."""
        order = self.checked(TableOrder)
        dry_run, source = order.pop("dry_run"), _uploads(order.pop("files"))
        job = TableImport(source=in_utf8(source, order.pop("encoding")), **order)
        layout, outcome = job.layout(), job.preview() if dry_run else job.store(request.user)
        imported = outcome["is_ready"] and not dry_run
        return Response(TableOutcome({**layout, **outcome, "imported": imported}).data)

    @extend_schema(
        parameters=[TableQuery],
        responses={(200, "text/csv"): OpenApiTypes.STR, (200, XLSX): OpenApiTypes.BINARY},
    )
    @table.mapping.get
    def export(self, request: Any) -> Any:
        """A site's table, the cards' table, or with `template` or no site an empty one."""
        query = self.checked(TableQuery, request.query_params)
        if query["kind"] == "cards":
            header, rows = card_template() if query["template"] else card_table()
        elif query["template"] or "site" not in query:
            header, rows = site_template()
        else:
            header, rows = site_table(export_site(Site.objects.get(pk=query["site"])))
        return table_download(header, rows, query["kind"], query["type"])

    @extend_schema(request=PatternOrder, responses={200: PatternAnswer})
    @action(["post"], detail=False)
    def pattern(self, request: Any) -> Response:
        """Read an antenna pattern, to put on a card. Nothing is saved."""
        order = self.checked(PatternOrder)
        found = read_pattern(_uploads(order["files"]), _, order["encoding"])
        return Response(PatternAnswer(found).data)

    @extend_schema(request=DishOrder, responses={200: PatternAnswer})
    @action(["post"], detail=False)
    def dish(self, request: Any) -> Response:
        """The ITU-R F.699 envelope. Nothing is saved."""
        return Response(PatternAnswer({"pattern": dish_pattern(**self.checked(DishOrder))}).data)

    @extend_schema(request=TouchstoneOrder, responses={200: MeasurementSerializer})
    @action(["post"], detail=False)
    def touchstone(self, request: Any) -> Response:
        """Read a .s2p file as a card's `filter`. Nothing is saved."""
        order = self.checked(TouchstoneOrder)
        points = read_touchstone(order["content"], order["encoding"])
        return Response({"kind": "measured", "points": points})


def _uploads(files: list[dict[str, Any]]) -> list[tuple[str, bytes]]:
    return [(file["name"], file["content"]) for file in files]
