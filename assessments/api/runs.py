from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import JsonValue
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments.actions import measuring
from assessments.actions.conclusions import request_conclusion
from assessments.actions.jobs import runs
from assessments.actions.measured_values import Measured
from assessments.api.conclusions import ConclusionOrder, ConclusionSerializer
from assessments.models import Conclusion, Run
from assessments.models.runs import Job
from assessments.presenting import comparison, exports
from assessments.presenting.details import explained_findings
from assessments.snapshots import stored_assessment, stored_result, stored_site
from compute import InputError
from compute.assessment import METHODS
from compute.listing import Selection, count_findings
from compute.methods.field.findings import MOST_OF_A_MECHANISM
from compute.results.result import Finding, Note, Result
from compute.results.wording.losses import AUDIBILITY
from compute.sitefile.models import Site as SiteFile
from core.accounts.permissions import Action
from core.api.fields import Described, Reference, Strict, typed
from core.api.schema import schema_of
from core.api.views import Readable
from core.web import downloads, pages
from sites.api.register import SITE_FILE
from sites.models import Site

Method: Any = Literal[tuple(METHODS)]
OPTIONS = dict[str, JsonValue]
_FINDINGS = list[Finding]
_RECORD = str | list[str]
_VERDICTS = ["compatible", "incompatible", "incomplete"]


class JobSerializer(serializers.ModelSerializer):
    route: str
    url = serializers.SerializerMethodField()
    author: Any = serializers.SlugRelatedField("username", read_only=True)
    progress = serializers.SerializerMethodField(help_text="From 0 to 1.")
    seconds_left = serializers.IntegerField(read_only=True, allow_null=True)

    class Meta:
        fields = [
            *("id", "url", "state", "progress", "seconds_left", "error", "author"),
            *("created", "started", "finished"),
        ]
        read_only_fields = fields

    def get_url(self, job: Job) -> str:
        return self.context["request"].build_absolute_uri(reverse(self.route, args=[job.pk]))

    def get_progress(self, job: Job) -> float:
        return 1.0 if job.state == job.State.DONE else job.steps_done / max(1, job.steps)


class RunSerializer(JobSerializer):
    route = "api-assessments-detail"
    options = typed(OPTIONS, read_only=True)
    verdict = serializers.ChoiceField(_VERDICTS, allow_null=True, read_only=True)
    application_verdict = serializers.ChoiceField(_VERDICTS, allow_null=True, read_only=True)
    reservations = typed(
        list[Note] | None,
        read_only=True,
        help_text="Null without a result, or if its engine looked for none.",
    )

    class Meta(JobSerializer.Meta):
        model = Run
        ref_name = "Assessment"
        read_only_fields = [*JobSerializer.Meta.fields, "title", "method", "engine"]
        fields = [
            *read_only_fields,
            "site",
            "application",
            "options",
            "verdict",
            "application_verdict",
            "reservations",
        ]

    def to_representation(self, instance: Run) -> dict[str, Any]:
        data = super().to_representation(instance)
        return data | {key: data[key] or None for key in ("verdict", "application_verdict")}


class AssessmentOrder(Strict):
    method = serializers.ChoiceField(list(METHODS))
    options = typed(OPTIONS, required=False)
    site_file = typed(SiteFile, Described, required=False)
    site = Reference(queryset=Site.objects.all(), required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("site" in attrs) == ("site_file" in attrs):
            raise serializers.ValidationError(_("Give either site or site_file."))
        return attrs


class MeasurementOrder(Strict):
    """`list`, `record` and `field` are those of an entry of the result's `to_measure`."""

    list = serializers.CharField(max_length=20)
    record = typed(_RECORD)
    field = serializers.CharField(max_length=40)
    value = typed(JsonValue, help_text="A figure, or the points of a curve.")
    isolator_db = serializers.FloatField(required=False, help_text="With a transmitter's filters.")


class FindingsFilter(Strict):
    receiver = serializers.CharField(required=False, max_length=80)
    transmitter = serializers.CharField(required=False, max_length=80)
    order = serializers.IntegerField(required=False, min_value=2, max_value=20)
    audibility = serializers.ChoiceField(list(AUDIBILITY), required=False)


class FindingsQuery(FindingsFilter):
    after = serializers.CharField(required=False, max_length=200, help_text="A page's `next`.")
    sort = serializers.ChoiceField(
        ["audibility"], required=False, help_text="Puts those that may be heard first."
    )
    limit = serializers.IntegerField(min_value=1, max_value=10_000, default=100)


class ListedFinding(serializers.Serializer):
    receiver = serializers.CharField()
    finding = typed(Finding)


class FindingsPage(serializers.Serializer):
    count = serializers.IntegerField(
        allow_null=True, help_text="Null for an audibility, or a transmitter with an order."
    )
    next = serializers.CharField(allow_null=True)
    results = ListedFinding(many=True)


class BudgetQuery(Strict):
    receiver = serializers.CharField(max_length=80)
    transmitter = serializers.ListField(
        child=serializers.CharField(), min_length=1, max_length=MOST_OF_A_MECHANISM
    )
    coefficient = serializers.ListField(child=serializers.IntegerField(), required=False)
    self_mixing = serializers.ListField(
        child=serializers.IntegerField(min_value=0),
        required=False,
        help_text="As in the finding. By default, the least with which the product lands.",
    )


class ComparisonQuery(Strict):
    other = serializers.IntegerField(
        min_value=1, max_value=2**62, help_text="The first of the two."
    )


class InputDifferenceSerializer(serializers.Serializer):
    record = serializers.CharField(allow_blank=True)
    field = serializers.CharField(allow_blank=True)
    first = serializers.CharField(allow_blank=True)
    second = serializers.CharField(allow_blank=True)


class ReceiverDifference(serializers.Serializer):
    id = serializers.CharField()
    first_verdict = serializers.CharField(source="first.verdict", default=None, allow_null=True)
    second_verdict = serializers.CharField(source="second.verdict", default=None, allow_null=True)
    only_in_first = typed(_FINDINGS)
    only_in_second = typed(_FINDINGS)


class ComparisonSerializer(serializers.Serializer):
    inputs = InputDifferenceSerializer(many=True)
    receivers = ReceiverDifference(many=True)


class Jobs(Readable):
    def retrieve(self, request: Any, pk: str) -> Response:
        """State and progress."""
        runs.refresh(job := self.get_object())
        return Response(self.get_serializer(job).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Any, pk: str) -> Response:
        runs.cancel(request.user, job := self.get_object())
        return Response(self.get_serializer(job).data)

    def accepted(self, job: Job) -> Response:
        data = self.get_serializer(job).data
        return Response(data, 202, headers={"Location": data["url"]})


class Runs(Jobs):
    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Run.objects.select_related("author")
    serializer_class = RunSerializer
    filterset_fields = ["site", "application", "state", "method", "verdict"]
    ordering_fields = ["id", "created"]

    @extend_schema(request=AssessmentOrder, responses={202: RunSerializer})
    def create(self, request: Any) -> Response:
        """Assess a site file or a registered site."""
        order = self.checked(AssessmentOrder)
        choice = order["method"], order.get("options")
        if "site" in order:
            return self.accepted(runs.assess_site(request.user, order["site"], *choice))
        with placed_under("site_file"):
            return self.accepted(runs.start_run(request.user, order["site_file"], *choice))

    @extend_schema(responses={200: schema_of(Result)})
    @action(["get"], detail=True)
    def result(self, request: Any, pk: str) -> Response:
        return Response(stored_result(self.get_object()))

    @extend_schema(responses={200: SITE_FILE})
    @action(["get"], detail=True, url_path="site-file")
    def site_file(self, request: Any, pk: str) -> Response:
        """The snapshot that was assessed."""
        return Response(self.get_object().site_file)

    @extend_schema(parameters=[FindingsQuery], responses=FindingsPage)
    @action(["get"], detail=True)
    def findings(self, request: Any, pk: str) -> Response:
        """The complete list, a page at a time."""
        run, query = self.get_object(), self.checked(FindingsQuery, request.query_params)
        heard_first = query.pop("sort", None) == "audibility"
        after, limit, selection = query.pop("after", ""), query.pop("limit"), Selection(**query)
        try:
            rows, cursor = exports.findings_page(run, selection, after, limit, heard_first)
        except ValueError:
            raise serializers.ValidationError({"after": _("This is not a cursor.")}) from None
        count = count_findings(stored_result(run)["receivers"], selection)
        return Response(FindingsPage({"count": count, "next": cursor, "results": rows}).data)

    @extend_schema(parameters=[FindingsFilter], responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(["get"], detail=True)
    def csv(self, request: Any, pk: str) -> Any:
        """The complete list, streamed."""
        run, query = self.get_object(), self.checked(FindingsFilter, request.query_params)
        return downloads.csv_download(exports.findings_csv(run, Selection(**query)), run.title)

    @extend_schema(responses={(200, downloads.XLSX): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def xlsx(self, request: Any, pk: str) -> Any:
        run = self.get_object()
        return downloads.xlsx_download(exports.workbook_sheets(run), run.title)

    @extend_schema(parameters=[BudgetQuery], responses={200: schema_of(_FINDINGS)})
    @action(["get"], detail=True)
    def budget(self, request: Any, pk: str) -> Response:
        """Term by term: the checks of a pair, a product, or the damage by several transmitters."""
        run, query = self.get_object(), self.checked(BudgetQuery, request.query_params)
        who = query["receiver"], query["transmitter"], query.get("coefficient", [])
        mixed = query.get("self_mixing", [])
        try:
            return Response(explained_findings(stored_assessment(run), *who, mixed))
        except LookupError:
            raise Http404 from None

    @extend_schema(parameters=[ComparisonQuery], responses=ComparisonSerializer)
    @action(["get"], detail=True)
    def compare(self, request: Any, pk: str) -> Response:
        other_id = self.checked(ComparisonQuery, request.query_params)["other"]
        both = self.get_queryset().get(pk=other_id), self.get_object()
        pairs = comparison.receiver_pairs(*map(stored_result, both))
        inputs = list(comparison.input_differences(*map(stored_site, both)))
        return Response(
            ComparisonSerializer(
                {"inputs": inputs, "receivers": [p for p in pairs if p.differs]}
            ).data
        )

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(["post"], detail=True)
    def retry(self, request: Any, pk: str) -> Response:
        runs.retry_run(request.user, run := self.get_object())
        return self.accepted(run)

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(["post"], detail=True)
    def estimate(self, request: Any, pk: str) -> Response:
        """Assess the same site by the field estimate."""
        return self.accepted(measuring.assess_by_estimate(request.user, self.get_object()))

    @extend_schema(request=MeasurementOrder, responses={202: RunSerializer})
    @action(["post"], detail=True)
    def measure(self, request: Any, pk: str) -> Response:
        """Store a measured value as real data, and assess again."""
        run, order = self.get_object(), self.checked(MeasurementOrder)
        wanted = measuring.wanted_as(run, order)
        measured = Measured(wanted, order["value"], order.get("isolator_db"))
        return self.accepted(measuring.enter_measurement(request.user, run, measured))

    @extend_schema(request=ConclusionOrder, responses={202: ConclusionSerializer})
    @action(["post"], detail=True, changing=Action.PLAN)
    def conclusion(self, request: Any, pk: str) -> Response:
        """Issue the conclusion, which takes a reviewer; a planner may ask for a draft."""
        run, terms = self.get_object(), {"language": "en", **self.checked(ConclusionOrder)}
        conclusion = Conclusion(run=run, base_url=pages.base_url(request), **terms)
        request_conclusion(request.user, conclusion)
        data = ConclusionSerializer(conclusion, context={"request": request}).data
        return Response(data, 202, headers={"Location": data["url"]})


@contextmanager
def placed_under(key: str) -> Iterator[None]:
    """A site file's error paths start at the file; here it is one key of the request."""
    try:
        yield
    except InputError as error:
        raise InputError(
            p if p.place.startswith("options") else replace(p, place=f"{key}.{p.place}".rstrip("."))
            for p in error.problems
        ) from None
