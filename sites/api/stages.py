"""The API's part in an assignment's life: its term, its end, and the way to the history."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from core.accounts.models import User
from core.api.fields import Strict, Text
from core.records.log import writing
from sites.actions.retuning import save_radio, save_radios
from sites.actions.stages import LONGEST_REASON, lapse_due
from sites.models import Assignment, Stage
from sites.models.terms import TERM_COLUMNS, in_stage, is_live

TERM_FIELDS = ["stage", *TERM_COLUMNS]
READ_ONLY_TERM_FIELDS = ["conclusion", "ended_on", "end_reason"]
_ANY = "any"
STAGE_PARAMETER = OpenApiParameter(
    "stage",
    str,
    enum=[*Stage.values, _ANY],
    description="Without it, lapsed and ended assignments are left out.",
)


class EndReason(Strict):
    reason = Text(max_length=LONGEST_REASON, help_text="Its holder is told this.")


class StageQuery(serializers.Serializer):
    stage = serializers.ChoiceField([*Stage.values, _ANY], required=False, allow_blank=True)


def asked_stage(stage: str = "") -> Q:
    """The assignments that a `StageQuery` asks for."""
    if not stage:
        return is_live()
    return Q() if stage == _ANY else in_stage(stage)


def save_assignment(user: User, radio: Assignment) -> None:
    radio.refuse_past_day()
    save_radio(user, radio)


def save_copied_assignments(user: User, radios: Sequence[Assignment]) -> list[Any]:
    """A batch is a copy of another registry, so its dates end nothing unless it says so."""
    with writing():
        dated = [r for r in radios if "valid_until" in r.stated_columns]
        stored = Assignment.with_past.only("valid_until").in_bulk([r.pk for r in dated if r.pk])
        for radio in dated:
            if "lapses_at_term" not in radio.stated_columns:
                given = radio.valid_until
                radio.valid_until = stored[radio.pk].valid_until if radio.pk else None
                radio.take_copied_term(given)
        changed = save_radios(user, radios)
        lapse_due()
    return changed
