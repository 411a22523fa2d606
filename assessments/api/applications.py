from datetime import date
from functools import cached_property
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import Field, JsonValue, StrictInt
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments import law
from assessments.actions import applications, conclusions, own_assignments, stations, withdrawing
from assessments.alterations import alterations_of
from assessments.api.conclusions import ConclusionOrder, ConclusionSerializer
from assessments.api.rivals import RivalsSerializer
from assessments.api.runs import Method, RunSerializer
from assessments.models import Application, Conclusion, Issuer, Proposal, Run
from assessments.rivals import rivals_of
from assessments.seen import named_results
from compute.planning import changes as planning
from core.accounts.permissions import Action
from core.api.fields import ModelFields, Strict, typed
from core.api.views import Records
from core.errors import ConflictError
from core.records.log import writing
from core.web.pages import base_url
from equipment.models.technical import VALUES_OF_KIND
from sites.api.register import IDS, RADIO_FIELDS, EquippedFields
from sites.models import Antenna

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
    answer_due = serializers.SerializerMethodField(
        help_text="Under the Ukrainian law, the last day for a submitted one's calculation."
    )

    class Meta:
        model = Application
        read_only_fields = ["state", "is_withdrawn", "decision_note", "submitted"]
        fields = [
            *(*IDS, "site", "title", "applicant", "organisation", "methods", "options"),
            *("author", "reviewer", "amendments", "latest_assessments", *read_only_fields),
            "answer_due",
        ]

    @cached_property
    def _follows_law(self) -> bool:
        return Issuer.follows_law()

    def get_answer_due(self, application: Application) -> date | None:
        due = law.answer_due(application)
        return due.day if due and self._follows_law else None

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


class WithdrawalSerializer(Strict):
    reason = serializers.CharField(required=False, allow_blank=True, max_length=2_000)


class AlterationSerializer(serializers.Serializer):
    action = serializers.CharField(help_text="added, changed, renewed, ended or removed.")
    assignment = serializers.IntegerField(allow_null=True)
    list = serializers.CharField(help_text="The site file's list.")
    name = serializers.CharField()
    before = serializers.DictField()
    after = serializers.DictField()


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

    @extend_schema(request=WithdrawalSerializer)
    @action(["post"], detail=True)
    def withdraw(self, request: Any, pk: str) -> Response:
        """Close a submitted or returned one. It is then `rejected`, with `is_withdrawn`."""
        application, order = self.get_object(), self.checked(WithdrawalSerializer)
        withdrawing.withdraw_application(request.user, application, **order)
        return self.answer(application)

    @extend_schema(responses=AlterationSerializer(many=True))
    @action(["get"], detail=True, pagination_class=None, filter_backends=[])
    def alterations(self, request: Any, pk: str) -> Response:
        """What it adds, changes, renews and ends, with the values before and after."""
        return Response(alterations_of(self.get_object()))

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
        fields = [*IDS, "application", "replaces", "station", *RADIO_FIELDS]
        read_only_fields = ["station"]


class ProposedChangeSerializer(ProposalSerializer):
    """It names the assignment that it `replaces`, and gives only what changes."""

    class Meta(ProposalSerializer.Meta):
        extra_kwargs = {
            **{name: {"required": False} for name in ("kind", "name", "antenna", "frequency_mhz")},
            "replaces": {"required": True, "allow_null": False},
        }


class NewAntennaSerializer(EquippedFields):
    """What differs from the antenna on which the radio stands now."""

    class Meta:
        model = Antenna
        fields = ["name", "card", *Antenna.placement_columns, *VALUES_OF_KIND["antenna"]]
        extra_kwargs = {"name": {"required": False}}


class Proposals(Records):
    """The assignments that applications ask for."""

    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = Proposal.objects.all()
    serializer_class = ProposalSerializer
    filterset_fields = ["external_id", "application", "replaces", "station", "kind"]
    save = staticmethod(stations.edit_proposal)
    remove = staticmethod(applications.delete_proposal)

    def create(self, request: Any) -> Response:
        """With `replaces`, as `proposals/change/`."""
        if isinstance(request.data, dict) and request.data.get("replaces") is not None:
            return self.change(request)
        return super().create(request)

    @extend_schema(request=ProposedChangeSerializer, responses={201: ProposalSerializer})
    @action(["post"], detail=False)
    def change(self, request: Any) -> Response:
        """Apply to change an assignment, which keeps its id."""
        with writing():
            given = self.checked(ProposedChangeSerializer)
            proposal = Proposal.replacing(given.pop("replaces"), given.pop("application"))
            if given.pop("kind", proposal.kind) != proposal.kind:
                raise ValidationError({"kind": _("This cannot be changed.")})
            proposal.take(given)
            self.save(request.user, proposal)
        response = self.answer(proposal, 201)
        address = reverse("api-proposals-detail", args=[proposal.pk])
        response["Location"] = request.build_absolute_uri(address)
        return response

    @extend_schema(request=NewAntennaSerializer)
    @action(["post"], detail=True, url_path="new-antenna")
    def new_antenna(self, request: Any, pk: str) -> Response:
        """Put it on a new antenna, with its station's other radios that share the present one."""
        with writing():
            proposal = self._matching_record()
            applications.check_editable(request.user, proposal.application)
            given, original = self.checked(NewAntennaSerializer), proposal.antenna
            antenna = original.copy_for(proposal.application)
            antenna.drop_superseded(given)
            antenna.take(given)
            changes = own_assignments.moving_with(proposal)
            own_assignments.move_to_new_antenna(request.user, antenna, changes, original)
        return self.answer(proposal)
