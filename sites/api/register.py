from typing import Annotated, Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from compute.sitefile import models as sitefile
from compute.sitefile.values import Id, Metres
from core.accounts.models import User
from core.accounts.permissions import Action, is_applicant, require
from core.api.bulk import RegisterRecords
from core.api.fields import ModelFields, Strict
from core.api.schema import schema_of
from core.records.log import writing
from equipment.api import TECHNICAL_TYPES
from equipment.models.technical import VALUES_OF_KIND
from sites.actions import register as actions
from sites.actions.stages import end_assignments
from sites.api import stages
from sites.disclosure import WITHHELD_OF_A_RECORD, occupants
from sites.exporting.site_file import export_site
from sites.models import LOCATION_COLUMNS, Antenna, Assignment, FrequencyRange, Isolation, Site
from sites.models.equipped import RADIO_COLUMNS

IDS = ["id", "external_id", "revision"]
RADIO_FIELDS = ["kind", "name", "card", "antenna", *RADIO_COLUMNS, "filters_unknown", "assumed"]
SITE_FILE = schema_of(sitefile.Site)
_OF_A_SITE = {name: ["exact"] for name in ("external_id", "site", "site__external_id")}


class EquippedFields(ModelFields):
    """Technical values are the record's own; where one is null, its card's applies."""

    typed_columns = TECHNICAL_TYPES | {
        "assumed": list[Id],
        "site_centre_m": Annotated[list[Metres], Field(min_length=2, max_length=2)],
    }


class SiteSerializer(ModelFields):
    class Meta:
        model = Site
        fields = [*IDS, "name", *LOCATION_COLUMNS, "default_isolation_db", "is_archived"]


class OccupantSerializer(serializers.Serializer):
    name = serializers.CharField()
    kind = serializers.ChoiceField(Assignment.Kind.values)
    frequency_mhz = serializers.FloatField()
    emission = serializers.CharField(allow_blank=True)
    antenna = serializers.CharField(help_text="Its name.")
    own_id = serializers.IntegerField(
        allow_null=True, help_text="The assignment's id, if it is your organisation's."
    )


class SiteDeletion(Strict):
    with_assignments = serializers.BooleanField(default=False)


@extend_schema_view(destroy=extend_schema(parameters=[OpenApiParameter("with_assignments", bool)]))
class Sites(RegisterRecords):
    reading = Action.FOLLOW
    queryset = Site.objects.all()
    serializer_class = SiteSerializer
    filterset_fields = {
        "external_id": ["exact"],
        "name": ["exact", "icontains"],
        "is_archived": ["exact"],
        "latitude_deg": ["gte", "lte"],
        "longitude_deg": ["gte", "lte"],
    }
    ordering_fields = ["id", "name"]

    def remove(self, user: User, record: Site) -> None:
        query = self.checked(SiteDeletion, self.request.query_params)
        actions.delete_site(user, record, **query)

    @extend_schema(responses={200: SITE_FILE})
    @action(["get"], detail=True, url_path="site-file", reading=Action.READ)
    def site_file(self, request: Any, pk: str) -> Response:
        return Response(export_site(self.get_object()))

    @extend_schema(responses=OccupantSerializer(many=True))
    @action(["get"], detail=True, pagination_class=None, filter_backends=[])
    def occupants(self, request: Any, pk: str) -> Response:
        """The radios at the site, as far as an applicant may know them."""
        radios = occupants(self.get_object(), request.user.organisation_id)
        return Response(OccupantSerializer(radios, many=True).data)

    @extend_schema(request={"application/json": SITE_FILE}, responses={201: SiteSerializer})
    @action(["post"], detail=False, url_path="import")
    def import_file(self, request: Any) -> Response:
        """Register a site file. A site with its `external_id`, or name and place, is updated."""
        return self.answer(actions.import_site_file(request.user, request.data), 201)


class AntennaSerializer(EquippedFields):
    unused_pattern_note = serializers.CharField(
        read_only=True, help_text="Not empty if a beamwidth takes the place of the card's pattern."
    )

    class Meta:
        model = Antenna
        fields = [
            *(*IDS, "site", "name", "card", *Antenna.placement_columns),
            *(*VALUES_OF_KIND["antenna"], "port_isolation_unknown", "assumed"),
            "unused_pattern_note",
        ]

    def to_representation(self, instance: Antenna) -> dict[str, Any]:
        data = super().to_representation(instance)
        if is_applicant(self.context["request"].user) and not instance.application_id:
            blank = {"card": None}
            data |= {key: blank.get(key, "") for key in WITHHELD_OF_A_RECORD if key in data}
        return data


class Antennas(RegisterRecords):
    reading = Action.FOLLOW
    queryset = Antenna.objects.prefetch_related("card")
    serializer_class = AntennaSerializer
    filterset_fields = _OF_A_SITE | {"name": ["exact"], "card": ["exact"]}
    ordering_fields = ["id", "name", "h_m"]

    def filter_queryset(self, queryset: Any) -> Any:
        """A filter would give away what the answer withholds."""
        if any(key in self.request.query_params for key in WITHHELD_OF_A_RECORD):
            require(self.request.user, Action.READ)
        return super().filter_queryset(queryset)


class AssignmentSerializer(EquippedFields):
    class Meta:
        model = Assignment
        fields = [*IDS, "site", "station", "status", "organisation", *RADIO_FIELDS]
        fields += [*stages.TERM_FIELDS, *stages.READ_ONLY_TERM_FIELDS]
        read_only_fields = ["station", *stages.READ_ONLY_TERM_FIELDS]

    def to_representation(self, instance: Assignment) -> dict[str, Any]:
        return super().to_representation(instance) | {"stage": instance.present_stage.value}


_BY_STAGE = extend_schema(parameters=[stages.STAGE_PARAMETER])


@extend_schema_view(list=_BY_STAGE, retrieve=_BY_STAGE, destroy=_BY_STAGE)
class Assignments(RegisterRecords):
    reading = Action.FOLLOW
    queryset = Assignment.objects.prefetch_related("card", "antenna")
    serializer_class = AssignmentSerializer
    save, save_all = (
        staticmethod(stages.save_assignment),
        staticmethod(stages.save_copied_assignments),
    )
    filterset_fields = {
        **_OF_A_SITE,
        **{name: ["exact"] for name in ("kind", "status", "name", "antenna", "card")},
        **{name: ["exact"] for name in ("station", "organisation", "licence_number", "conclusion")},
        "valid_until": ["gte", "lte"],
        "owner": ["exact", "icontains"],
        "frequency_mhz": ["gte", "lte"],
    }
    ordering_fields = ["id", "name", "frequency_mhz", "owner"]

    def get_queryset(self) -> Any:
        """A client that knows of no stages is shown only the live ones."""
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        seen = Assignment.ever_visible_to(self.request.user).prefetch_related("card", "antenna")
        if self.action == "end":
            return seen
        query = self.request.query_params if self.action in ("list", "retrieve", "destroy") else {}
        return seen.filter(stages.asked_stage(**self.checked(stages.StageQuery, query)))

    @extend_schema(request=stages.EndReason, responses=AssignmentSerializer)
    @action(["post"], detail=True)
    def end(self, request: Any, pk: str) -> Response:
        """End it today. It stays as history, and counts in no assessment."""
        with writing():
            radio = self._matching_record()
            end_assignments(request.user, [radio], **self.checked(stages.EndReason))
        return self.answer(radio)


class IsolationSerializer(ModelFields):
    class Meta:
        model = Isolation
        fields = [*IDS, "site", "first", "second", "isolation_db", "is_assumed"]


class Isolations(RegisterRecords):
    queryset = Isolation.objects.prefetch_related("first", "second")
    serializer_class = IsolationSerializer
    filterset_fields = _OF_A_SITE


class FrequencyRangeSerializer(ModelFields):
    typed_columns = TECHNICAL_TYPES

    class Meta:
        model = FrequencyRange
        fields = [*IDS, "site", "kind", "band_mhz", "note"]


class FrequencyRanges(RegisterRecords):
    reading = Action.FOLLOW
    queryset = FrequencyRange.objects.all()
    serializer_class = FrequencyRangeSerializer
    filterset_fields = _OF_A_SITE | {"kind": ["exact"]}
