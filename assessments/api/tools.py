from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments.actions.applying import apply_proposal
from assessments.actions.jobs.tools import radio_of_card, start_tool, tool_result
from assessments.api.applications import ApplicationSerializer
from assessments.api.runs import OPTIONS, Jobs, JobSerializer, placed_under
from assessments.models import Run, ToolRun
from compute.planning import TOOLS, ToolResult
from core.accounts.permissions import Action
from core.api.fields import Described, Number, Reference, Strict, typed
from core.api.schema import schema_of
from equipment.models import Card


class ToolRunSerializer(JobSerializer):
    route = "api-tools-detail"
    assessment = serializers.IntegerField(source="run_id", allow_null=True, read_only=True)
    request = typed(OPTIONS, read_only=True)

    class Meta(JobSerializer.Meta):
        model = ToolRun
        fields = [*JobSerializer.Meta.fields, "tool", "assessment", "request"]


class SeparationOrder(Strict):
    """The two radios come from cards on `frequency_mhz`, or stand in `request` themselves."""

    request = typed(OPTIONS, help_text="docs/planning.md lists its keys.")
    transmitter_card = Reference(queryset=Card.objects.filter(kind="transmitter"), required=False)
    receiver_card = Reference(queryset=Card.objects.filter(kind="receiver"), required=False)
    frequency_mhz = Number(required=False)


class ProposalChoice(Strict):
    proposal = serializers.IntegerField(
        min_value=0, default=0, help_text="In `best`, or in `remedies` and then `combination`."
    )


def _starter(name: str) -> Any:
    """The route that starts one of the tools that work on an assessment."""
    fields = {
        "assessment": Reference(queryset=Run.objects.all()),
        "request": typed(TOOLS[name].request_model, Described),
    }
    order_class = type(f"{name.title().replace('_', '')}Order", (Strict,), fields)

    def start(self: "Tools", request: Any) -> Response:
        order = self.checked(order_class)
        return self.started(name, order["assessment"], order["request"])

    start.__name__, start.__doc__ = name, TOOLS[name].title
    route = action(["post"], detail=False, url_path=name.replace("_", "-"))(start)
    return extend_schema(request=order_class, responses={202: ToolRunSerializer})(route)


class Tools(Jobs):
    reading, changing = Action.FOLLOW, Action.APPLY
    queryset = ToolRun.objects.select_related("author")
    serializer_class = ToolRunSerializer
    filterset_fields = ["run", "tool", "state"]

    search, channel_set = _starter("search"), _starter("channel_set")
    powers = _starter("powers")
    remedies, suspects = _starter("remedies"), _starter("suspects")

    @extend_schema(request=SeparationOrder, responses={202: ToolRunSerializer})
    @action(["post"], detail=False)
    def separation(self, request: Any) -> Response:
        order = self.checked(SeparationOrder)
        for side in ("transmitter", "receiver"):
            if card := order.get(f"{side}_card"):
                order["request"][side] = radio_of_card(card, order.get("frequency_mhz", 0))
        return self.started("separation", None, order["request"])

    @extend_schema(responses={200: schema_of(ToolResult)})
    @action(["get"], detail=True)
    def result(self, request: Any, pk: str) -> Response:
        return Response(tool_result(self.get_object()))

    @extend_schema(request=ProposalChoice, responses=ApplicationSerializer)
    @action(["post"], detail=True)
    def apply(self, request: Any, pk: str) -> Response:
        """Put a proposal into the draft, and assess it again."""
        job, number = self.get_object(), self.checked(ProposalChoice)["proposal"]
        return Response(ApplicationSerializer(apply_proposal(request.user, job, number)).data)

    def started(self, name: str, run: Run | None, given: Any) -> Response:
        with placed_under("request"):
            return self.accepted(start_tool(self.request.user, name, run, given))
