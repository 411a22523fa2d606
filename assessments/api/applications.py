from typing import Annotated, Any

from django.db.models import Prefetch
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import Field, JsonValue, StrictInt
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments.actions import applications, conclusions, stations
from assessments.api.conclusions import ConclusionOrder, ConclusionSerializer
from assessments.api.rivals import RivalsSerializer
from assessments.api.runs import Method, RunSerializer
from assessments.models import Application, Conclusion, Proposal, Run
from assessments.rivals import rivals_of
from assessments.seen import named_results
from compute.planning import changes as planning
from core.accounts.permissions import Action
from core.api.fields import ModelFields, Strict, typed
from core.api.views import Records
from core.errors import ConflictError
from core.web.pages import base_url
from sites.api.register import IDS, RADIO_FIELDS, EquippedFields

_ASSESSMENT_IDS = StrictInt | Annotated[list[StrictInt], Field(min_length=1)]


class ApplicationSerializer(ModelFields):
    typed_columns = {
        "methods": Annotated[list[Method], Field(min_length=1)],
        "options": dict[Method, dict[str, JsonValue]],
    }
    author: Any = serializers.SlugRelatedField("username", read_only=True)
    amendments = typed(list[planning.ToolProposal], read_only=True)
    reviewer: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)
    latest_assessments = serializers.SerializerMethodField(
        help_text="The id of each method's latest assessment. A decision takes it as `assessment`."
    )

    class Meta:
        model = Application
        read_only_fields = ["state", "decision_note"]
        fields = [
            *(*IDS, "site", "title", "applicant", "organisation", "methods", "options"),
            *("author", "reviewer", "amendments", "latest_assessments", *read_only_fields),
        ]

    def get_latest_assessments(self, application: Application) -> list[int]:
        # Runs come newest first, and a list has fetched them for all its applications at once.
        latest = {run.method: run.pk for run in reversed(application.runs.all())}
        return [latest[method] for method in application.methods if method in latest]


class DecisionSerializer(Strict):
    decision = serializers.ChoiceField(list(applications.DECISIONS))
    note = serializers.CharField(required=False, allow_blank=True, max_length=2_000)
    assessment = typed(
        _ASSESSMENT_IDS,
        required=False,
        help_text="The id or ids of the results that were read. If there are newer ones: 409.",
    )


class ApprovalOrder(ConclusionOrder):
    """The approval's note and the conclusion's terms."""

    note = serializers.CharField(
        required=False, allow_blank=True, max_length=2_000, help_text="By default, the reason."
    )
    assessment = typed(
        _ASSESSMENT_IDS,
        required=False,
        help_text="As in a decision. The conclusion sets out the first, or the first method's.",
    )

    class Meta(ConclusionOrder.Meta):
        terms = [name for name in ConclusionOrder.Meta.fields if name != "is_draft"]
        fields = ["note", "assessment", *terms]


class Applications(Records):
    """A draft is visible to its author alone."""

    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Application.objects.select_related("author", "reviewer")
    serializer_class = ApplicationSerializer
    filterset_fields = ["external_id", "site", "state", "organisation"]
    ordering_fields = ["id", "title"]
    save = staticmethod(applications.save_application)
    remove = staticmethod(applications.delete_application)

    def get_queryset(self) -> Any:
        found = super().get_queryset()
        runs = Prefetch("runs", Run.objects.defer(None).only("method", "application"))
        return found if self.detail else found.prefetch_related(runs)

    @extend_schema(request=None, responses={202: RunSerializer(many=True)})
    @action(["post"], detail=True, pagination_class=None, filter_backends=[])
    def assess(self, request: Any, pk: str) -> Response:
        """Start an assessment for each of the application's methods."""
        started = applications.assess_application(request.user, self.get_object())
        return Response(RunSerializer(started, many=True, context={"request": request}).data, 202)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def submit(self, request: Any, pk: str) -> Response:
        applications.submit(request.user, application := self.get_object())
        return self.answer(application)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="drop-amendments")
    def drop_amendments(self, request: Any, pk: str) -> Response:
        applications.drop_amendments(request.user, application := self.get_object())
        return self.answer(application)

    @extend_schema(responses=RivalsSerializer)
    @action(["get"], detail=True, reading=Action.REVIEW)
    def rivals(self, request: Any, pk: str) -> Response:
        """The other submitted applications at the site and its neighbours, and which conflict."""
        return Response(RivalsSerializer(rivals_of(request.user, self.get_object())).data)

    @extend_schema(request=DecisionSerializer)
    @action(["post"], detail=True, changing=Action.REVIEW)
    def decide(self, request: Any, pk: str) -> Response:
        application, order = self.get_object(), self.checked(DecisionSerializer)
        seen = named_results(application, order.pop("assessment", None))
        applications.decide(request.user, application, seen=seen, **order)
        return self.answer(application)

    @extend_schema(request=ApprovalOrder, responses={202: ConclusionSerializer})
    @action(["post"], detail=True, changing=Action.REVIEW, url_path="approve-and-issue")
    def approve_and_issue(self, request: Any, pk: str) -> Response:
        """Approve it and order its conclusion. If either is refused, neither is done."""
        application, terms = self.get_object(), {"language": "en", **self.checked(ApprovalOrder)}
        if not (latest := applications.latest_runs(application)):
            raise ConflictError(_("Only a submitted application can be decided."))
        note, seen = (
            terms.pop("note", ""),
            named_results(application, terms.pop("assessment", None)),
        )
        run_id = seen[0] if seen else latest[0].pk
        conclusion = Conclusion(run_id=run_id, base_url=base_url(request), **terms)
        conclusions.approve_and_issue(request.user, conclusion, note, seen)
        data = ConclusionSerializer(conclusion, context={"request": request}).data
        return Response(data, 202, headers={"Location": data["url"]})


class ProposalSerializer(EquippedFields):
    class Meta:
        model = Proposal
        fields = [*IDS, "application", "station", *RADIO_FIELDS]
        read_only_fields = ["station"]


class Proposals(Records):
    """The assignments that applications ask for."""

    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Proposal.objects.all()
    serializer_class = ProposalSerializer
    filterset_fields = ["external_id", "application", "station", "kind"]
    save = staticmethod(stations.edit_proposal)
    remove = staticmethod(applications.delete_proposal)
