from datetime import date
from typing import Any, Literal

from django.core.validators import RegexValidator
from django.urls import reverse
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.permissions import AllowAny
from rest_framework.response import Response
from typing_extensions import TypedDict

from assessments.actions import conclusions, putting_in_use
from assessments.actions.issuer import save_issuer
from assessments.conclusions import rechecks
from assessments.conclusions.status import VERIFICATIONS, status_of_file, status_of_token
from assessments.models import Conclusion, DetachedSignature, Issuer, SiteTestReport
from assessments.models.conclusions import TERMS, Reservation
from assessments.presenting.touched import TOUCHING, touched_conclusions
from compute.results.result import Note
from core.accounts.permissions import Action
from core.accounts.rate_limits import client_address
from core.api.fields import Base64File, ModelFields, Strict, typed
from core.api.listing import IdFilterSet
from core.api.views import Readable, Resource, assign

SiteTestCode = Literal["technical_control", "field_tests", "trial_operation", "test_switch_on"]


class ConclusionOrder(ModelFields):
    """Without an outcome it gets the default one, and is refused if data are missing for that."""

    typed_columns = {"required_tests": list[SiteTestCode]}

    class Meta:
        model = Conclusion
        fields = TERMS
        extra_kwargs = {"outcome": {"required": False}, "language": {"required": False}}


class SignatureSerializer(ModelFields):
    content = Base64File(write_only=True)

    class Meta:
        model = DetachedSignature
        fields = ["id", "file_name", "content", "attached"]
        read_only_fields = ["attached"]


class SiteTestReportSerializer(ModelFields):
    class Meta:
        model = SiteTestReport
        fields = ["test", "passed", "note", "recorded"]
        read_only_fields = ["recorded"]


class NoticeSerializer(Strict):
    valid_until = serializers.DateField(
        required=False, allow_null=True, help_text="The licence's last day, if it has one."
    )


class CoveredAssignment(TypedDict):
    """Whether the conclusion holds for one radio; if not, why and since when."""

    kind: Literal["transmitter", "receiver"]
    name: str
    holds: bool
    cause: str | None
    since: date | None


class ConclusionSerializer(serializers.ModelSerializer):
    url = serializers.SerializerMethodField()
    assessment = serializers.IntegerField(source="run_id")
    author: Any = serializers.SlugRelatedField("username", read_only=True)
    verification_url = serializers.CharField()
    detached_signatures = SignatureSerializer(many=True, help_text="Kept, and not verified here.")
    reservations = typed(
        list[Reservation] | None, read_only=True, help_text="Null if its engine looked for none."
    )
    required_tests = typed(list[SiteTestCode], read_only=True)
    test_reports = SiteTestReportSerializer(many=True, help_text="The last of each test counts.")
    filter_conditions = typed(
        list[Note], read_only=True, help_text="The rejection that unlisted filters must have."
    )

    class Meta:
        model = Conclusion
        fields = [
            *("id", "url", "assessment", "state", "number", "issued", "author", *TERMS, "sha256"),
            *("verification_url", "error", "withdrawn", "withdrawal_reason", "superseded_by"),
            *("detached_signatures", "reservations", "filter_conditions"),
            *("procedure", "test_reports"),
        ]

    def get_url(self, conclusion: Conclusion) -> str:
        path = reverse("api-conclusions-detail", args=[conclusion.pk])
        return self.context["request"].build_absolute_uri(path)


class Revocation(Strict):
    reason = serializers.CharField(max_length=500)


class ConclusionFilter(IdFilterSet):
    touched_by = filters.CharFilter(
        method="touched",
        validators=[RegexValidator(rf"^({'|'.join(TOUCHING)}):[0-9]{{1,15}}\Z")],
        help_text="Those that a technical edit of this record would overtake, such as card:12.",
    )

    class Meta:
        model = Conclusion
        fields = ["state", "outcome", "number", "run", "run__site"]

    def touched(self, found: Any, _name: str, value: str) -> Any:
        kind, _colon, pk = value.partition(":")
        record = TOUCHING[kind].objects.filter(pk=pk).first()
        return found & touched_conclusions(self.request.user, record) if record else found.none()


class Conclusions(Readable):
    reading, changing = Action.FOLLOW, Action.REVIEW
    queryset = Conclusion.objects.prefetch_related("author", "detached_signatures", "test_reports")
    serializer_class = ConclusionSerializer
    filterset_class = ConclusionFilter
    ordering_fields = ["id", "serial", "issued"]

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Any, pk: str) -> Any:
        return conclusions.pdf_download(self.get_object())

    @extend_schema(request=Revocation)
    @action(["post"], detail=True)
    def revoke(self, request: Any, pk: str) -> Response:
        conclusions.revoke(
            request.user, conclusion := self.get_object(), **self.checked(Revocation)
        )
        return Response(self.get_serializer(conclusion).data)

    @extend_schema(request=SiteTestReportSerializer, responses={201: SiteTestReportSerializer})
    @action(["post"], detail=True, changing=Action.APPLY)
    def tests(self, request: Any, pk: str) -> Response:
        """Record how one of its required tests went."""
        conclusion, given = self.get_object(), self.checked(SiteTestReportSerializer)
        report = putting_in_use.report_test(request.user, conclusion, **given)
        return Response(SiteTestReportSerializer(report).data, 201)

    @extend_schema(request=NoticeSerializer, responses={204: None})
    @action(["post"], detail=True, changing=Action.APPLY)
    def notice(self, request: Any, pk: str) -> Response:
        """The holder's notice of the start of operation: its planned assignments go into use."""
        conclusion, given = self.get_object(), self.checked(NoticeSerializer)
        putting_in_use.give_notice(request.user, conclusion, **given)
        return Response(status=204)

    @extend_schema(request=SignatureSerializer, responses={201: SignatureSerializer})
    @action(["post"], detail=True)
    def signatures(self, request: Any, pk: str) -> Response:
        """Attach a detached signature of the issued PDF."""
        conclusion, given = self.get_object(), self.checked(SignatureSerializer)
        signature = conclusions.attach_signature(request.user, conclusion, **given)
        return Response(SignatureSerializer(signature).data, 201)

    @extend_schema(
        parameters=[OpenApiParameter("signature_id", int, OpenApiParameter.PATH)],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True, url_path="signatures/(?P<signature_id>[0-9]{1,18})")
    def signature(self, request: Any, pk: str, signature_id: str) -> Any:
        return conclusions.signature_download(
            self.get_object().detached_signatures.get(pk=signature_id)
        )


class VerificationOrder(Strict):
    token = serializers.CharField(
        required=False, max_length=64, help_text="From the QR code's link."
    )
    pdf = Base64File(required=False)


class StandingSerializer(serializers.Serializer):
    status = serializers.ChoiceField(["valid", "altered", "revoked", "expired", "unknown"])
    number = serializers.CharField(source="conclusion.number", default=None, allow_null=True)
    outcome = serializers.CharField(source="conclusion.outcome", default=None, allow_null=True)
    sha256 = serializers.CharField(source="conclusion.sha256", default=None, allow_null=True)
    result_differs = serializers.SerializerMethodField(
        help_text="Whether the present engine changes its verdict or reservations; null if unknown."
    )
    cause = serializers.CharField(
        allow_null=True, help_text="What happened in the register, if that took its force."
    )
    since = serializers.DateField(allow_null=True, help_text="The day on which it was withdrawn.")
    assignments = typed(list[CoveredAssignment], source="assignment_entries", read_only=True)

    def get_result_differs(self, checked: Any) -> bool | None:
        return rechecks.result_differs(checked.conclusion) if checked.conclusion else None


class Verification(Resource):
    authentication_classes = []
    permission_classes = [AllowAny]

    @extend_schema(request=VerificationOrder, responses={200: StandingSerializer})
    def create(self, request: Any) -> Response:
        """Open to all: the status of a conclusion, by its file or its link's token."""
        VERIFICATIONS.admit(client_address(request))
        order = self.checked(VerificationOrder)
        by_file = status_of_file(order["pdf"]) if "pdf" in order else None
        return Response(StandingSerializer(by_file or status_of_token(order.get("token", ""))).data)


class IssuerSerializer(ModelFields):
    logo = Base64File(required=False, allow_null=True, help_text="PNG or JPEG; empty removes it.")

    class Meta:
        model = Issuer
        fields = ["name", "address", "number_prefix", "logo", "needs_second_person", "procedure"]


class Issuers(Resource):
    changing = Action.ADMINISTER
    serializer_class = IssuerSerializer

    @action(["get"], detail=False, pagination_class=None, filter_backends=[])
    def current(self, request: Any) -> Response:
        """The body that issues conclusions."""
        return Response(IssuerSerializer(Issuer.current()).data)

    @current.mapping.patch
    def change(self, request: Any) -> Response:
        values = self.checked(IssuerSerializer, partial=True)
        logo = (values.pop("logo") or b"") if "logo" in values else None
        save_issuer(request.user, assign(Issuer.current(), values), logo)
        return self.current(request)
