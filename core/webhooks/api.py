from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from core.accounts.permissions import Action
from core.api.fields import ModelFields
from core.api.views import Readable, assign
from core.webhooks import actions
from core.webhooks.models import EVENTS, Delivery, Webhook


class WebhookSerializer(ModelFields):
    events = serializers.ListField(
        child=serializers.ChoiceField(list(EVENTS)), min_length=1, max_length=len(EVENTS)
    )

    class Meta:
        model = Webhook
        fields = ["id", "url", "events", "is_active"]


class NewWebhook(WebhookSerializer):
    secret = serializers.CharField(required=False, help_text="The HMAC key. Shown once.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class Webhooks(Readable):
    reading = changing = Action.ADMINISTER
    queryset = Webhook.objects.all()
    serializer_class = WebhookSerializer

    @extend_schema(responses={201: NewWebhook})
    def create(self, request: Any) -> Response:
        webhook = actions.save_webhook(request.user, Webhook(**self.checked(WebhookSerializer)))
        return Response(NewWebhook(webhook).data, 201)

    def partial_update(self, request: Any, pk: str) -> Response:
        webhook = assign(self.get_object(), self.checked(WebhookSerializer, partial=True))
        return Response(WebhookSerializer(actions.save_webhook(request.user, webhook)).data)

    def destroy(self, request: Any, pk: str) -> Response:
        actions.delete_webhook(request.user, self.get_object())
        return Response(status=204)


class AttemptSerializer(serializers.Serializer):
    at = serializers.CharField()
    status = serializers.IntegerField(allow_null=True)
    error = serializers.CharField(allow_blank=True)


class DeliverySerializer(serializers.ModelSerializer):
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Delivery
        fields = ["id", "webhook", "event", "body", "state", "attempts", "created"]


class Deliveries(Readable):
    reading = changing = Action.ADMINISTER
    queryset = Delivery.objects.all()
    serializer_class = DeliverySerializer
    filterset_fields = ["webhook", "event", "state"]
