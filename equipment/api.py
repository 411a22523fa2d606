from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from compute.sitefile.fields import FIELDS
from compute.sitefile.filters import Filter
from compute.sitefile.values import CurvePoints, Id
from core.accounts.permissions import Action
from core.api.bulk import RegisterRecords
from core.api.fields import ModelFields
from equipment import actions
from equipment.models import Card

TECHNICAL_TYPES = {
    **{f.column: f.value_type for f in FIELDS.values() if not (f.is_number or f.is_text)},
    "rf_response": CurvePoints,
    "filter": Filter,
}


class CardSerializer(ModelFields):
    typed_columns = TECHNICAL_TYPES | {"assumed": list[Id]}
    is_superseded = serializers.BooleanField(
        read_only=True, help_text="An earlier edition of a typical card, which is not for new work."
    )

    class Meta:
        model = Card
        fields = [
            *("id", "external_id", "revision", "is_typical", "edition", "is_superseded"),
            "organisation",
            *actions.CARD_FIELDS,
        ]


class Cards(RegisterRecords):
    """ТТД cards. `kind` decides which of the technical values apply."""

    reading = Action.FOLLOW
    queryset = Card.objects.all()
    serializer_class = CardSerializer
    filterset_fields = {
        **{name: ["exact"] for name in ("external_id", "kind", "maker", "model", "is_typical")},
        "edition": ["exact"],
        "name": ["exact", "icontains"],
    }
    ordering_fields = ["id", "name", "maker", "model"]
    remove = staticmethod(actions.delete_card)

    def filter_queryset(self, queryset: Any) -> Any:
        """A look-up by name finds the current edition, unless it names another."""
        query = self.request.query_params
        is_by_name = query.get("name") or query.get("name__icontains")
        if is_by_name and not query.get("edition") and not self.detail:
            queryset &= Card.offered()
        return super().filter_queryset(queryset)

    @extend_schema(request=None, responses={201: CardSerializer})
    @action(["post"], detail=True)
    def copy(self, request: Any, pk: str) -> Response:
        self.save(request.user, card := actions.copy_of(self.get_object()))
        return self.answer(card, 201)
