"""Unfinished jobs, with their places in the queue."""

from typing import Any

from rest_framework import mixins, serializers
from rest_framework.reverse import reverse

from assessments.actions.jobs.unfinished import KINDS, ListedJob, UnfinishedJobs
from assessments.models import Run
from core.accounts.permissions import Action
from core.api.views import Resource


class ListedJobSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS.values()))
    id = serializers.IntegerField(source="record.pk", help_text="Among those of its kind.")
    title = serializers.CharField(source="record")
    author = serializers.CharField(source="record.author.username")
    state = serializers.ChoiceField(["queued", "running"])
    place = serializers.IntegerField(
        allow_null=True, help_text="1 goes next. Null while a worker has the job in hand."
    )
    url = serializers.SerializerMethodField()
    cancel_url = serializers.SerializerMethodField(help_text="Null if you may not cancel it.")

    def get_url(self, job: ListedJob) -> str:
        return reverse(f"api-{job.kind}s-detail", [job.record.pk], request=self.context["request"])

    def get_cancel_url(self, job: ListedJob) -> str | None:
        return f"{self.get_url(job)}cancel/" if job.may_cancel else None


class Queue(mixins.ListModelMixin, Resource):
    """Unfinished assessments, tools and conclusions: those in hand, and then the queue."""

    reading = Action.FOLLOW
    queryset = Run.objects.none()
    serializer_class = ListedJobSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return UnfinishedJobs(self.request.user)
