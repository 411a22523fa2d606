"""The answer of `applications/{id}/rivals/`."""

from rest_framework import serializers

from assessments.actions.jobs.rival_tasks import HarmedReceiver
from assessments.models import RivalCheck
from core.api.fields import typed


class RivalCheckSerializer(serializers.Serializer):
    method = serializers.CharField(source="run.method")
    answer = serializers.ChoiceField(RivalCheck.Answer.choices)
    receivers = typed(list[HarmedReceiver], help_text="The first ten that the conflict harms.")
    reason = serializers.CharField(help_text="Why the answer is unknown, or was not computed.")


class RivalSerializer(serializers.Serializer):
    application = serializers.IntegerField(source="application.pk")
    title = serializers.CharField(source="application.title")
    applicant = serializers.CharField(source="application.applicant")
    site = serializers.IntegerField(source="application.site_id")
    distance_m = serializers.FloatField()
    is_reserved = serializers.BooleanField(help_text="It holds a positive conclusion in force.")
    answer = serializers.ChoiceField(
        RivalCheck.Answer.choices, help_text="The gravest of `checks`."
    )
    checks = RivalCheckSerializer(
        many=True, help_text="One for each method. None without a current assessment."
    )


class RivalsSerializer(serializers.Serializer):
    rivals = RivalSerializer(many=True, source="listed")
    more = serializers.IntegerField(help_text="How many are neither listed nor computed.")
    is_pending = serializers.BooleanField(help_text="Ask again until this is false.")
